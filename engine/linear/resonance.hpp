#pragma once

#include <optional>
#include <vector>

#include "engine/circuit.hpp"

namespace gridwave {

struct Resonance {
    double frequency = 0;  ///< Hz
    int owner = 0;         ///< the bus, or the component if its capacitor is on no bus
};

/// The highest ringing above `least_frequency` of any capacitor. Each branch has a ceiling, which
/// is the highest frequency (Hz) that counts for its capacitor.
///
/// It is an estimate in time linear in the network's size. Each capacitor rings with the impedance
/// of the network near it, in which larger capacitors are short circuits and smaller ones are
/// left out. Throws InputError for ideal sources in parallel.
std::optional<Resonance> highest_resonance(const Circuit& circuit,
                                           const std::vector<double>& ceilings,
                                           double least_frequency);

}  // namespace gridwave
