#pragma once

#include <cstddef>

/// Bounds on a case, well above real use. docs/limits.md explains each.
namespace gridwave::limits {

// A file together with all that it includes, and with its aliases expanded.
inline constexpr std::size_t yaml_bytes = 64'000'000;
inline constexpr std::size_t yaml_values = 4'000'000;
inline constexpr std::size_t yaml_depth = 32;
inline constexpr std::size_t include_depth = 16;
inline constexpr std::size_t included_files = 1'000;

inline constexpr std::size_t name_bytes = 200;
inline constexpr std::size_t components = 500'000;
inline constexpr std::size_t events = 1'000'000;
inline constexpr std::size_t fault_sites = 1'000;
/// Of a source; its four lists must fit the text that a result stores.
inline constexpr std::ptrdiff_t trace_samples = 500'000;
inline constexpr std::size_t signal_patterns = 1'000;
inline constexpr std::size_t recorded_signals = 2'000'000;
inline constexpr double recorded_samples = 1e11;
inline constexpr double steps = 1e10;
inline constexpr int threads = 1'024;

// Together these keep every instant, counted in steps, within a 64-bit integer.
inline constexpr double shortest_step = 1e-9;
inline constexpr double latest_time = 1e9;

}  // namespace gridwave::limits
