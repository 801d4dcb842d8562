#include <algorithm>

#include "engine/network/network.hpp"

// The currents of the elements that are beyond their knees. With A their coupling through the
// linear network, Newton's method solves y + A·i(y) = open.

namespace gridwave {
namespace {

/// Gaussian elimination in place. The last column is the right-hand side, and then the solution.
void solve_dense(std::span<double> matrix, std::size_t count) {
    const auto row = [&](std::size_t k) { return matrix.subspan(k * (count + 1), count + 1); };
    for (std::size_t k = 0; k < count; ++k) {
        std::size_t pivot = k;
        for (std::size_t l = k + 1; l < count; ++l) {
            if (std::abs(row(l)[k]) > std::abs(row(pivot)[k])) pivot = l;
        }
        if (pivot != k) std::ranges::swap_ranges(row(k), row(pivot));
        for (std::size_t l = k + 1; l < count; ++l) {
            const double factor = row(l)[k] / row(k)[k];
            for (std::size_t m = k; m <= count; ++m) row(l)[m] -= factor * row(k)[m];
        }
    }
    for (std::size_t k = count; k-- > 0;) {
        for (std::size_t m = k + 1; m < count; ++m) row(k)[count] -= row(k)[m] * row(m)[count];
        row(k)[count] /= row(k)[k];
    }
}

/// Replaces a matrix, laid out as for `solve_dense`, by its LU factors with the pivots inverted.
/// It is that of a passive network, so no pivot is small.
void factorise_dense(std::span<double> matrix, std::size_t count) {
    const auto row = [&](std::size_t k) { return &matrix[k * (count + 1)]; };
    for (std::size_t k = 0; k < count; ++k) {
        const double inverse = row(k)[k] = 1 / row(k)[k];
        for (std::size_t l = k + 1; l < count; ++l) {
            const double factor = row(l)[k] *= inverse;
            for (std::size_t m = k + 1; m < count; ++m) row(l)[m] -= factor * row(k)[m];
        }
    }
}

/// Solves at once for cores' parts that all end on the straight lines that their open fluxes point
/// to, and returns whether they do. `factors` are made if they are empty.
template <class Conductor>
bool meet_lines(std::span<Conductor> conductors, std::span<const double> coupling,
                std::span<const ElementTap> taps, std::vector<double>& factors) {
    const std::size_t count = conductors.size();
    const auto curve = [&](std::size_t k) -> const KneeCurve& {
        return taps[conductors[k].index.element].curve;
    };
    const auto row = [&](std::size_t k) { return &factors[k * (count + 1)]; };
    if (factors.empty()) {
        for (std::size_t k = 0; k < count; ++k) {
            if (!(curve(k).slope > 0)) return false;
        }
        factors.resize(count * (count + 1));
        for (std::size_t k = 0; k < count; ++k) {
            for (std::size_t l = 0; l < count; ++l)
                row(k)[l] = coupling[k * count + l] * curve(l).slope;
            row(k)[k] += 1;
        }
        factorise_dense(factors, count);
    }
    // The unknowns, in the last column, are the distances beyond the knees.
    for (std::size_t k = 0; k < count; ++k) {
        double beyond = conductors[k].open - std::copysign(curve(k).knee, conductors[k].open);
        for (std::size_t l = 0; l < k; ++l) beyond -= row(k)[l] * row(l)[count];
        row(k)[count] = beyond;
    }
    for (std::size_t k = count; k-- > 0;) {
        double beyond = row(k)[count];
        for (std::size_t l = count - 1; l > k; --l) beyond -= row(k)[l] * row(l)[count];
        row(k)[count] = beyond *= row(k)[k];
        const double knee = std::copysign(curve(k).knee, conductors[k].open),
                     slope = curve(k).slope;
        if (!(beyond * knee > 0)) return false;
        conductors[k].point = {knee + beyond, slope * beyond, slope};
    }
    return true;
}

/// What a unit of one part's current draws.
ThreePhase drawn_by(const ElementTap& tap, int phase) {
    return {tap.axes[phase] * (2.0 / 3), tap.has_zero_sequence ? 1.0 / 3 : 0};
}

template <class Voltages>
[[gnu::always_inline]] inline double voltage_across(const ElementTap& tap, int phase,
                                                    const std::array<Voltages, 2>& v) {
    const auto in = [&](Sequence s) { return v[s][tap.places[s].from] - v[s][tap.places[s].to]; };
    return ThreePhase{in(alpha_beta), in(zero_sequence).real()}.along(tap.axes[phase]);
}

/// What is left a step later of voltages that a pulse of current has made in a network at rest.
std::array<LaneVector<Complex>, 2> echo_of(const std::array<std::vector<Complex>, 2>& voltages,
                                           const Solution& solution) {
    std::array<LaneVector<Complex>, 2> echo;
    for (const Sequence s : {alpha_beta, zero_sequence}) {
        const SequenceNetwork& network = s == alpha_beta ? solution.d.vector : *solution.d.zero;
        SequenceState state;
        state.before.assign(voltages[s].begin(), voltages[s].end());
        state.now.resize(voltages[s].size());
        state.histories.resize(network.history_count);
        state.inject_halves(network, true);
        for (const int slot : network.driven_slots) state.now[slot] = 0;
        echo[s] = std::move(state.now);
    }
    std::vector<double> port_currents(solution.port_currents.size());
    solution.d.solve({echo[0].data(), echo[1].data()}, port_currents);
    return echo;
}

}  // namespace

void Elements::conduct(const Solution& solution) {
    // Most steps have the conductors of the last one, and so its coupling too.
    const bool carry_on =
        !conductors_.empty() && std::ranges::all_of(conductors_, [&](const Conductor& each) {
            return each.applied != 0 && part(each.index).response;
        });
    if (carry_on) {
        for (Conductor& conductor : conductors_) {
            part(conductor.index).conducting = true;
            conductor.open = value(solution, conductor.index.element, conductor.index.phase);
            conductor.applied = 0;
        }
        iterate(solution.d.elements);
        apply(solution);
    } else {
        conductors_.clear();
    }
    // One part's current may take another beyond its knee.
    while (find_conductors(solution)) {
        couple_conductors(solution);
        iterate(solution.d.elements);
        apply(solution);
    }
    show_currents(solution);
}

void Elements::couple_conductors(const Solution& solution) {
    const Discretisation& d = solution.d;
    const auto respond = [&](const ElementTap& tap, int phase) {
        auto response = std::make_shared<Response>();
        const ThreePhase drawn = drawn_by(tap, phase);
        for (const Sequence s : {alpha_beta, zero_sequence}) {
            std::vector<Complex>& x = response->voltages[s];
            x.resize(d.vector.voltage_count);
            const auto draw = [&](std::uint32_t slot, double sign) {
                if (!d.configuration->topology.unknown(static_cast<int>(slot))) return;
                x[slot] += sign * (s == alpha_beta ? drawn.vector : drawn.zero);
            };
            draw(tap.places[s].from, 1);
            draw(tap.places[s].to, -1);
        }
        response->port_currents.resize(solution.port_currents.size());
        d.solve({response->voltages[0].data(), response->voltages[1].data()},
                response->port_currents);
        return response;
    };
    for (const Conductor& conductor : conductors_) {
        Part& each = part(conductor.index);
        if (each.response) continue;
        const ElementTap& tap = d.elements[conductor.index.element];
        each.response = respond(tap, conductor.index.phase);
        each.impedance = voltage_across(tap, conductor.index.phase, each.response->voltages);
        // The echo is −2 times the pulse's voltage at an inductor, 0 at a resistor and 2 at a
        // capacitor.
        each.rings = d.rule.memory > 0 &&
                     voltage_across(tap, conductor.index.phase,
                                    echo_of(each.response->voltages, solution)) < -each.impedance;
    }
    jacobian_.clear();
    coupling_.resize(conductors_.size() * conductors_.size());
    auto entry = coupling_.begin();
    for (Conductor& conductor : conductors_) {
        const auto [element, phase] = conductor.index;
        const ElementTap& tap = d.elements[element];
        double open = value(solution, element, phase);
        for (const Conductor& other : conductors_) {
            *entry = tap.gain * voltage_across(tap, phase, part(other.index).response->voltages);
            open += *entry++ * other.applied;
        }
        conductor.open = open;
    }
}

/// Between calls, `jacobian_` is empty or has the factors that `meet_lines` made for this coupling.
void Elements::iterate(const std::vector<ElementTap>& taps) {
    if (meet_lines(std::span(conductors_), coupling_, taps, jacobian_)) return;
    constexpr int most_iterations = 200;
    constexpr double tolerance = 1e-10;
    const std::size_t count = conductors_.size();
    const auto curve = [&](const Conductor& c) -> const KneeCurve& {
        return taps[c.index.element].curve;
    };
    const auto own = [&](std::size_t k) { return coupling_[k * count + k]; };
    for (std::size_t k = 0; k < count; ++k) {
        conductors_[k].point = curve(conductors_[k]).on_load_line(conductors_[k].open, own(k));
    }
    jacobian_.resize(count * (count + 1));
    for (int iteration = 0;; ++iteration) {
        int unsettled = -1;
        for (std::size_t k = 0; k < count; ++k) {
            const Conductor& conductor = conductors_[k];
            double* row = &jacobian_[k * (count + 1)];
            double gap = conductor.open - conductor.point.y, size = 1;
            for (std::size_t l = 0; l < count; ++l) {
                const KneeCurve::Point& other = conductors_[l].point;
                gap -= coupling_[k * count + l] * other.current;
                row[l] = coupling_[k * count + l] * other.slope;
                // Behind a great impedance, the last bit of y is worth this much.
                size += 1e-4 * std::abs(row[l] * other.y);
            }
            row[k] += 1;
            row[count] = gap;
            if (!(std::abs(gap) < tolerance * size)) unsettled = conductor.index.element;
        }
        if (unsettled < 0) break;
        if (iteration == most_iterations) {
            if (failed_ < 0) failed_ = unsettled;
            break;
        }
        solve_dense(jacobian_, count);
        // A steep curve is met along each part's own load line, since its tangent would overshoot.
        for (std::size_t k = 0; k < count; ++k) {
            KneeCurve::Point& point = conductors_[k].point;
            const KneeCurve& its = curve(conductors_[k]);
            const double move = jacobian_[k * (count + 1) + count];
            const double y = point.y + move, current = point.current + point.slope * move;
            point = current * point.current < 0
                        ? KneeCurve::Point{std::clamp(y, -its.knee, its.knee)}
                        : its.on_load_line(y + own(k) * current, own(k));
        }
    }
    jacobian_.clear();
}

void Elements::apply(const Solution& solution) {
    const auto subtract = network_kernels().subtract;
    for (Conductor& conductor : conductors_) {
        const double amount = conductor.point.current - conductor.applied;
        if (amount == 0) continue;
        conductor.applied = conductor.point.current;
        const Response& response = *part(conductor.index).response;
        for (const Sequence s : {alpha_beta, zero_sequence}) {
            subtract(amount, view_as<double>(response.voltages[s].data()),
                     solution.d.vector.voltage_count, view_as<double>(solution.voltages[s]));
        }
        for (std::size_t k = 0; k < response.port_currents.size(); ++k) {
            solution.port_currents[k] -= amount * response.port_currents[k];
        }
    }
}

/// Each element's resistors show its current, so that probes need not know of it.
void Elements::show_currents(const Solution& solution) {
    const auto shown = [&](int element, Sequence s) -> Complex& {
        return solution.histories[s][solution.d.elements[element].places[s].excess];
    };
    for (const PartIndex index : recent_) {
        Part& each = part(index);
        each.currents[0] = each.power = 0;
        each.conducting = false;
        shown(index.element, alpha_beta) = shown(index.element, zero_sequence) = 0;
    }
    for (const auto& [index, point, open, current] : conductors_) {
        const ThreePhase drawn = drawn_by(solution.d.elements[index.element], index.phase);
        shown(index.element, alpha_beta) += current * drawn.vector;
        shown(index.element, zero_sequence) += current * drawn.zero;
        part(index).currents[0] = current;
        part(index).power = 2.0 / 3 * point.y * current;
    }
}

}  // namespace gridwave
