#pragma once

#include <string>
#include <string_view>

namespace gridwave {

/// Text that stays text in HTML and XML, between tags or in a quoted attribute. A byte that is not
/// UTF-8, as in an old file's name, gives U+FFFD.
std::string escape_markup(std::string_view text);

}  // namespace gridwave
