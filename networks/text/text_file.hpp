#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace gridwave {

/// Stands for a byte that is neither UTF-8 nor Windows-1252.
inline constexpr std::string_view unknown_character = "\uFFFD";

/// A user's text file as UTF-8 with `\n` line ends and no byte-order mark, whether it was saved
/// as UTF-8, UTF-16 or Windows-1252. Throws FileError if it cannot be read, and InputError if it
/// is not text or is larger than `max_bytes`.
std::string read_text(const std::filesystem::path& path, std::size_t max_bytes);

/// The same without decoding.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// The decoding of `read_text` for bytes that are in memory. `name` stands for the file in
/// messages.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Writes a whole file through a `DraftFile`. Throws FileError.
void write_text(const std::filesystem::path& path, std::string_view text);

/// Throws InputError if writing `output` would replace `input`, also through a link.
void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output);

}  // namespace gridwave
