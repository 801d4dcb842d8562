#include "engine/linear/descriptor.hpp"

#include "engine/linear/control_rows.hpp"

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

        const double per_l = path.l != 0 ? 1 / path.l : 1;
        add(current, from, path.ratio * per_l);
        add(current, to, -per_l);
        add(current, current, -path.r * per_l + (path.l != 0 ? turning : 0));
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

/// All that is not linear. A unit adds to the rows of its current and its states.
std::vector<Rows> device_rows(const Circuit& circuit, const Variables& variables) {
    std::vector<Rows> rows;
    for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
        if (variables.voltage(circuit.units[unit].driven) < 0) continue;
        rows.push_back({variables.unit_current(unit), [&, unit](const Values& values) {
                            auto [emf, rates, signals] =
                                evaluate_unit(circuit, variables, unit, values);
                            rates.insert(rates.begin(), {emf.real(), emf.imag()});
                            return rates;
                        }});
    }
    std::ranges::move(control_rows(circuit, variables), std::back_inserter(rows));
    return rows;
}

}  // namespace

UnitResults evaluate_unit(const Circuit& circuit, const Variables& variables, int index,
                          const Values& values) {
    const Unit& unit = circuit.units[index];
    std::vector<double> states(unit.type->states.size());
    for (int k = 0; k < std::ssize(states); ++k) states[k] = values(variables.state(index, k));
    const Complex current = vector_at(values, variables.unit_current(index));
    const Complex charging = vector_at(values, variables.current(unit.capacitor)) / unit.rating;
    const Surroundings around{vector_at(values, variables.voltage(unit.sensed)), current,
                              current - charging};
    UnitResults results{0, std::vector<double>(states.size()),
                        std::vector<double>(unit.type->signals.size())};
    results.emf =
        unit.type
            ->evaluate(constants_of(circuit, variables, index, values).data(), states.data(),
                       around, results.rates.data(), results.signals.data())
            .outer;
    unit.type->subtract_turning(variables.speed(unit.driven) - circuit.omega(), states.data(),
                                results.rates.data());
    for (const int k : unit.type->kept) results.rates[k] = 0;
    return results;
}

std::vector<double> right_hand_sides(const Circuit& circuit, const Variables& variables) {
    std::vector<double> sides(variables.size());
    for (const auto& [row, column, value] : network_entries(circuit, variables)) {
        sides[row] += value * variables.list()[column].value;
    }
    for (const auto& [first, function] : device_rows(circuit, variables)) {
        int row = first;
        for (const double value : function(variables.at_rest())) sides[row++] += value;
    }
    return sides;
}

std::vector<Entry<double>> descriptor_matrix(const Circuit& circuit, const Variables& variables) {
    std::vector<Entry<double>> entries = network_entries(circuit, variables);
    for (const auto& [first, function] : device_rows(circuit, variables)) {
        for (const auto& [row, column, value] : variables.slopes(function)) {
            entries.push_back({first + row, column, value});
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
