#pragma once

#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>

#include "engine/error.hpp"

namespace gridwave {

/// "cannot write 'path': cause", where `verb` is "write" and `code` is the system's error number.
inline FileError file_failure(const char* verb, const std::filesystem::path& path,
                              int code = errno) {
    return FileError{std::string("cannot ") + verb + " '" + path.string() +
                     "': " + std::generic_category().message(code)};
}

}  // namespace gridwave
