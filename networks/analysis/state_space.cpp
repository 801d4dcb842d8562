#include "networks/analysis/state_space.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "engine/linear/descriptor.hpp"
#include "engine/linear/elimination.hpp"
#include "engine/linear/state_matrix.hpp"
#include "networks/analysis/linear_channels.hpp"

namespace gridwave {
namespace {

using DenseColumns = std::vector<std::vector<double>>;

/// The descriptor model with more states: each input u, its rate w, and each output's integral.
/// Eliminating the rest gives dx/dt and y by x, u and w. A constraint brings w in, as when a source
/// sets a capacitor's voltage.
struct ExtendedModel {
    ExtendedModel(const Circuit& circuit, const Variables& variables, const ChannelSlopes& slopes)
        : own(variables.size()),
          inputs(static_cast<int>(slopes.of_inputs.size())),
          outputs(static_cast<int>(slopes.of_outputs.size())),
          list(variables.list()),
          matrix(descriptor_matrix(circuit, variables)) {
        // Of the states that a constraint ties together, one of this kind is the last to go.
        list.resize(integral(outputs), {static_cast<Variable::Kind>(Variable::of_unit + 1)});
        for (int in = 0; in < inputs; ++in) {
            matrix.push_back({input(in), rate(in), 1});
            for (int row = 0; row < own + outputs; ++row) {
                const double slope = slopes.of_inputs[in][row];
                if (slope != 0)
                    matrix.push_back({row < own ? row : integral(row - own), input(in), slope});
            }
        }
        for (int out = 0; out < outputs; ++out) {
            for (const auto& slope : slopes.of_outputs[out])
                matrix.push_back({integral(out), slope.column, slope.value});
        }
    }

    [[nodiscard]] int input(int k) const { return own + k; }
    [[nodiscard]] int rate(int k) const { return own + inputs + k; }
    [[nodiscard]] int integral(int k) const { return own + 2 * inputs + k; }

    int own, inputs, outputs;
    std::vector<Variable> list;
    std::vector<Entry<double>> matrix;
};

/// One row of a matrix, times as much of `vector` as it has columns.
double row_times(const DenseColumns& columns, std::size_t row, const std::vector<double>& vector) {
    double sum = 0;
    for (std::size_t k = 0; k < columns.size(); ++k) sum += columns[k][row] * vector[k];
    return sum;
}

/// Each column holds the rates of the states, and then the outputs.
struct StackedModel {
    DenseColumns by_state, by_input, by_rate;

    /// Takes a multiple of u out of each state, so that only the outputs depend on du/dt.
    void absorb_rates() {
        for (std::size_t in = 0; in < by_input.size(); ++in) {
            for (std::size_t row = 0; row < by_input[in].size(); ++row)
                by_input[in][row] += row_times(by_state, row, by_rate[in]);
        }
    }

    void differentiate_output(std::size_t row) {
        std::vector<double> c;
        for (const auto& column : by_state) c.push_back(column[row]);
        const auto c_times = [&](const auto& column) {
            return std::inner_product(c.begin(), c.end(), column.begin(), 0.0);
        };
        for (auto& column : by_state) column[row] = c_times(column);
        for (std::size_t in = 0; in < by_input.size(); ++in)
            by_rate[in][row] = std::exchange(by_input[in][row], c_times(by_input[in]));
    }
};

/// Splits stacked columns into the rows of the states, if those are wanted, and of the outputs.
void unstack(const DenseColumns& columns, std::ptrdiff_t states, std::vector<double>* upper,
             std::vector<double>& lower) {
    for (const auto& column : columns) {
        if (upper != nullptr) upper->insert(upper->end(), column.begin(), column.begin() + states);
        lower.insert(lower.end(), column.begin() + states, column.end());
    }
}

}  // namespace

StateSpace find_state_space(const Case& source, const std::vector<std::string>& inputs,
                            const std::vector<std::string>& outputs, std::optional<double> at) {
    const OperatingPoint operating = operating_point(source, at);
    const Circuit& circuit = operating.assembly.circuit();
    const Channels channels = named_channels(operating, {.inputs = inputs, .outputs = outputs});
    // This also refuses a case that is too large for dense matrices.
    StateMatrix fewest = state_matrix(circuit, operating.point);
    if (inputs.empty() && outputs.empty())
        return {.states = std::move(fewest.states), .a = std::move(fewest.entries)};
    fewest = {};

    const Variables variables(circuit, operating.point);
    const ChannelSlopes slopes = channel_slopes(operating, variables, channels);
    const ExtendedModel model(circuit, variables, slopes);
    const Elimination elimination(model.list, model.matrix);
    const std::vector<int> independent = elimination.states();
    StateSpace result;
    std::vector<int> rows;
    for (const int state : independent) {
        if (state >= model.own) continue;
        rows.push_back(state);
        result.states.push_back(model.list[state].name);
    }
    const std::size_t states = rows.size();
    for (int out = 0; out < model.outputs; ++out) {
        rows.push_back(model.integral(out));
        result.outputs.push_back(operating.standing.name_of(channels.outputs[out]));
    }
    StackedModel stacked;
    const auto add_column = [&](DenseColumns& columns, int moved) {
        elimination.rates(moved, rows, columns.emplace_back(rows.size()));
    };
    for (std::size_t k = 0; k < states; ++k) add_column(stacked.by_state, rows[k]);
    for (int in = 0; in < model.inputs; ++in) {
        result.inputs.push_back(input_name(operating.standing, channels.inputs[in]));
        if (std::ranges::count(independent, model.input(in)) == 0) {
            throw SolveError(
                fmt::format("'{}' cannot be told apart from a state; ask for its response instead",
                            result.inputs.back()));
        }
        add_column(stacked.by_input, model.input(in));
        add_column(stacked.by_rate, model.rate(in));
    }
    stacked.absorb_rates();
    for (std::size_t out = 0; out < slopes.is_rate.size(); ++out) {
        if (!slopes.is_rate[out]) continue;
        for (const auto& column : stacked.by_rate) {
            if (std::abs(column[states + out]) < 1e-12) continue;
            throw InputError(
                fmt::format("'{}' follows the second derivative of an input, which these matrices "
                            "cannot hold; ask for its response instead",
                            result.outputs[out]));
        }
        stacked.differentiate_output(states + out);
    }
    unstack(stacked.by_state, std::ssize(result.states), &result.a, result.c);
    unstack(stacked.by_input, std::ssize(result.states), &result.b, result.d);
    unstack(stacked.by_rate, std::ssize(result.states), nullptr, result.e);
    return result;
}

}  // namespace gridwave
