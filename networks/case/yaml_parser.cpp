#include "networks/case/yaml_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "networks/case/yaml_events.hpp"
#include "networks/case/yaml_syntax.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

using Shape = YamlNode::Shape;

void refuse_duplicate_keys(const YamlNode& map) {
    constexpr std::size_t few = 16;  // up to here, searching is quicker than hashing
    std::unordered_set<std::string_view> seen;
    if (map.items.size() > few) seen.reserve(map.items.size());
    for (const YamlNode& item : map.items) {
        if (map.items.size() <= few ? map.find(item.key) == &item : seen.insert(item.key).second) {
            continue;
        }
        const int first = map.find(item.key)->key_line;
        throw InputError(item.key_where(),
                         fmt::format("duplicate key '{}'{}; remove or rename one of them", item.key,
                                     first > 0 ? fmt::format(" (first on line {})", first) : ""));
    }
}

/// Replaces `<<: *other` by those keys of `other` that the map does not state itself.
void expand_merge_key(YamlNode& map) {
    YamlNode* merge = map.find("<<");
    if (!merge || !(merge->is_map() || merge->is_list())) return;
    std::vector<YamlNode> sources;
    if (merge->is_list()) {
        sources = std::move(merge->items);
    } else {
        sources.push_back(std::move(*merge));
    }
    map.items.erase(map.items.begin() + (merge - map.items.data()));
    std::unordered_set<std::string> stated;
    for (const YamlNode& item : map.items) stated.insert(item.key);
    for (YamlNode& source : sources) {
        if (!source.is_map()) throw InputError(source.where, "'<<' takes a map or a list of maps");
        for (YamlNode& item : source.items) {
            if (stated.insert(item.key).second) map.items.push_back(std::move(item));
        }
    }
}

/// Builds the tree from the events, with a bound on what aliases can add.
class TreeBuilder {
public:
    explicit TreeBuilder(YamlAllowance& allowance) : left_(allowance) {}

    void add(YamlEvent&& event) {
        using enum YamlEvent::Type;
        refuse_tag(event);
        if (event.type == scalar) add_scalar(event);
        if (event.type == alias) add_alias(event);
        if (event.type == list || event.type == map) begin(event);
        if (event.type == close) end();
    }

    [[nodiscard]] bool is_complete() const { return complete_; }
    YamlNode take() { return std::move(root_); }

private:
    struct Open {
        YamlNode node;
        std::string anchor;
        bool flow;
        bool has_key = false;
        YamlNode key;
    };

    [[nodiscard]] bool expects_key() const {
        return !open_.empty() && open_.back().node.is_map() && !open_.back().has_key;
    }

    static void refuse_tag(const YamlEvent& event) {
        if (event.tag.size() <= 1 || event.tag.starts_with("tag:yaml.org,2002:")) return;
        throw InputError(event.where,
                         fmt::format("YAML tags such as '{:.40}' mean nothing here; put text that "
                                     "starts with '!' in quotes",
                                     event.tag));
    }

    void add_scalar(YamlEvent& event) {
        const bool plain = event.style == YamlNode::Style::plain;
        const std::string_view text = plain ? trim(event.text) : event.text;
        Shape shape = Shape::scalar;
        if (plain && event.tag.empty()) {
            if (text.empty()) shape = Shape::blank;
            if (text == "~" || text == "null" || text == "Null" || text == "NULL") {
                shape = Shape::null;
            }
        }
        finish({.shape = shape,
                .text = std::string(text),
                .where = std::move(event.where),
                .style = event.style,
                .text_line = event.text_line,
                .text_column = event.text_column},
               event.anchor);
    }

    void add_alias(const YamlEvent& event) {
        if (std::ranges::count(open_, event.text, &Open::anchor) > 0) {
            throw InputError(event.where, "this alias stands inside the value that it names");
        }
        const auto found = anchors_.find(event.text);
        if (found == anchors_.end()) throw undefined_alias(event.where, event.text);
        charge_copy(found->second, open_.size(), event.where);
        YamlNode node = found->second;
        node.where = event.where;
        finish(std::move(node), {});
    }

