#pragma once

#include <string>
#include <vector>

namespace gridwave {

/// The places of the names that fit any of the patterns, each once and in the patterns' order.
/// No pattern selects all. A pattern that nothing fits is an InputError about `file`.
std::vector<std::size_t> select_signals(const std::vector<std::string>& names,
                                        const std::vector<std::string>& patterns,
                                        const std::string& file);

}  // namespace gridwave
