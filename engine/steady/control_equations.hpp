#pragma once

#include <map>

#include "engine/steady/steady_sensors.hpp"
#include "engine/steady/unknowns.hpp"

namespace gridwave {

/// What blocks and wires add to the equations of a steady state. Each wired constant is an unknown,
/// whose equation sums what its wires bring, and so is each state of a block.
class ControlEquations {
public:
    ControlEquations(Circuit& circuit, Unknowns& unknowns, double step);

    /// A dispatch has made a constant the unknown `column`.
    void free(SteadyWiring::Place reference, int column) {
        free_[{reference.device, reference.constant}] = column;
    }
    void number_unknowns(const Equilibrium& guess);
    void linearise(std::span<const double> x, Linearised& system) const;
    void store(Equilibrium& point);

    /// Appends a device's wired constants to the inputs of `local`, and its wires to the rows.
    void attach(int device, std::span<const double> x, LocalEquations& local) const;
    /// Those inputs, which are the last ones, overwrite its constants.
    void put_inputs(int device, std::span<const double> in, double* constants) const;
    /// Writes those rows, which are the last ones.
    void put_outputs(int device, const double* constants, const double* states,
                     const double* signals, std::span<double> out) const;

    /// The states whose rates do not depend on themselves, in a system that is linearised.
    [[nodiscard]] std::vector<int> integrators(const Linearised& system) const;
    /// The error for an equation that does not hold, if it is one of these.
    [[nodiscard]] std::optional<SolveError> explain(int row) const;

private:
    struct OfBlock {
        int device = 0;
        std::vector<int> columns;  ///< by state; -1 for one that is kept
        std::vector<double> start;
        int first_match = 0;  ///< the column of its first matched constant
    };

    void add_block(const OfBlock& block, std::span<const double> x, Linearised& system) const;
    void add_sensor(const SteadyWiring::Link& link, std::span<const double> x,
                    Linearised& system) const;
    [[nodiscard]] auto freed_in(int device) const {
        return std::vector(free_.lower_bound({device, 0}), free_.lower_bound({device + 1, 0}));
    }

    Circuit& circuit_;
    Unknowns& unknowns_;
    const SteadyWiring& wiring_;
    SteadySensors sensors_;
    std::map<std::pair<int, int>, int> free_;  ///< by device and constant
    int first_input_ = 0;
    std::vector<OfBlock> blocks_;
};

}  // namespace gridwave
