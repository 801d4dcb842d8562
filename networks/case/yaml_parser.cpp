#include "networks/case/yaml_parser.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <sstream>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "networks/case/yaml_source.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

using Shape = YamlNode::Shape;

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

void refuse_duplicate_keys(const YamlNode& map) {
    constexpr std::size_t few = 16;  // up to here, searching is quicker than hashing
    std::unordered_set<std::string_view> seen;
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

/// Builds the tree from yaml-cpp's events. That library's own tree searches maps linearly, keeps
/// duplicate keys without a word and puts no bound on aliases.
class TreeBuilder final : public YAML::EventHandler {
public:
    TreeBuilder(const YamlSource& source, Location origin, bool has_lines, YamlAllowance& allowance)
        : source_(source), origin_(std::move(origin)), has_lines_(has_lines), left_(allowance) {}

    YamlNode take() { return std::exchange(root_, {}); }

    /// Without lines the column is never printed, but it still tells one node from another.
    [[nodiscard]] Location place(const YAML::Mark& mark) const {
        return has_lines_ ? Location{origin_.file, mark.line + 1, mark.column + 1}
                          : Location{origin_.file, 0, mark.pos + 1};
    }

    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        // yaml-cpp reports `null` and a missing value alike, the latter at the next token.
        const std::string_view rest = source_.from(mark.pos);
        const std::string_view word = rest.substr(0, rest.find_first_of(" \t\n,:]}"));
        const bool spelled = word == "~" || word == "null" || word == "Null" || word == "NULL";
        const bool next_key = rest.substr(word.size()).starts_with(':') && !expects_key();
        YamlNode node{spelled && !next_key ? Shape::null : Shape::blank, {}, {}, place(mark)};
        if (node.is_null()) node.text = word;
        finish(std::move(node), anchor, mark.pos);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override {
        check_start(mark, tag);
        YamlNode node{
            Shape::scalar, tag == "?" ? std::string(trim(value)) : value, {}, place(mark)};
        // yaml-cpp turns the escapes \N and \_ into single bytes, which are not UTF-8.
        if (tag != "?" && value.find_first_of("\x85\xA0") != std::string::npos) {
            node.text = decode_text(" " + value, node.where.prefix("quoted text")).substr(1);
        }
        finish(std::move(node), anchor, mark.pos);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            throw InputError(place(mark), "this alias stands inside the value that it names");
        }
        charge_copy(found->second, open_.size(), place(mark));
        YamlNode node = found->second;
        node.where = place(mark);
        finish(std::move(node), YAML::NullAnchor, mark.pos);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value style) override {
        begin(Shape::list, mark, tag, anchor, style);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value style) override {
        begin(Shape::map, mark, tag, anchor, style);
    }
    void OnSequenceEnd() override { end(); }
    void OnMapEnd() override { end(); }

private:
    struct Open {
        YamlNode node;
        YAML::anchor_t anchor;
        bool flow;
        bool has_key = false;
        YamlNode key;
        int key_position = 0;
    };

    [[nodiscard]] bool expects_key() const {
        return !open_.empty() && open_.back().node.is_map() && !open_.back().has_key;
    }

    void check_start(const YAML::Mark& mark, const std::string& tag) const {
        if (open_.empty() || !open_.back().flow) source_.refuse_tab(mark.line + 1);
        if (tag.size() > 1 && !tag.starts_with("tag:yaml.org,2002:")) {
            throw InputError(place(mark),
                             fmt::format("YAML tags such as '{}' mean nothing here; put text that "
                                         "starts with '!' in quotes",
                                         tag));
        }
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

    void begin(Shape shape, const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
               YAML::EmitterStyle::value style) {
        check_start(mark, tag);
        if (open_.size() >= limits::yaml_depth) throw nested_too_deeply(place(mark));
        open_.push_back({{shape, {}, {}, place(mark)}, anchor, style == YAML::EmitterStyle::Flow});
    }

    void end() {
        Open done = std::move(open_.back());
        open_.pop_back();
        if (done.node.is_map()) {
            refuse_duplicate_keys(done.node);
            expand_merge_key(done.node);
        }
        done.node.items.shrink_to_fit();
        finish(std::move(done.node), done.anchor, 0);
    }

    void finish(YamlNode node, YAML::anchor_t anchor, int position) {
        if (anchor != YAML::NullAnchor) {
            charge_copy(node, 0, node.where);
            anchors_[anchor] = node;
        }
        if (open_.empty()) {
            root_ = std::move(node);
            return;
        }
        Open& parent = open_.back();
        if (expects_key()) {
            if (!node.is_scalar() && !node.is_null()) {
                throw InputError(node.where, "expected a key here; check the commas and brackets");
            }
            parent.key = std::move(node);
            parent.key_position = position;
            parent.has_key = true;
            return;
        }
        if (std::exchange(parent.has_key, false)) attach_key(node, parent);
        charge(node, node.where);
        parent.node.items.push_back(std::move(node));
    }

    void attach_key(YamlNode& node, Open& parent) const {
        node.key = std::move(parent.key.text);
        node.key_line = parent.key.where.line;
        node.key_column = parent.key.where.column;
        if (node.shape != Shape::blank) return;
        node.where = parent.key.where;
        const std::string_view around = source_.from(parent.key_position - 2);
        if (parent.flow && around.size() > 2 && is_decimal_digit(around[0]) && around[1] == ',' &&
            is_decimal_digit(around[2]) && !parent.node.items.empty()) {
            const YamlNode& before = parent.node.items.back();
            throw InputError(before.where,
                             fmt::format("'{},{}': inside {{ }} a comma ends the value; write "
                                         "numbers with a decimal point and no comma",
                                         before.text, node.key));
        }
    }

    const YamlSource& source_;
    Location origin_;
    bool has_lines_;
    YamlAllowance& left_;
    std::vector<Open> open_;
    std::unordered_map<YAML::anchor_t, YamlNode> anchors_;
    YamlNode root_;
};

YamlNode build_tree(std::string_view text, const std::string& name, bool has_lines,
                    YamlAllowance& allowance) {
    const Location origin = Location::in(name);
    const YamlSource source(text, origin);
    TreeBuilder builder(source, origin, has_lines, allowance);
    std::istringstream stream(source.text());
    try {
        YAML::Parser parser(stream);
        parser.HandleNextDocument(builder);
        YamlNode root = builder.take();
        if (!root.has_value()) root.where = origin;
        if (parser.HandleNextDocument(builder)) {
            const YamlNode extra = builder.take();
            if (extra.has_value() || parser.HandleNextDocument(builder)) {
                throw InputError(extra.where,
                                 "text follows the end of the YAML document; remove a "
                                 "'---' or a stray comma, or check the indentation");
            }
        }
        return root;
    } catch (const YAML::Exception& error) {
        throw source.explain(builder.place(error.mark), error.mark.pos, error.msg);
    }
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
