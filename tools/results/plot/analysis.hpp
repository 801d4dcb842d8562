#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace gridwave {

/// The JSON of `gridwave modes` or `gridwave response` as a section of a page, whose `kind` is
/// "modes", "locus" or "response". Throws InputError unless it has all that the page draws.
nlohmann::json analysis_section(const std::string& file, std::string_view text);

}  // namespace gridwave
