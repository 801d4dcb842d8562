#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

#include "networks/case/map_reader.hpp"

namespace gridwave {

/// The file that `entry` names, from the folder of the file in which it stands. A path with the
/// backslashes of Windows is found too. `origin` stands for that file in the message if none is.
inline std::filesystem::path named_file(const YamlNode& entry, std::string_view owner,
                                        const std::string& origin) {
    std::string name = read_word(entry, owner);
    const auto folder = std::filesystem::path(*entry.where.file).parent_path();
    std::error_code ignored;
    if (!exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');
    if (is_regular_file(folder / name, ignored)) return folder / name;
    reject(
        entry.where, owner,
        "there is no file '" + (folder / name).string() + "'; the path is relative to " + origin);
}

/// A path in a file is relative to that file. One in an override is relative to the working
/// directory, or else to the case.
inline std::string stated_path(const YamlNode& node, const std::string& case_file,
                               const std::vector<std::string>& included) {
    namespace fs = std::filesystem;
    const std::string& origin = node.where.file ? *node.where.file : case_file;
    const bool in_a_file = origin == case_file || std::ranges::count(included, origin) > 0;
    std::error_code ignored;
    fs::path folder = fs::path(in_a_file ? origin : case_file).parent_path();
    if (!in_a_file && fs::exists(node.text, ignored)) folder.clear();
    std::string name = node.text;
    if (!exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');
    const fs::path path = absolute(folder / name, ignored);
    // Going up from a link to a folder is not the same as dropping that folder.
    const fs::path plain = path.lexically_normal();
    return exists(path, ignored) && !equivalent(path, plain, ignored) ? path : plain;
}

}  // namespace gridwave
