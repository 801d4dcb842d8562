#pragma once

#include <mutex>

#include "engine/network/kernels.hpp"
#include "engine/network/ports.hpp"

// The two ways to solve a network that has ports. Arrays come in pairs, by Sequence.

namespace gridwave {

using SequencePointers = std::array<Complex*, 2>;

/// Corrects the balanced solution for the ports' currents.
class LowRankCorrection {
public:
    /// `zero` may be null if the ports do not reach the zero sequence.
    LowRankCorrection(const Ports& ports, const SequenceNetwork& vector,
                      const SequenceNetwork* zero, const Topology& topology);

    /// `currents` has room for two values a port, and receives their currents in its first half.
    void apply(const Ports& ports, const SequencePointers& x, std::span<double> currents) const;

private:
    int length_;
    std::array<std::vector<Complex>, 2> responses_;  ///< voltages per unit of λ, port by port
    std::vector<double> admittance_;                 ///< square
};

/// Solves all three phases and the ports as one sparse system.
class GeneralSolver {
public:
    GeneralSolver(const Ports& ports, const SequenceNetwork& vector, const SequenceNetwork& zero,
                  const Topology& topology);

    void solve(const SequencePointers& x, std::span<double> currents) const;

private:
    int size_;
    int port_count_;
    // Copies of a run share this object, and KLU's workspace with it.
    mutable std::mutex mutex_;
    mutable SparseLu<double> factors_;
    mutable std::vector<double> unknowns_;
};

}  // namespace gridwave
