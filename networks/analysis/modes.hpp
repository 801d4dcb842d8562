#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "networks/case/case.hpp"

namespace gridwave {

struct Mode {
    struct Share {
        int state = 0;  ///< index into `Modes::states`
        double share = 0;
    };

    std::complex<double> eigenvalue;  ///< 1/s and rad/s
    /// The largest first. Those of all states add up to 1, and those under 0.001 are left out.
    std::vector<Share> participation;

    /// In hertz, and never negative.
    [[nodiscard]] double frequency() const { return std::abs(eigenvalue.imag()) / two_pi; }
    /// The damping ratio: 1 for a plain decay, and negative for a mode that grows.
    [[nodiscard]] double damping() const {
        return eigenvalue.real() == 0 ? 0 : -eigenvalue.real() / abs(eigenvalue);
    }
};

struct Modes {
    std::vector<std::string> states;
    /// From right to left in the complex plane, with both members of each conjugate pair.
    std::vector<Mode> modes;

    /// Whether no mode grows.
    [[nodiscard]] bool stable() const { return modes.empty() || modes[0].eigenvalue.real() <= 0; }
};

/// The modes at the start, or of the system as its events up to and including `at` have left it.
/// Throws InputError if it is unbalanced or too large, and SolveError if it has no equilibrium.
Modes find_modes(const Case& source, std::optional<double> at = {});

/// A sentence for each way in which a case's linear model departs from its run.
std::vector<std::string> approximations(const Case& source);

struct OperatingPoint;
Modes modes_at(const OperatingPoint& operating, bool with_participation);

}  // namespace gridwave
