#include "tools/studies/placeholders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "networks/case/map_reader.hpp"
#include "networks/case/yaml_events.hpp"
#include "networks/case/yaml_parser.hpp"
#include "tools/studies/arithmetic.hpp"

namespace gridwave::studies {
namespace {

/// Calls `visit` with the offset and the name of each placeholder, from the last to the first.
template <class Visit>
void scan_text(const std::string& text, const Visit& visit) {
    for (std::size_t at = text.size(); at-- > 0;) {
        if (text[at] != '$' || (at > 0 && text[at - 1] != '.')) continue;
        visit(at, std::string_view(text).substr(at + 1, text.find('.', at) - at - 1));
    }
}

bool holds_arithmetic(const YamlNode& node) {
    return node.key != "title" && node.key != "source" && is_arithmetic(node.text);
}

/// The same for arithmetic.
template <class Visit>
void scan_operands(const std::string& text, const Visit& visit) {
    for (std::size_t at = text.size(); at-- > 0;) {
        if (text[at] == '$') visit(at, operand_name(text, at));
    }
}

class Filler {
public:
    Filler(std::span<const Variable> variables, const Values& values, double frequency)
        : variables_(variables), values_(values), frequency_(frequency) {}

    void fill(YamlNode& node) {
        fill_text(node.key);
        for (YamlNode& item : node.items) fill(item);
        const YamlNode* whole = node.text.starts_with('$') ? take(node.text.substr(1)) : nullptr;
        if (!whole) return holds_arithmetic(node) ? fill_operands(node) : fill_text(node.text);
        node.shape = whole->shape;
        node.text = whole->text;
        node.items = whole->items;
        node.where = whole->where;
        node.text_line = whole->text_line;
        node.text_column = whole->text_column;
    }

private:
    void fill_operands(YamlNode& node) {
        scan_operands(node.text, [&](std::size_t at, std::string_view name) {
            const YamlNode* value = take(name);
            if (!value) return;
            if (!value->is_scalar()) {
                reject(node.where, shortened(name),
                       fmt::format("only a number fits into '{}'", shortened(node.text)));
            }
            node.text.replace(at, name.size() + 1, '(' + value->text + ')');
        });
        if (node.text.find('$') == std::string::npos) {
            node.text = work_out(node.text, node.where, frequency_);
        }
        node.text_line = node.text_column = 0;
    }

    void fill_text(std::string& text) {
        scan_text(text, [&](std::size_t at, std::string_view name) {
            const YamlNode* value = take(name);
            if (!value) return;
            if (!value->is_scalar()) {
                reject(value->where, shortened(name),
                       fmt::format("only a single word fits into '{}'", shortened(text)));
            }
            text.replace(at, name.size() + 1, value->text);
        });
    }

    /// The value of a variable that is no path, or null.
    const YamlNode* take(std::string_view name) {
        const auto found = std::ranges::find(variables_, name, &Variable::name);
        if (found == variables_.end() || found->is_path()) return nullptr;
        const YamlNode& value = values_[found - variables_.begin()];
        charge(value);
        return &value;
    }

    /// Placeholders multiply a value as aliases do, so they have the same bound.
    void charge(const YamlNode& value) {
        const std::size_t bytes = value.key.size() + value.text.size();
        if (left_.values == 0 || bytes > left_.bytes) throw too_many_values(value.where);
        --left_.values;
        left_.bytes -= bytes;
        for (const YamlNode& item : value.items) charge(item);
    }

    std::span<const Variable> variables_;
    const Values& values_;
    double frequency_;
    YamlAllowance left_;
};

}  // namespace

void for_each_placeholder(const YamlNode& node, const PlaceholderVisitor& visit) {
    scan_text(node.key, [&](std::size_t, std::string_view name) { visit(name, node.key_where()); });
    const auto in_value = [&](std::size_t, std::string_view name) { visit(name, node.where); };
    if (holds_arithmetic(node)) {
        scan_operands(node.text, in_value);
    } else {
        scan_text(node.text, in_value);
    }
    for (const YamlNode& item : node.items) for_each_placeholder(item, visit);
}

void fill_placeholders(YamlNode& node, std::span<const Variable> variables, const Values& values,
                       double frequency) {
    Filler(variables, values, frequency).fill(node);
}

}  // namespace gridwave::studies
