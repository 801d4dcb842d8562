#pragma once

#include "engine/linear/variables.hpp"
#include "networks/analysis/channels.hpp"
#include "networks/analysis/response.hpp"

namespace gridwave {

/// The parameters and signals that a request names. Throws InputError for one that does not exist.
Channels named_channels(const OperatingPoint& operating, const ResponseRequest& request);

/// How inputs enter the descriptor model, and how outputs leave it.
struct ChannelSlopes {
    /// For each input: the slope of each equation, and then that of each output.
    std::vector<std::vector<double>> of_inputs;
    std::vector<std::vector<Entry<double>>> of_outputs;  ///< by the variables
    /// Whether an output is the rate of what its slopes give, as a bus's frequency is of its phase.
    std::vector<bool> is_rate;
    std::vector<double> levels;  ///< of the outputs at the equilibrium
};

/// Throws as `linear_gains` does.
ChannelSlopes channel_slopes(const OperatingPoint& operating, const Variables& variables,
                             const Channels& channels);

}  // namespace gridwave
