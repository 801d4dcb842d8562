#include "tools/results/plot/image.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/results/filter_program.hpp"

namespace gridwave {
namespace {

double stated_length(std::string_view svg, std::string_view attribute) {
    svg.remove_prefix(svg.find('"', svg.find(attribute)) + 1);
    return parse_number(svg.substr(0, svg.find('"'))).value_or(1);
}

/// With a chunk that names its maker, so that a later plot may replace it.
std::string signed_png(std::string png) {
    using namespace std::string_view_literals;
    constexpr auto chunk =
        "\0\0\0\x11tEXtSoftware\0gridwave\x31\x68\x49\x7d"sv;  // length, text and CRC
    constexpr std::size_t header = 33;
    if (png.size() <= header) throw FileError("the rasteriser gave no image");
    return png.insert(header, chunk);
}

/// A rasteriser is a program of its own, since loading its libraries takes longer than a short run.
std::string png_of(const std::string& svg) {
    constexpr double most_pixels = 1e8, longest_side = 30'000;
    const double width = stated_length(svg, " width="), height = stated_length(svg, " height=");
    const std::string zoom =
        fmt::format("{:.4f}", std::min({2.0, std::sqrt(most_pixels / width / height),
                                        longest_side / std::max(width, height)}));
    const auto resvg = carried_file("resvg");
    const auto png =
        resvg ? filter_through({*resvg, "--zoom", zoom, "--use-fonts-dir", resvg->parent_path(),
                                "--resources-dir", resvg->parent_path(), "-", "-c"},
                               svg)
              : filter_through({"rsvg-convert", "--unlimited", "--zoom", zoom}, svg);
    if (png) return signed_png(*png);
    throw FileError(
        "a PNG needs librsvg's program rsvg-convert, which was not found; install librsvg2-bin "
        "(librsvg with conda), or write an .svg");
}

}  // namespace

bool is_image_name(const std::filesystem::path& path) {
    const std::string extension = lower_case(path.extension().string());
    for (const char* other : {".pdf", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".eps",
                              ".ps", ".emf", ".wmf", ".webp", ".svgz"}) {
        if (extension != other) continue;
        throw InputError(fmt::format("{}: gridwave writes no {} files; name it .svg, .png or .html",
                                     path.string(), other));
    }
    return extension == ".svg" || extension == ".png";
}

void write_image(const std::filesystem::path& path, const std::string& svg) {
    // Release 1.0.0 wrote pages under these names.
    if (kind_by_content(path) != FileKind::page) check_replaceable(path, FileKind::image);
    write_text(path, same_word(path.extension().string(), ".png") ? png_of(svg) : svg);
}

}  // namespace gridwave
