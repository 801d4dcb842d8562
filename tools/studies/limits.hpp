#pragma once

#include <cstddef>
#include <cstdint>

/// Bounds on a study, well above real use. docs/limits.md lists them.
namespace gridwave::limits {

inline constexpr std::int64_t scenarios = 100'000'000;
inline constexpr std::size_t variables = 1'000;
inline constexpr std::size_t overrides = 10'000;
inline constexpr std::int64_t listed_values = 2'000'000;
inline constexpr std::size_t measures = 1'000;
inline constexpr std::size_t measured_signals = 200'000;
/// The samples that the measures of one scenario look back over.
inline constexpr double remembered_samples = 1e7;
inline constexpr int jobs = 1'024;

}  // namespace gridwave::limits
