// A record may leave out its last fields, so a decimal comma need not give it a surplus one.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "networks/import/raw_sections.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

/// Where one line of a section's records has real numbers, and its status if it has one.
struct RealFields {
    Section section;
    std::size_t line, first, last, status = 0;
};

std::vector<RealFields> real_fields(int version) {
    using enum Section;
    const std::size_t mbase = version >= 35 ? 9 : 8;
    const std::size_t gi = version >= 34 ? 19 : version >= 28 ? 9 : 11;
    const std::size_t binit = version >= 35 ? 11 : version >= 32 ? 9 : 7;
    const std::size_t kv = version == 23 ? 10 : 2;
    return {{buses, 0, kv, kv},
            {loads, 0, 5, 10},
            {fixed_shunts, 0, 3, 4},
            {generators, 0, 2, mbase + 5, mbase + 6},
            {branches, 0, 3, gi + 3, gi + 4},
            {transformers, 0, 7, 8},
            {transformers, 1, 0, 8},
            {transformers, 2, 0, 2},
            {transformers, 3, 0, 2},
            {transformers, 4, 0, 2},
            {switched_shunts, 0, binit, binit}};
}

bool is_digits(std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, [](char c) { return is_digit(c); });
}

/// Whether only a comma stands between a field and the next.
bool touches_next(const PsseRecord& record, std::size_t field) {
    const std::string_view text = record.text(field);
    return field + 1 < record.size() &&
           text.data() + text.size() + 1 == record.text(field + 1).data() &&
           *(text.data() + text.size()) == ',';
}

bool could_be_one_number(const PsseRecord& record, std::size_t field) {
    const std::string_view whole = record.text(field);
    return is_digits(whole.substr(whole.starts_with('-') ? 1 : 0)) &&
           is_digits(record.text(field + 1)) && touches_next(record, field);
}

/// The commonest number of fields, by the number of a record's lines.
std::map<std::size_t, std::size_t> usual_sizes(const RawSection& records, std::size_t line) {
    std::map<std::size_t, std::map<std::size_t, int>> counts;
    for (const RawBlock& block : records) {
        if (line < block.size()) ++counts[block.size()][PsseRecord(block[line]).size()];
    }
    std::map<std::size_t, std::size_t> usual;
    for (const auto& [lines, sizes] : counts) {
        usual[lines] = std::ranges::max_element(sizes, {}, [](const auto& size) {
                           return size.second;
                       })->first;
    }
    return usual;
}

void check_commas(const PsseRecord& record, const RealFields& at, std::size_t usual, Notes& notes) {
    const bool status_is_real =
        at.status != 0 && record.text(at.status).find('.') != std::string_view::npos;
    for (std::size_t field = at.first; field <= at.last; ++field) {
        if (!could_be_one_number(record, field)) continue;
        const std::string_view fraction = record.text(field + 1);
        const std::string number = fmt::format("'{:.20},{:.20}'", record.text(field), fraction);
        if (status_is_real || (fraction.size() > 1 && fraction[0] == '0')) {
            record.fail(fmt::format(
                "{} (field {}) has a decimal comma, which makes field {} surplus and shifts the "
                "rest; write a point",
                number, field + 1, field + 2));
        }
        // After the last real number comes a whole one, which some writers do not pad.
        const bool stands_apart =
            field < at.last && (field == 0 || !touches_next(record, field - 1)) &&
            !touches_next(record, field + 1) && !record.text(field + 2).empty();
        // Owners come in pairs.
        const bool is_longer = record.size() > usual && (record.size() - usual) % 2 == 1;
        if (!stands_apart && !is_longer) continue;
        notes.add("these are read as two values each; if one is a decimal comma, write a point",
                  fmt::format("{} in line {}", number, record.where().line));
    }
}

}  // namespace

void check_decimal_commas(const RawFile& raw, Notes& notes) {
    for (const RealFields& at : real_fields(raw.version)) {
        const auto usual = usual_sizes(raw[at.section], at.line);
        for (const RawBlock& block : raw[at.section]) {
            if (at.line >= block.size()) continue;
            check_commas(PsseRecord(block[at.line]), at, usual.at(block.size()), notes);
        }
    }
}

}  // namespace gridwave::importing