    void charge(const YamlNode& node, const Location& where) {
        const std::size_t bytes = node.text.size() + node.key.size();
        if (left_.values == 0 || left_.bytes < bytes) throw too_many_values(where);
        --left_.values;
        left_.bytes -= bytes;
    }

    void charge_copy(const YamlNode& node, std::size_t depth, const Location& where) {
        if (depth > limits::yaml_depth) throw nested_too_deeply(where);
        charge(node, where);
        for (const YamlNode& item : node.items) charge_copy(item, depth + 1, where);
    }

    void begin(YamlEvent& event) {
        const Shape shape = event.type == YamlEvent::Type::map ? Shape::map : Shape::list;
        open_.push_back(
            {{shape, {}, {}, std::move(event.where)}, std::move(event.anchor), event.flow});
        constexpr std::size_t usual_items = 8;
        open_.back().node.items.reserve(usual_items);
    }

    void end() {
        Open done = std::move(open_.back());
        open_.pop_back();
        if (done.node.is_map()) {
            refuse_duplicate_keys(done.node);
            expand_merge_key(done.node);
        }
        done.node.items.shrink_to_fit();
        finish(std::move(done.node), done.anchor);
    }

    void finish(YamlNode&& node, std::string_view anchor) {
        if (!anchor.empty()) {
            charge_copy(node, 0, node.where);
            anchors_[std::string(anchor)] = node;
        }
        if (open_.empty()) {
            root_ = std::move(node);
            complete_ = true;
            return;
        }
        Open& parent = open_.back();
        if (expects_key()) {
            if (!node.is_scalar() && !node.is_null()) {
                throw InputError(node.where, "expected a key here; check the commas and brackets");
            }
            parent.key = std::move(node);
            parent.has_key = true;
            return;
        }
        if (std::exchange(parent.has_key, false)) attach_key(node, parent);
        charge(node, node.where);
        parent.node.items.push_back(std::move(node));
    }

    static void attach_key(YamlNode& node, Open& parent) {
        node.key = std::move(parent.key.text);
        node.key_line = parent.key.where.line;
        node.key_column = parent.key.where.column;
        if (node.shape != Shape::blank) return;
        node.where = parent.key.where;
        if (!parent.flow || parent.node.items.empty()) return;
        const YamlNode& before = parent.node.items.back();
        if (!before.text.empty() && is_digit(before.text.back()) && is_digit(node.key[0])) {
            throw InputError(before.where,
                             fmt::format("'{:.40},{:.40}': inside {{ }} a comma ends the value; "
                                         "write numbers with a decimal point and no comma",
                                         before.text, node.key));
        }
    }

    YamlAllowance& left_;
    std::vector<Open> open_;
    std::unordered_map<std::string, YamlNode> anchors_;
    YamlNode root_;
    bool complete_ = false;
};

YamlNode build_tree(std::string_view text, const std::string& name, bool has_lines,
                    YamlAllowance& allowance) {
    const Location origin = Location::in(name);
    TreeBuilder builder(allowance);
    read_yaml_events(text, origin, has_lines, [&](YamlEvent&& event) {
        if (!builder.is_complete()) {
            builder.add(std::move(event));
        } else if (event.type != YamlEvent::Type::scalar || !event.text.empty()) {
            throw InputError(event.where,
                             "text follows the end of the YAML document; remove the '---'");
        }
    });
    YamlNode root = builder.take();
    if (!root.has_value()) root.where = origin;
    return root;
}

}  // namespace

YamlNode parse_yaml(std::string_view text, const std::string& name, YamlAllowance& allowance) {
    return build_tree(text, name, true, allowance);
}

YamlNode parse_yaml_value(std::string_view text, const std::string& origin) {
    YamlAllowance allowance;
    return build_tree(decode_text(text, origin), origin, false, allowance);
}

}  // namespace gridwave
