#pragma once

#include <span>
#include <vector>

#include "tools/results/waveforms.hpp"

namespace gridwave {

/// A sample passes if the other trace, within `time` of it, comes as near to it as
/// `absolute + relative · |reference|`.
struct Tolerance {
    double absolute = 1e-6;
    double relative = 0;
    double time = 0;
};

/// Samples, joined by straight lines.
struct Trace {
    std::span<const double> time;
    std::span<const double> values;
};

/// The differences between two traces, at the instants of the one that is sampled less often.
/// Interpolating that one would measure its coarseness instead.
struct Deviation {
    std::vector<double> time;
    std::vector<double> error;  ///< tested minus reference
    std::vector<double> allowed;

    /// The instant farthest beyond its tolerance or, if all pass, that of the largest error.
    [[nodiscard]] std::size_t worst() const;
};

/// Both traces must be finite and have samples. Only instants that both span, within the
/// window, are compared.
Deviation deviation(const Trace& tested, const Trace& reference, const Tolerance& tolerance,
                    Window window);

}  // namespace gridwave
