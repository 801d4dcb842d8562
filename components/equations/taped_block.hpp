#pragma once

#include <string>
#include <vector>

#include "components/equations/graph.hpp"
#include "engine/block_type.hpp"

namespace gridwave::equations {

/// The constants that follow a component's values, before the derived ones.
enum Surroundings { base_omega, time_step, clock_time, surroundings_count };

/// A state that a tick replaces.
struct Memory {
    int state = 0;
    int next = 0;  ///< a node
};

/// In a run, a delay's output is value + slope·(t − time), from three states that a tick writes.
struct Delay {
    int input = 0, seconds = 0;  ///< nodes
    int value = 0, slope = 0, time = 0;
};

/// A user's model as plain arithmetic.
struct Program {
    /// Nodes, one for each signal and one for each state.
    struct Results {
        std::vector<int> signals, rates;
    };

    Graph graph;
    int value_count = 0;  ///< of the component
    int period = -1;      ///< the value that is its sample period, if it has one
    std::vector<BlockState> states;
    std::vector<std::string> signals;
    Results analysis, run;
    std::vector<int> guess, rest;  ///< nodes, one for each state
    std::vector<Memory> memories;
    std::vector<Delay> delays;
};

BlockType taped_block(Program program);

}  // namespace gridwave::equations
