#include "networks/case/dyr_order.hpp"

#include <fmt/format.h>

#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

std::vector<std::string> pieces_of(std::string_view text, std::string_view separators) {
    std::vector<std::string> pieces;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of(separators), text.size());
        if (end > 0) pieces.emplace_back(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return pieces;
}

std::string in_capitals(std::string text) {
    for (char& c : text) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    return text;
}

int row_in_order(const ComponentType& type, const std::string& key) {
    if (const int row = type.find(key); row >= 0) return row;
    throw InputError(fmt::format("'dyr' names an unknown parameter '{}'{}", shortened(key),
                                 hint(key, keys_in(type, ""))));
}

DyrField dyr_field(const ComponentType& type, const std::string& word) {
    if (word == "-") return {.kind = DyrField::ignored};
    if (word.starts_with("bus(") && word.ends_with(')')) {
        DyrField field{.kind = DyrField::bus, .inputs = pieces_of(word.substr(4), ",)")};
        for (const std::string& input : field.inputs) row_in_order(type, "inputs." + input);
        return field;
    }
    if (const std::size_t equals = word.find('='); equals != std::string::npos) {
        if (const auto expected = parse_number(word.substr(equals + 1)))
            return {DyrField::unmodelled, word.substr(0, equals), -1, -1, *expected};
    }
    const std::size_t colon = std::min(word.find(':'), word.size());
    const std::size_t slash = std::min(word.find('/'), colon);
    DyrField field{.name = word.substr(0, slash)};
    field.row = row_in_order(type, field.name);
    if (slash < colon)
        field.denominator = row_in_order(type, word.substr(slash + 1, colon - slash - 1));
    for (const std::string& mark : pieces_of(word.substr(colon), ":")) {
        if (mark == "max" || mark == "min") {
            field.limit = mark == "max" ? 1 : -1;
        } else if (mark == "MW" || mark == "optional") {
            field.optional = true;
            field.megawatts = field.megawatts || mark == "MW";
        } else {
            throw InputError(
                fmt::format("'dyr' has an unknown mark ':{}'; use :max, :min, :MW or :optional",
                            shortened(mark)));
        }
    }
    return field;
}

DyrOrder dyr_order(const ComponentType& type, std::string_view text) {
    DyrOrder order{.models = {in_capitals(std::string(type.name))}, .least = std::string::npos};
    if (const std::size_t end = text.find(']'); text.starts_with('[') && end < text.size()) {
        order.models = pieces_of(in_capitals(std::string(text.substr(1, end - 1))), " ,");
        text.remove_prefix(end + 1);
    }
    for (std::string& word : pieces_of(text, " \t\n")) {
        if (word.size() > 1 && word.ends_with(',')) word.pop_back();
        if (word == "|") {
            order.least = std::min(order.least, order.fields.size());
            continue;
        }
        DyrField field = dyr_field(type, word);
        if (field.row >= 0 && std::ranges::count(order.fields, field.row, &DyrField::row) > 0)
            throw InputError(fmt::format("'dyr' names '{}' twice; remove one", field.name));
        order.fields.push_back(std::move(field));
    }
    order.least = std::min(order.least, order.fields.size());
    return order;
}

}  // namespace

std::vector<DyrOrder> dyr_orders(const ComponentType& type, std::string_view text) {
    std::vector<DyrOrder> orders;
    for (const std::string& each : pieces_of(text, ";")) {
        if (!trim(each).empty()) orders.push_back(dyr_order(type, trim(each)));
    }
    return orders;
}

}  // namespace gridwave
