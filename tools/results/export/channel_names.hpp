#pragma once

#include <string>
#include <string_view>
#include <vector>

// Text as a COMTRADE record can hold it. Only the revision of 2013 allows more than ASCII.
namespace gridwave {

/// Latin letters lose their accents, and any other character beyond ASCII becomes `_`.
std::string ascii_text(std::string_view text);

/// One field of a .cfg file. The format has no quoting, so a comma or a line end cannot be kept.
std::string comtrade_field(std::string_view text, bool ascii, std::size_t most_bytes = 64);

/// A channel's name for each signal of a result. They all differ, and each keeps its quantity.
std::vector<std::string> comtrade_channel_names(const std::vector<std::string>& signals,
                                                bool ascii);

}  // namespace gridwave
