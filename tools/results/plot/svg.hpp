#pragma once

#include <string>
#include <string_view>
#include <vector>

// What charts and diagrams share of SVG. Lengths are in pixels, from the top left.
namespace gridwave::svg {

inline constexpr const char* ink = "#1d232b";
inline constexpr const char* faint = "#5c6673";
inline constexpr const char* alarm = "#c42a2a";

struct Lettering {
    double size = 12;
    const char* colour = ink;
    const char* anchor = "start";
    bool bold = false;
};

/// An element with `words` as its text, whatever they hold.
std::string text(double x, double y, std::string_view words, const Lettering& look = {});

/// An upper estimate for the usual sans-serif fonts.
double text_width(std::string_view words, double size);

/// Cut short with an ellipsis, if that is needed to fit.
std::string fitted(std::string words, double size, double width);

/// Broken into lines, at spaces where it has any.
std::vector<std::string> wrapped(std::string_view words, double size, double width);

/// The `svg` element around `body`, on white.
std::string document(double width, double height, std::string_view title, std::string_view body);

}  // namespace gridwave::svg
