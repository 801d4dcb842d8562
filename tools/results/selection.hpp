#pragma once

#include <string>
#include <vector>

namespace gridwave {

/// The end of a message about a name that is not among `names`: the nearest, or some of them.
std::string name_hint(std::string_view name, const std::vector<std::string>& names);

/// The places of the names that fit any of the patterns, each once and in the patterns' order.
/// No pattern selects all. A pattern that nothing fits is an InputError about `file`.
std::vector<std::size_t> select_signals(const std::vector<std::string>& names,
                                        const std::vector<std::string>& patterns,
                                        const std::string& file);

}  // namespace gridwave
