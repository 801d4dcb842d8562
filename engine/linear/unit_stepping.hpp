#pragma once

#include <vector>

#include "engine/circuit.hpp"

namespace gridwave {

/// One unit and its filter on a stiff bus, linearised at rated voltage and a light load. It tells
/// what the explicit stepping of a unit's equations costs, without a look at the network.
class UnitStepping {
public:
    /// The unit must have a branch.
    UnitStepping(const Circuit& circuit, const Unit& unit);

    struct Error {
        /// The most by which the response of a mode is off, as a share of its start. It is 1 for
        /// a mode that only the step makes grow.
        double share = 0;
        double rate = 0;  ///< the magnitude of that mode's eigenvalue, in 1/s
    };
    [[nodiscard]] Error error_at(double step) const;

    /// Units that differ only in their references and places are equal.
    auto operator<=>(const UnitStepping&) const = default;

private:
    [[nodiscard]] double slope(int row, int column) const { return slopes_[column * size_ + row]; }
    [[nodiscard]] std::vector<double> continuous_matrix() const;
    [[nodiscard]] std::vector<double> step_matrix(double step) const;

    // The variables are the unit's states, the filter's, and the two parts of the unit's voltage.
    int first_of_filter_ = 0, first_of_voltage_ = 0, size_ = 0;
    /// Of the states' rates and of the voltage that the unit asks for, column by column.
    std::vector<double> slopes_;
    double omega_ = 0;
};

}  // namespace gridwave
