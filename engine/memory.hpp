#pragma once

#include <cstddef>
#include <system_error>

namespace gridwave {

inline constexpr const char* out_of_memory =
    "out of memory: this needs more than the machine has, or than 'ulimit -v' allows";

/// Throws std::bad_alloc unless this much more could be allocated now. Call it before a library
/// that crashes or hangs when its own allocation fails.
void require_memory(std::size_t bytes);

/// The error's text, but for a thread that could not start, of which that says nothing useful.
const char* explain(const std::system_error& error);

}  // namespace gridwave
