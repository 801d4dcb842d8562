#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "networks/case/yaml_node.hpp"

namespace gridwave {

class Libraries;

/// A YAML file with its includes merged in: a plain value, to be copied and overridden.
struct Document {
    YamlNode root;  ///< always a map
    std::string file;
    std::vector<std::string> included;  ///< every other file that was read
    /// The `simulation` section as the file has it, once an override has changed that.
    std::optional<YamlNode> written_simulation;
    /// The compiled controllers that it may load, or null if code is not allowed.
    std::shared_ptr<Libraries> libraries;
};

/// Puts the tree of each plant's file in place of its name, in a map of components or of
/// overrides. Reading a document does so for its components.
void embed_plants(Document& document, YamlNode& node);

/// The file that the key `plant` names. In an override it is relative to the working directory, or
/// else to the case.
std::filesystem::path plant_file(const Document& document, const YamlNode& name);

/// Throws FileError if the file cannot be read, and InputError for a mistake in it.
Document read_document(const std::filesystem::path& path);

/// The same for text in memory. `name` stands for it in messages, and includes are relative to it.
Document parse_document(std::string_view text, const std::string& name);

}  // namespace gridwave
