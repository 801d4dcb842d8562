#pragma once

#include "engine/network/sequence_network.hpp"

namespace gridwave {

/// The arrays that one step of a sequence network works on.
struct SequenceArrays {
    const Complex* before;  ///< the last step's voltages
    Complex* x;             ///< the right-hand side, which becomes this step's voltages
    Complex* histories;
};

/// The stages of a step, in their order. The units drive their slots after `inject`.
struct NetworkKernels {
    /// Advances the histories and makes them the right-hand side.
    void (*inject)(const SequenceNetwork&, int half, const SequenceArrays&);
    /// The same for histories that are up to date.
    void (*reinject)(const SequenceNetwork&, int half, const SequenceArrays&);
    void (*couple)(const SequenceNetwork&, int half, Complex* x);
    void (*forward)(const SequenceNetwork&, int half, Complex* x);
    void (*trunk)(const SequenceNetwork&, Complex* x);
    void (*backward)(const SequenceNetwork&, int half, Complex* x);
    /// x −= amount·column
    void (*subtract)(double amount, const Complex* column, int size, Complex* x);

    /// Solves with the nodal matrix.
    void solve(const SequenceNetwork& network, Complex* x) const {
        const bool split = network.halves[0].end < network.size;
        forward(network, 0, x);
        if (split) {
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
