#include "engine/steady/block_guess.hpp"

#include "engine/control/schedule.hpp"
#include "engine/steady/newton.hpp"
#include "engine/steady/steady_sensors.hpp"

namespace gridwave {
namespace {

/// An input moves this much less readily than a state.
constexpr double input_freedom = 1e-3;

/// A value that a local solve may move.
struct Freedom {
    double* value = nullptr;
    double weight = 1;
    double reach = std::numeric_limits<double>::infinity();
};

/// The least move, by the weights, that solves the linear equations or comes closest to that.
std::vector<double> least_move(const Linearised& system, std::span<const Freedom> free,
                               std::span<const double> row_scales) {
    constexpr double damping = 1e-13;
    const auto count = static_cast<int>(free.size());
    const auto size = count + static_cast<int>(row_scales.size());
    std::vector<Entry<double>> matrix;
    std::vector<double> move(size);
    for (int k = 0; k < size; ++k) {
        matrix.push_back({k, k, k < count ? 1 : damping});
        if (k >= count) move[k] = -system.residuals[k - count] * row_scales[k - count];
    }
    for (const auto& [row, column, value] : system.jacobian) {
        const double slope = value * row_scales[row] * free[column].weight;
        matrix.insert(matrix.end(), {{count + row, column, slope}, {column, count + row, -slope}});
    }
    SparseLu<double> factors(size, matrix);
    if (factors.singular_column() >= 0) return std::vector<double>(count);
    factors.solve(move);
    move.resize(count);
    for (int k = 0; k < count; ++k) move[k] *= free[k].weight;
    return move;
}

/// Gauss–Newton on `rows` residuals, which `residuals` computes from the values that are free.
void solve_roughly(std::span<const Freedom> free, int rows,
                   const std::function<void(std::span<double>)>& residuals) {
    constexpr int most_iterations = 30, most_halvings = 12;
    LocalEquations local;
    for (int k = 0; k < std::ssize(free); ++k) local.take(k, *free[k].value);
    for (int row = 0; row < rows; ++row) local.rows.push_back(row);
    const auto at = [&](std::span<const double> values, std::span<double> out) {
        for (std::size_t k = 0; k < free.size(); ++k) *free[k].value = values[k];
        residuals(out);
    };
    std::vector<double> out(rows);
    bool improved = rows > 0 && !free.empty();
    for (int iteration = 0; improved && iteration < most_iterations; ++iteration) {
        Linearised system{std::vector<double>(rows)};
        local.add_to(system, at);
        std::erase_if(system.jacobian, [](auto& entry) { return !std::isfinite(entry.value); });
        std::vector<double> scales(rows, 1);
        for (const auto& [row, column, value] : system.jacobian) {
            scales[row] = std::min(scales[row], 1 / std::abs(value * free[column].weight));
        }
        const auto size_of = [&](std::span<const double> values) {
            double sum = 0;
            for (int row = 0; row < rows; ++row) sum += square(values[row] * scales[row]);
            return sum;
        };
        const double before = size_of(system.residuals);
        if (!(before > 1e-24)) break;
        const std::vector<double> move = least_move(system, free, scales);
        double share = 1;
        for (std::size_t k = 0; k < move.size(); ++k) {
            share = std::min(share, free[k].reach / std::abs(move[k]));
        }
        improved = false;
        for (int halving = 0; !improved && halving < most_halvings; ++halving, share /= 2) {
            std::vector<double> next = local.inputs;
            for (std::size_t k = 0; k < move.size(); ++k) next[k] += share * move[k];
            at(next, out);
            improved = size_of(out) < (1 - 1e-6) * before;
            if (improved) local.inputs = std::move(next);
        }
    }
    at(local.inputs, out);
}

class BlockGuess {
public:
    BlockGuess(Circuit& circuit, const Topology& topology, const Islands& islands,
               Equilibrium& guess)
        : circuit_(circuit),
          wiring_(islands.wiring),
          guess_(guess),
          sensors_(circuit, topology, 0),
          signals_(circuit.device_count()),
          references_(circuit.device_count()) {
        for (int device = 0; device < circuit.device_count(); ++device) {
            const Device source(circuit, device);
            signals_[device].resize(source.signal_count());
            if (source.unit == nullptr) {
                guess.blocks.push_back({std::vector<double>(source.state_count())});
                continue;
            }
            if (!wiring_.links_from(device).empty()) {
                signals_[device] = observe_unit(circuit, guess, device).signals;
            }
            for (const auto& [holder, constant] : islands.duties[device].references) {
                if (holder >= 0) references_[holder].push_back(constant);
            }
        }
    }

    void run() {
        const Schedule schedule(circuit_);
        std::vector<int> order;
        for (int device = device_of_block(circuit_, 0); device < circuit_.device_count();
             ++device) {
            if (wiring_.settles(device)) order.push_back(device);
        }
        std::ranges::stable_sort(order, {}, [&](int d) { return schedule.passes(d).back(); });
        // What the plant gives spreads forward, twice for the sake of rings. What it wants goes
        // back.
        for (int round = 0; round < 2; ++round) {
            for (const int device : order) {
                read_inputs(device);
                settle(device, false);
            }
        }
        std::ranges::reverse(order);
        for (const int device : order) settle(device, true);
    }

private:
    [[nodiscard]] double value_at(const Outlet& outlet) const {
        return gridwave::value_at(outlet, circuit_, guess_, sensors_, signals_);
    }

