#include "engine/network/ports.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

namespace gridwave {
namespace {

using PoleWeights = std::array<double, 3>;
using SparseVector = std::map<std::pair<int, int>, double>;

/// Tells, by Gram–Schmidt, whether each vector is independent of those before it.
class IndependentSet {
public:
    bool add(SparseVector vector) {
        for (const SparseVector& unit : basis_) {
            const double along = dot(unit, vector);
            if (along == 0) continue;
            for (const auto& [key, value] : unit) vector[key] -= along * value;
        }
        const double length = std::sqrt(dot(vector, vector));
        if (length < 1e-9) return false;
        for (auto& entry : vector) entry.second /= length;
        basis_.push_back(std::move(vector));
        return true;
    }

private:
    static double dot(const SparseVector& a, const SparseVector& b) {
        double sum = 0;
        for (const auto& [key, value] : a) {
            if (const auto other = b.find(key); other != b.end()) sum += value * other->second;
        }
        return sum;
    }

    std::vector<SparseVector> basis_;
};

/// The currents that a switch's closed poles can carry. A fault that is clear of ground carries
/// only those that return through its first pole.
std::vector<PoleWeights> pole_currents(const Switch& s) {
    std::vector<PoleWeights> currents;
    if (s.to != ground && s.closed == all_phases) return currents;
    const bool returns = s.to == ground && !s.r_ground;
    int first = -1;
    for (int pole = 0; pole < 3; ++pole) {
        if ((s.closed >> pole & 1U) == 0) continue;
        if (returns && first < 0) {
            first = pole;
            continue;
        }
        currents.emplace_back()[pole] = 1;
        if (returns) currents.back()[first] = -1;
    }
    return currents;
}

double sum_of(const PoleWeights& poles) { return poles[0] + poles[1] + poles[2]; }

Port port_through(const Switch& s, int index, const PoleWeights& poles, const Topology& topology) {
    ThreePhase weight{0, sum_of(poles)};
    for (int pole = 0; pole < 3; ++pole) weight.vector += poles[pole] * phase_axes[pole];
    Port port{{{topology.slot(s.from), weight}}, index};
    if (s.to != ground) port.terms.push_back({topology.slot(s.to), {-weight.vector, -weight.zero}});
    return port;
}

/// A vector that is a combination of earlier ports' exactly when the port's equation repeats
/// theirs.
SparseVector signature(const Port& port, const Switch& s, const PoleWeights& poles,
                       const Topology& topology, bool with_driven_slots) {
    SparseVector vector;
    for (const auto& [slot, weight] : port.terms) {
        if (!with_driven_slots && !topology.unknown(slot)) continue;
        vector[{slot, 0}] += weight.vector.real();
        vector[{slot, 1}] += weight.vector.imag();
        vector[{slot, 2}] += weight.zero;
    }
    const int own = -1 - port.switch_index;
    for (int pole = 0; pole < 3 && s.r > 0; ++pole) vector[{own, pole}] = poles[pole];
    if (s.r_ground.value_or(0) > 0) vector[{own, 3}] = sum_of(poles);
    return vector;
}

/// A floating part that a port ties to something must lose its pin, axis by axis. The release is a
/// port whose negative resistance cancels the pin.
std::vector<Port> pin_releases(const std::vector<Port>& ports, const Topology& topology) {
    std::map<std::array<int, 3>, SparseVector> effects;  // by sequence, part and axis
    for (int k = 0; k < std::ssize(ports); ++k) {
        for (const auto& [slot, weight] : ports[k].terms) {
            for (const Sequence sequence : {alpha_beta, zero_sequence}) {
                const FloatingParts& floating = topology.floating(sequence);
                const int part = floating.part[slot];
                if (part < 0) continue;
                const Complex seen = (sequence == alpha_beta ? weight.vector : weight.zero) *
                                     conj(floating.shape[slot]);
                effects[{sequence, part, 0}][{k, 0}] += seen.real();
                effects[{sequence, part, 1}][{k, 0}] += seen.imag();
            }
        }
    }
    IndependentSet determined;
    std::vector<Port> releases;
    for (const auto& [key, effect] : effects) {
        if (!determined.add(effect)) continue;
        const auto sequence = static_cast<Sequence>(key[0]);
        const ThreePhase axis = sequence == zero_sequence
                                    ? ThreePhase{0, 1}
                                    : ThreePhase{Complex(1 - key[2], key[2]), 0};
        releases.push_back({{{topology.floating(sequence).pins[key[1]], axis}}});
    }
    return releases;
}

}  // namespace

Ports::Ports(const Circuit& circuit, const Topology& topology) {
    std::vector<PoleWeights> weights;
    IndependentSet equations, solvable;
    for (int index = 0; index < std::ssize(circuit.switches); ++index) {
        const Switch& s = circuit.switches[index];
        for (const PoleWeights& poles : pole_currents(s)) {
            Port port = port_through(s, index, poles, topology);
            // Of ideal poles in parallel, the first takes all the current.
            if (!equations.add(signature(port, s, poles, topology, true))) continue;
            if (!solvable.add(signature(port, s, poles, topology, false))) {
                const Owner& owner = circuit.owners[s.owner];
                throw InputError(owner.where,
                                 fmt::format("{} shorts an ideal source; give the fault or the "
                                             "source an impedance",
                                             owner.name));
            }
            list.push_back(std::move(port));
            weights.push_back(poles);
        }
    }
    for (Port& release : pin_releases(list, topology)) list.push_back(std::move(release));

    const std::size_t size = list.size();
    resistance.resize(size * size);
    for (std::size_t k = 0; k < size; ++k) {
        const Port::Term& term = list[k].terms.front();
        reach_zero_sequence = reach_zero_sequence || term.weight.zero != 0;
        if (list[k].switch_index < 0) {
            resistance[k * size + k] =
                -(abs(term.drawn().vector) + term.drawn().zero) / pin_conductance;
            continue;
        }
        const Switch& s = circuit.switches[list[k].switch_index];
        for (std::size_t l = 0; l < weights.size(); ++l) {
            if (list[l].switch_index != list[k].switch_index) continue;
            resistance[k * size + l] =
                s.r * std::inner_product(weights[k].begin(), weights[k].end(), weights[l].begin(),
                                         0.0) +
                s.r_ground.value_or(0) * sum_of(weights[k]) * sum_of(weights[l]);
        }
    }
}

}  // namespace gridwave
