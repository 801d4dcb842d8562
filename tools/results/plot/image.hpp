#pragma once

#include <filesystem>
#include <string>

namespace gridwave {

/// Whether a name ends in .svg or .png. Throws InputError for another image format, such as .pdf.
bool is_image_name(const std::filesystem::path& path);

/// Writes the result of `svg::document` as SVG or as PNG, as the name says. Throws InputError if
/// that would replace a file of another kind, and FileError if there is no rasteriser.
void write_image(const std::filesystem::path& path, const std::string& svg);

}  // namespace gridwave
