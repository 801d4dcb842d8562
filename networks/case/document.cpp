#include "networks/case/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "networks/case/map_reader.hpp"
#include "networks/case/named_file.hpp"
#include "networks/case/yaml_events.hpp"
#include "networks/case/yaml_parser.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

/// Runs on every file, since the including file's `format` would hide an included one's.
void refuse_other_format(const YamlNode& root) {
    const YamlNode* format = root.find("format");
    if (!format) return;
    const double number = parse_number(format->text).value_or(0);
    if (number == 1) return;
    throw InputError(format->where,
                     number > 1 ? fmt::format("format {} is newer than this gridwave, which reads "
                                              "format 1; install a newer gridwave",
                                              format->text)
                                : "'format' must be 1");
}

class Includer {
public:
    Document read(std::string_view text, const std::string& name) {
        Document document{expand(text, name), name};
        chain_.push_back(name);
        if (YamlNode* components = document.root.find("components")) embed(document, *components);
        document.included = std::move(included_);
        return document;
    }

    void embed_more(Document& document, YamlNode& node) {
        included_ = document.included;
        embed(document, node);
        document.included = std::move(included_);
    }

private:
    YamlNode expand(std::string_view text, const std::string& name) {
        if (text.size() > bytes_left_) throw too_many_values(Location::in(name));
        bytes_left_ -= text.size();
        YamlNode own = parse_yaml(text, name, allowance_);
        if (!own.is_map()) {
            throw InputError(own.where, fmt::format("{}; it should start with 'format: 1'",
                                                    own.has_value() ? "this is not a map of keys"
                                                                    : "the file is empty"));
        }
        refuse_other_format(own);
        const YamlNode* include = own.find("include");
        if (!include) return own;

        YamlNode merged{YamlNode::Shape::map, {}, {}, own.where};
        chain_.push_back(name);
        for (const YamlNode& entry : one_or_many(*include)) {
            merge_into(merged, follow(named_file(entry, "include", "the including file"), entry));
        }
        chain_.pop_back();
        own.items.erase(own.items.begin() + (include - own.items.data()));
        merge_into(merged, std::move(own));
        return merged;
    }

    void embed(const Document& document, YamlNode& node, int depth = 0) {
        for (YamlNode& item : node.items) {
            // Right under `components`, it is a component's name.
            const bool is_plant =
                item.key.ends_with(".plant") || (depth == 1 && item.key == "plant");
            if (!is_plant || !item.is_scalar() || item.text.starts_with('$')) {
                if (depth == 0) embed(document, item, 1);
                continue;
            }
            const fs::path path = plant_file(document, item);
            YamlNode plant = follow(path, item);
            chain_.push_back(path.string());
            if (YamlNode* parts = plant.find("components")) embed(document, *parts);
            chain_.pop_back();
            item.shape = YamlNode::Shape::map;
            item.text.clear();
            item.items = std::move(plant.items);
        }
    }

    YamlNode follow(const fs::path& path, const YamlNode& entry) {
        refuse_cycle(path, entry.where);
        if (chain_.size() > limits::include_depth || included_.size() >= limits::included_files) {
            throw InputError(entry.where,
                             fmt::format("includes exceed the limit of {} deep or {} files in all",
                                         limits::include_depth, limits::included_files));
        }
        included_.push_back(path.string());
        return expand(read_text(path, limits::yaml_bytes), path.string());
    }

    void refuse_cycle(const fs::path& path, const Location& where) const {
        std::string cycle;
        for (const std::string& link : chain_) {
            std::error_code ignored;
            if (!cycle.empty() || fs::equivalent(link, path, ignored)) cycle += link + " -> ";
        }
        if (cycle.empty()) return;
        throw InputError(where, fmt::format("the includes form a cycle ({}{}); remove one of them",
                                            cycle, path.string()));
    }

    YamlAllowance allowance_;
    std::size_t bytes_left_ = limits::yaml_bytes;
    std::vector<std::string> chain_;
    std::vector<std::string> included_;
};

}  // namespace

void embed_plants(Document& document, YamlNode& node) { Includer().embed_more(document, node); }

fs::path plant_file(const Document& document, const YamlNode& name) {
    if (name.where.file && name.where.line > 0)
        return named_file(name, "plant", "the file that names it");
    if (std::error_code none; fs::is_regular_file(name.text, none)) return name.text;
    const fs::path beside = fs::path(document.file).parent_path() / name.text;
    if (std::error_code none; fs::is_regular_file(beside, none)) return beside;
    reject(name.where, "plant",
           fmt::format("there is no file '{}' in the working directory or beside the case",
                       shortened(name.text)));
}

Document read_document(const fs::path& path) {
    return Includer().read(read_text(path, limits::yaml_bytes), path.string());
}

Document parse_document(std::string_view text, const std::string& name) {
    return Includer().read(decode_text(text, name), name);
}

}  // namespace gridwave
