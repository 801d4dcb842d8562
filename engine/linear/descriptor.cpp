#include "engine/linear/descriptor.hpp"

namespace gridwave {
namespace {

/// A slot's rows hold Kirchhoff's current law, and a branch's its own law. All are linear.
std::vector<Entry<double>> network_entries(const Circuit& circuit, const Variables& variables) {
    std::vector<Entry<double>> entries;
    const auto add = [&](int row, int column, Complex factor) {
        if (row >= 0 && column >= 0) add_block(entries, row, column, factor);
    };
    for (int branch = 0; branch < std::ssize(circuit.branches); ++branch) {
        const int current = variables.current(branch);
        if (current < 0) continue;
        const Path& path = circuit.branches[branch].paths[alpha_beta];
        const int from = variables.voltage(path.from), to = variables.voltage(path.to);
        const Complex turning{0, -variables.speed(path.from)};
        add(from, current, -conj(path.ratio));
        add(to, current, 1);

        const double per_l = path.l > 0 ? 1 / path.l : 1;
        add(current, from, path.ratio * per_l);
        add(current, to, -per_l);
        add(current, current, -path.r * per_l + (path.l > 0 ? turning : 0));
        if (path.c == 0) continue;
        const int capacitor = variables.capacitor_voltage(branch);
        add(current, capacitor, -1);
        add(capacitor, current, 1 / path.c);
        add(capacitor, capacitor, turning);
    }
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        add(variables.voltage(unit.driven), variables.unit_current(index), unit.rating);
        add(variables.unit_current(index), variables.voltage(unit.driven), -1);
    }
    std::erase_if(entries, [](const Entry<double>& entry) { return entry.value == 0; });
    return entries;
}

/// What a unit adds to the rows of its current and its states.
std::vector<double> unit_rows(const Circuit& circuit, const Variables& variables, int index,
                              const Values& values) {
    UnitResults results = evaluate_unit(circuit, variables, index, values);
    results.rates.insert(results.rates.begin(), {results.emf.real(), results.emf.imag()});
    return std::move(results.rates);
}

}  // namespace

UnitResults evaluate_unit(const Circuit& circuit, const Variables& variables, int index,
                          const Values& values) {
    const Unit& unit = circuit.units[index];
    std::vector<double> states(unit.type->states.size());
    for (int k = 0; k < std::ssize(states); ++k) states[k] = values(variables.state(index, k));
    const Complex current = vector_at(values, variables.unit_current(index));
    const Complex charging = vector_at(values, variables.current(unit.capacitor)) / unit.rating;
    const Measured<double> measured = in_own_frame(
        states[0], vector_at(values, variables.voltage(unit.sensed)), current, current - charging);
    UnitResults results{0, std::vector<double>(states.size()),
                        std::vector<double>(unit.type->signals.size())};
    results.emf = to_complex(cis(states[0])) *
                  unit.type->evaluate(unit.constants.data(), states.data(), measured,
                                      results.rates.data(), results.signals.data());
    return results;
}

std::vector<double> right_hand_sides(const Circuit& circuit, const Variables& variables) {
    std::vector<double> sides(variables.size());
    for (const auto& [row, column, value] : network_entries(circuit, variables)) {
        sides[row] += value * variables.list()[column].value;
    }
    for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
        int row = variables.unit_current(unit);
        for (const double value : unit_rows(circuit, variables, unit, variables.at_rest())) {
            sides[row++] += value;
        }
    }
    return sides;
}

std::vector<Entry<double>> descriptor_matrix(const Circuit& circuit, const Variables& variables) {
    std::vector<Entry<double>> entries = network_entries(circuit, variables);
    for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
        const auto rows = [&](const Values& values) {
            return unit_rows(circuit, variables, unit, values);
        };
        for (const auto& [row, column, value] : variables.slopes(rows)) {
            entries.push_back({variables.unit_current(unit) + row, column, value});
        }
    }
    return entries;
}

bool solve_descriptor(const Variables& variables, std::span<const Entry<double>> matrix, Complex s,
                      std::span<std::vector<Complex>> columns) {
    std::vector<Entry<Complex>> pencil;
    for (const auto& [row, column, value] : matrix) pencil.push_back({row, column, -value});
    for (int k = 0; k < variables.size(); ++k) {
        if (variables.list()[k].kind != Variable::algebraic) pencil.push_back({k, k, s});
    }
    SparseLu<Complex> factors(variables.size(), pencil);
    if (factors.singular_column() >= 0) return false;
    for (std::vector<Complex>& column : columns) {
        // KLU pivots for sparsity, and one round of refinement wins back the digits that costs.
        std::vector<Complex> residual = column;
        factors.solve(column);
        for (const auto& [row, from, value] : pencil) residual[row] -= value * column[from];
        factors.solve(residual);
        for (std::size_t k = 0; k < column.size(); ++k) column[k] += residual[k];
    }
    return true;
}

}  // namespace gridwave
