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
        double kv = 0;         ///< line to line
    };
    struct OfUnit {
        int component = 0;
        Complex power;  ///< into its bus, on its own rating
        /// Its own signals, and the references that its dispatch has set. That of a controller has
        /// the controller's name before it.
        std::vector<std::pair<std::string, double>> signals, references;
        int bus = 0;
        double rating = 0;  ///< MVA

        [[nodiscard]] Complex mva() const { return power * rating; }
    };
    /// A branch, or a load or a shunt, which has one end.
    struct OfPassive {
        struct End {
            int bus = 0;
            Complex power;  ///< into it, in MVA
        };
        int component = 0;
        std::vector<End> ends;  ///< from, to and tertiary
        bool closed = true;

        [[nodiscard]] Complex loss() const {
            Complex sum;
            for (const End& end : ends) sum += end.power;
            return sum;
        }
    };
    std::vector<OfBus> buses;
    std::vector<OfUnit> units;
    std::vector<Finding> findings;
    std::vector<OfPassive> branches, loads;
};

/// Throws SolveError if there is none.
Flow solve_flow(const Case& source);

}  // namespace gridwave
