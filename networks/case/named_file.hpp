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

}  // namespace gridwave
