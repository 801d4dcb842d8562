#include "tools/studies/pinned_libraries.hpp"

#include "components/external/library.hpp"
#include "networks/case/map_reader.hpp"

namespace gridwave::studies {

std::vector<std::string> pin_libraries(Document& study) {
    std::map<std::string, Libraries::Pin> pins;
    if (const YamlNode* listed = study.root.find("libraries")) {
        for (const YamlNode& item : map_items(*listed, "libraries")) {
            const std::string& sha256 = read_word(item, "libraries");
            pins[item.key] = {sha256,
                              std::filesystem::path(study.file).replace_filename(sha256 + ".so")};
        }
    }
    for (const std::string& path : anchor_libraries(study)) {
        if (!pins.contains(path)) pins[path] = {external::LibraryFile(path).sha256};
    }

    const Location& where = study.root.where;
    YamlNode list{YamlNode::Shape::map, {}, {}, where, "libraries"};
    std::vector<std::string> paths;
    for (const auto& [path, pin] : pins) {
        list.items.push_back({YamlNode::Shape::scalar, pin.sha256, {}, where, path});
        paths.push_back(path);
    }
    std::erase_if(study.root.items, [](const YamlNode& item) { return item.key == "libraries"; });
    if (!pins.empty()) study.root.items.push_back(std::move(list));
    study.libraries = std::make_shared<Libraries>(std::move(pins));
    return paths;
}

}  // namespace gridwave::studies
