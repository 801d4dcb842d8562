#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gridwave {

/// What another program prints when it is given `input`, or nothing if there is no such program.
/// `command` is its name and its arguments, which no shell sees. Throws FileError if it fails.
std::optional<std::string> filter_through(std::vector<std::string> command, std::string_view input);

/// A file that a wheel carries beside the program, if this is one.
std::optional<std::filesystem::path> carried_file(const std::string& name);

}  // namespace gridwave
