#pragma once

#include <span>
#include <vector>

// Figures of a response, from evenly spaced samples whose first is from just before the cause.
// `target` is the value to which it goes. Each is NaN if that does not differ from the first.
namespace gridwave::studies {

/// When it first makes this share of its change, in samples and between them.
double samples_to_reach(std::span<const double> values, double target, double share);

/// How far it passes its last value, as a share of its change.
double overshoot_of(std::span<const double> values);

/// The crests and troughs that lie more than `floor` from the one before. Neither end is one.
std::vector<std::size_t> turning_points(std::span<const double> values, double floor);

/// The floor of `damping_ratio_of` for a measure that states none.
double default_floor(std::span<const double> values);

/// From the logarithmic decrement of its swings that are larger than `floor`. It is 1 if the
/// signal does not oscillate, and negative if the swings grow.
double damping_ratio_of(std::span<const double> values, double floor);

}  // namespace gridwave::studies
