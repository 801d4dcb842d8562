#include "tools/results/compare/case_differences.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <utility>

#include "engine/error.hpp"
#include "networks/case/yaml_parser.hpp"
#include "tools/results/result_reader.hpp"

namespace gridwave {
namespace {

std::string in_one_line(const YamlNode& node) {
    if (node.is_scalar())
        return node.text.find('\n') == std::string::npos ? node.text : yaml_quoted(node.text);
    std::string text;
    for (const YamlNode& item : node.items)
        text +=
            (text.empty() ? "" : ", ") + (node.is_map() ? item.key + ": " : "") + in_one_line(item);
    return node.is_map() ? "{" + text + "}" : "[" + text + "]";
}

class CaseWalk {
public:
    void compare(const std::string& path, const YamlNode& a, const YamlNode& b) {
        if (a.is_map() && b.is_map()) return compare_maps(path, a, b);
        // Events and the like are matched by what they say, so that one more shifts no others.
        if (a.is_list() && b.is_list() &&
            (path.find('.') == std::string::npos || path == "record.signals")) {
            list_extras(path, a, b, "result");
            list_extras(path, b, a, "reference");
        } else if (in_one_line(a) != in_one_line(b)) {
            lines.push_back(fmt::format("{}: {} against {}", path, in_one_line(a), in_one_line(b)));
        }
    }

    std::vector<std::string> lines;

private:
    void compare_maps(const std::string& path, const YamlNode& a, const YamlNode& b) {
        // The paths are those of --set, which leaves out `components`.
        const std::string prefix = path.empty() || path == "components" ? "" : path + ".";
        std::map<std::string_view, const YamlNode*> unmatched;
        for (const YamlNode& item : b.items) unmatched[item.key] = &item;
        for (const YamlNode& item : a.items) {
            if (const auto other = unmatched.extract(item.key)) {
                compare(prefix + item.key, item, *other.mapped());
            } else {
                only_in("result", prefix + item.key, item);
            }
        }
        for (const YamlNode& item : b.items) {
            if (unmatched.contains(item.key)) only_in("reference", prefix + item.key, item);
        }
    }

    void list_extras(const std::string& path, const YamlNode& list, const YamlNode& other,
                     const char* side) {
        std::multiset<std::string> others;
        for (const YamlNode& item : other.items) others.insert(in_one_line(item));
        for (const YamlNode& item : list.items) {
            if (!others.extract(in_one_line(item))) only_in(side, path, item);
        }
    }

    void only_in(const char* side, const std::string& path, const YamlNode& node) {
        const YamlNode* type = node.is_map() ? node.find("type") : nullptr;
        lines.push_back(
            fmt::format("{}: {} only in the {}", path, in_one_line(type ? *type : node), side));
    }
};

}  // namespace

std::vector<std::string> case_differences(const std::filesystem::path& tested,
                                          const std::filesystem::path& reference) {
    if (!is_hdf5(tested) || !is_hdf5(reference)) return {};
    const std::string a = ResultReader(tested).case_text(), b = ResultReader(reference).case_text();
    if (a.empty() || b.empty() || a == b) return {};
    try {
        YamlAllowance for_a, for_b;
        CaseWalk walk;
        walk.compare("", parse_yaml(a, tested.string(), for_a),
                     parse_yaml(b, reference.string(), for_b));
        return std::move(walk.lines);
    } catch (const InputError& error) {
        return {std::string("a stored case cannot be read: ") + error.what()};
    }
}

}  // namespace gridwave
