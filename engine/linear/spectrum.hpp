#pragma once

#include <vector>

#include "engine/phasor.hpp"

// The one place that calls LAPACK.

namespace gridwave {

/// The eigenvalues of a real matrix, and the share that each state has in them.
class Spectrum {
public:
    /// `entries` go column by column. Throws SolveError if the eigenvalues cannot be found.
    Spectrum(int size, std::vector<double> entries, bool with_vectors);

    /// The members of a conjugate pair are neighbours, with the upper one first.
    [[nodiscard]] Complex eigenvalue(int mode) const { return {real_[mode], imag_[mode]}; }
    /// The magnitudes of a mode's participation factors, scaled to add up to 1. Needs the vectors.
    [[nodiscard]] std::vector<double> participation(int mode) const;

private:
    std::vector<double> real_, imag_, left_, right_;
};

}  // namespace gridwave
