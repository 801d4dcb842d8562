#pragma once

#include "engine/network/sequence_network.hpp"

namespace gridwave {

/// The arrays that one step of a sequence network works on, with α and β side by side.
struct SequenceArrays {
    const double* before;  ///< the last step's voltages
    double* x;             ///< the right-hand side, which becomes this step's voltages
    double* histories;
};

/// The stages of a step, in their order. The units drive their slots after `inject`.
struct NetworkKernels {
    /// Advances the histories and makes them the right-hand side.
    void (*inject)(const SequenceNetwork&, int half, const SequenceArrays&);
    /// The same for histories that are up to date.
    void (*reinject)(const SequenceNetwork&, int half, const SequenceArrays&);
    /// Moves the driven voltages to the right-hand side.
    void (*couple)(const SequenceNetwork&, int half, double* x);
    void (*forward)(const SequenceNetwork&, int half, double* x);
    void (*trunk)(const SequenceNetwork&, double* x);
    void (*backward)(const SequenceNetwork&, int half, double* x);
    /// From `couple` on, in one call, for a network that is not split.
    void (*solve_unsplit)(const SequenceNetwork&, double* x);
    /// x −= amount·column
    void (*subtract)(double amount, const double* column, int size, double* x);

    /// Solves with the nodal matrix.
    void solve(const SequenceNetwork& network, Complex* values) const {
        auto* x = view_as<double>(values);
        forward(network, 0, x);
        if (network.split()) {
            forward(network, 1, x);
            trunk(network, x);
            backward(network, 1, x);
        }
        backward(network, 0, x);
    }
};

/// The kernels for this processor.
const NetworkKernels& network_kernels();

}  // namespace gridwave
