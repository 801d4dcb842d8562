#include "tools/studies/pinned_traces.hpp"

#include <fmt/format.h>

#include <set>

#include "components/external/library.hpp"
#include "networks/case/named_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave::studies {
namespace {

/// Calls `visit` for each scalar, with the keys that lead to it, each after a dot.
template <class Visit>
void each_scalar(YamlNode& node, const std::string& keys, const Visit& visit) {
    if (node.is_scalar()) visit(node, keys);
    for (YamlNode& item : node.items)
        each_scalar(item, node.is_map() ? keys + "." + item.key : keys, visit);
}

/// What the files of one COMTRADE record or of one run of PSCAD have in common, or nothing.
std::string record_of(const std::filesystem::path& file) {
    const std::string extension = lower_case(file.extension().string()), stem = file.stem();
    if (extension == ".cfg" || extension == ".dat") return stem + ".cfg";
    if (extension == ".inf") return stem + ".inf";
    return extension == ".out" ? stem.substr(0, stem.rfind('_')) + ".inf" : "";
}

void add_with_companions(const std::filesystem::path& file, std::set<std::string>& files) {
    std::error_code none;
    if (!is_regular_file(file, none) || !files.insert(file).second) return;
    const std::string record = record_of(file);
    if (record.empty()) return;
    for (const auto& other : std::filesystem::directory_iterator(file.parent_path(), none)) {
        if (record_of(other) == record && other.is_regular_file(none)) files.insert(other.path());
    }
}

std::set<std::string> anchor_traces(Document& study) {
    std::set<std::string> files, variables;
    const auto anchor = [&](YamlNode& node) {
        node.text = stated_path(node, study.file, study.included);
        add_with_companions(node.text, files);
    };
    each_scalar(study.root, "", [&](YamlNode& node, const std::string& keys) {
        if (!keys.ends_with(".trace.file") || node.is_null()) return;
        if (!node.text.starts_with('$')) return anchor(node);
        for (const char* section : {".vary.", ".scenarios."})
            variables.insert(section + node.text.substr(1));
    });
    each_scalar(study.root, "", [&](YamlNode& node, const std::string& keys) {
        if (variables.contains(keys)) anchor(node);
    });
    return files;
}

}  // namespace

void pin_traces(Document& study) {
    if (const YamlNode* listed = study.root.find("traces")) {
        for (const YamlNode& item : map_items(*listed, "traces")) {
            std::error_code none;
            if (std::filesystem::is_regular_file(item.key, none) &&
                external::LibraryFile(item.key).sha256 == read_word(item, "traces")) {
                continue;
            }
            reject(item.where, "traces",
                   fmt::format("'{}' is missing, or has changed since the study hashed it; each "
                               "machine needs the same file at that path",
                               item.key));
        }
        std::erase_if(study.root.items, [](const YamlNode& item) { return item.key == "traces"; });
    }
    const Location where = study.root.where;
    YamlNode list{YamlNode::Shape::map, {}, {}, where, "traces"};
    for (const std::string& file : anchor_traces(study)) {
        list.items.push_back(
            {YamlNode::Shape::scalar, external::LibraryFile(file).sha256, {}, where, file});
        study.included.push_back(file);
    }
    if (!list.items.empty()) study.root.items.push_back(std::move(list));
}

}  // namespace gridwave::studies
