#pragma once

#include <cstddef>

/// Bounds on users' equations, well above real use. docs/limits.md lists them.
namespace gridwave::limits {

inline constexpr std::size_t models = 200;
inline constexpr std::size_t model_bytes = 100'000;
/// Of each: inputs, parameters, equations and states.
inline constexpr std::size_t model_names = 1'000;
inline constexpr std::size_t equation_tokens = 500;
inline constexpr int equation_depth = 32;
/// Before any simplification, with each block written out.
inline constexpr std::size_t model_operations = 10'000;
inline constexpr double delay_steps = 1e6;

}  // namespace gridwave::limits
