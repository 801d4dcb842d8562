#pragma once

#include "networks/case/case.hpp"
#include "networks/run/findings.hpp"

namespace gridwave {

/// The equilibrium of a case's continuous equations at its start.
struct Flow {
    struct OfBus {
        double v = 0;
        double angle = 0;      ///< degrees
        double frequency = 0;  ///< Hz; 0 if the bus is dead
    };
    struct OfUnit {
        int component = 0;
        Complex power;  ///< into its bus, on its own rating
        /// Its own signals, and the references that its dispatch has set. That of a controller has
        /// the controller's name before it.
        std::vector<std::pair<std::string, double>> signals, references;
    };
    std::vector<OfBus> buses;
    std::vector<OfUnit> units;
    std::vector<Finding> findings;
};

/// Throws SolveError if there is none.
Flow solve_flow(const Case& source);

}  // namespace gridwave
