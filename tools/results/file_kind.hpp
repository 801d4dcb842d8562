#pragma once

#include <cstdint>
#include <filesystem>

namespace gridwave {

/// What a file holds, of the things that gridwave reads or writes.
enum class FileKind : std::uint8_t {
    unknown,
    result,
    other_hdf5,
    case_file,
    study,
    csv,
    sweep_table,
    comtrade,  ///< the .cfg file of a record
    other_comtrade,
    page,
    json,
    junit,
    image,
    other,  ///< surely none of these
};

/// By the file's first bytes. A pipe is not looked into, and is `unknown`.
FileKind kind_by_content(const std::filesystem::path& path);

/// Call this before the work whose output goes to `path`. Throws InputError if a file of another
/// kind is there, and FileError if the file is write-protected.
void check_replaceable(const std::filesystem::path& path, FileKind kind);

}  // namespace gridwave