    void read_inputs(int device) {
        std::vector<std::pair<int, double>> inputs;
        for (const int index : wiring_.inputs_of(device)) {
            const SteadyWiring::Input& input = wiring_.inputs()[index];
            double sum =
                input.setter != nullptr ? 0 : Device(circuit_, device).constants()[input.constant];
            for (const Wire* wire : input.wires) sum += wire->scale * value_at(wire->from);
            inputs.emplace_back(input.constant, std::isfinite(sum) ? sum : 0);
        }
        guess_.of(device).inputs = std::move(inputs);
    }

    /// The wires with which a block sets constants, and what those are guessed to be.
    [[nodiscard]] std::vector<std::pair<const Wire*, double>> wanted_from(int device) const {
        std::vector<std::pair<const Wire*, double>> wanted;
        for (const auto& [wire, input] : wiring_.links_from(device)) {
            if (wire->adds || wire->from.kind == Outlet::constant) continue;
            for (const auto& [constant, value] : guess_.of(wire->device).inputs) {
                if (constant == wire->constant) wanted.emplace_back(wire, value);
            }
        }
        return wanted;
    }

    void settle(int device, bool backward) {
        Block& block = circuit_.blocks[device - circuit_.units.size()];
        const BlockType& type = *block.type;
        auto& [x, inputs] = guess_.of(device);
        std::vector<double> constants = constants_at(circuit_, guess_, device), rates(x.size());
        std::ranges::fill(x, 0);
        if (type.start) type.start(constants.data(), x.data(), true);
        if (!block.matches.empty()) {
            type.evaluate(constants.data(), x.data(), rates.data(), signals_[device].data());
            for (const auto& [constant, signal] : block.matches) {
                block.constants[constant] = constants[constant] = signals_[device][signal];
            }
        }

        std::vector<Freedom> free;
        std::vector<int> moving;
        for (int k = 0; k < std::ssize(x); ++k) {
            if (type.states[k].role == StateRole::kept) continue;
            moving.push_back(k);
            free.push_back({&x[k]});
            if (type.states[k].role == StateRole::angle) free.back().reach = 0.5;
        }
        for (const int reference : references_[device]) {
            if (backward && wiring_.input_at(device, reference) < 0)
                free.push_back({&constants[reference]});
        }
        for (const auto& [constant, value] : inputs) {
            const bool is_reference = std::ranges::count(references_[device], constant) > 0;
            free.push_back({&constants[constant], backward && is_reference ? 1 : input_freedom});
        }
        const auto wanted = backward ? wanted_from(device) : decltype(wanted_from(device)){};
        for (const auto& [wire, value] : wanted) {
            if (!type.rest || wire->from.kind != Outlet::signal || wire->from.index != 0) continue;
            const double needed = type.rest(constants.data(), value / wire->scale, x.data());
            for (const int reference : references_[device]) constants[reference] = needed;
        }
        const int node = wiring_.turns_with(device);
        solve_roughly(free, static_cast<int>(moving.size() + wanted.size()),
                      [&, &x = x](std::span<double> out) {
                          type.evaluate(constants.data(), x.data(), rates.data(),
                                        signals_[device].data());
                          if (node != ground)
                              subtract_turning(type, guess_.slips[node], x.data(), rates.data());
                          auto row = out.begin();
                          for (const int k : moving) *row++ = rates[k];
                          for (const auto& [wire, value] : wanted) {
                              *row++ = wire->scale * value_at(wire->from) - value;
                          }
                      });
        if (!backward) return;
        for (auto& [constant, value] : inputs) value = constants[constant];
        for (const int reference : references_[device]) {
            block.constants[reference] = constants[reference];
        }
    }

    Circuit& circuit_;
    const SteadyWiring& wiring_;
    Equilibrium& guess_;
    SteadySensors sensors_;
    std::vector<std::vector<double>> signals_;  ///< by device
    std::vector<std::vector<int>> references_;  ///< by device: the constants that are free
};

}  // namespace

bool settle_alone(const BlockType& type, std::vector<double>& constants, int reference,
                  const Outlet& output, double wanted, std::vector<double>& x) {
    if (x.empty()) {
        x.resize(type.states.size());
        if (type.start) type.start(constants.data(), x.data(), true);
    }
    if (type.rest && output == Outlet{Outlet::signal, output.device, 0})
        constants[reference] = type.rest(constants.data(), wanted, x.data());
    std::vector<Freedom> free{{&constants[reference]}};
    std::vector<std::size_t> moving;
    for (std::size_t k = 0; k < x.size(); ++k) {
        if (type.states[k].role == StateRole::kept) continue;
        moving.push_back(k);
        free.push_back({&x[k]});
    }
    std::vector<double> rates(x.size()), signals(type.signals.size()), left(free.size());
    const auto residuals = [&](std::span<double> out) {
        type.evaluate(constants.data(), x.data(), rates.data(), signals.data());
        for (std::size_t k = 0; k < moving.size(); ++k) out[k] = rates[moving[k]];
        out.back() = (output.kind == Outlet::state ? x : signals)[output.index] - wanted;
    };
    solve_roughly(free, static_cast<int>(left.size()), residuals);
    residuals(left);
    return std::ranges::all_of(left, [](double value) { return std::abs(value) < 1e-6; });
}

void guess_blocks(Circuit& circuit, const Topology& topology, const Islands& islands,
                  Equilibrium& guess) {
    if (!circuit.blocks.empty()) BlockGuess(circuit, topology, islands, guess).run();
}

}  // namespace gridwave
