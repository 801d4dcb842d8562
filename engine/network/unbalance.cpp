#include "engine/network/unbalance.hpp"

namespace gridwave {
namespace {

double port_voltage(const Port& port, const Complex* vector, const Complex* zero) {
    double voltage = 0;
    for (const auto& [slot, weight] : port.terms) {
        voltage +=
            weight.vector.real() * vector[slot].real() + weight.vector.imag() * vector[slot].imag();
        if (weight.zero != 0) voltage += weight.zero * zero[slot].real();
    }
    return voltage;
}

void require_regular(const SparseLu<double>& factors) {
    if (factors.singular_column() >= 0) {
        throw SolveError("the equations of the faults and the open poles are singular");
    }
}

/// The unknowns are α, β and zero of each slot, and then the ports' currents.
std::vector<Entry<double>> three_phase_matrix(const Ports& ports, const SequenceNetwork& vector,
                                              const SequenceNetwork& zero,
                                              const Topology& topology) {
    std::vector<Entry<double>> entries;
    for (const auto& [row, column, y] : vector.matrix) add_block(entries, 3 * row, 3 * column, y);
    for (const auto& [row, column, y] : zero.matrix) {
        entries.push_back({3 * row + 2, 3 * column + 2, y.real()});
    }
    const auto axes = [](const ThreePhase& x) {
        return std::array{x.vector.real(), x.vector.imag(), x.zero};
    };
    const int first = 3 * vector.size;
    for (int k = 0; k < ports.count(); ++k) {
        for (const Port::Term& term : ports.list[k].terms) {
            for (int axis = 0; axis < 3; ++axis) {
                entries.push_back({first + k, 3 * term.slot + axis, axes(term.weight)[axis]});
                if (!topology.unknown(term.slot)) continue;
                entries.push_back({3 * term.slot + axis, first + k, axes(term.drawn())[axis]});
            }
        }
        for (int l = 0; l < ports.count(); ++l) {
            entries.push_back({first + k, first + l, -ports.resistance[k * ports.count() + l]});
        }
    }
    return entries;
}

}  // namespace

LowRankCorrection::LowRankCorrection(const Ports& ports, const SequenceNetwork& vector,
                                     const SequenceNetwork* zero, const Topology& topology)
    : length_(vector.voltage_count) {
    const int count = ports.count();
    const std::ptrdiff_t length = length_;
    for (auto& response : responses_) response.resize(count * length);
    std::vector<Entry<double>> impedance;
    for (int k = 0; k < count; ++k) {
        const SequencePointers response{&responses_[0][k * length], &responses_[1][k * length]};
        for (const Port::Term& term : ports.list[k].terms) {
            if (!topology.unknown(term.slot)) continue;
            response[alpha_beta][term.slot] += term.drawn().vector;
            response[zero_sequence][term.slot] += term.drawn().zero;
        }
        network_kernels().solve(vector, response[alpha_beta]);
        if (zero != nullptr) network_kernels().solve(*zero, response[zero_sequence]);
        for (int l = 0; l < count; ++l) {
            impedance.push_back({l, k,
                                 port_voltage(ports.list[l], response[0], response[1]) +
                                     ports.resistance[l * count + k]});
        }
    }
    SparseLu<double> factors(count, impedance);
    require_regular(factors);
    admittance_.resize(impedance.size());
    for (std::size_t k = 0; k < ports.list.size(); ++k) {
        admittance_[k * count + k] = 1;
        factors.solve(std::span(admittance_).subspan(k * count, count));
    }
}

void LowRankCorrection::apply(const Ports& ports, const SequencePointers& x,
                              std::span<double> currents) const {
    const std::ptrdiff_t count = ports.count();
    const std::span<double> voltages = currents.subspan(count);
    for (int k = 0; k < count; ++k) voltages[k] = port_voltage(ports.list[k], x[0], x[1]);
    const auto subtract = [&](Sequence sequence, std::ptrdiff_t k) {
        network_kernels().subtract(currents[k], view_as<double>(&responses_[sequence][k * length_]),
                                   length_, view_as<double>(x[sequence]));
    };
    for (std::ptrdiff_t k = 0; k < count; ++k) {
        double current = 0;
        for (int l = 0; l < count; ++l) current += admittance_[l * count + k] * voltages[l];
        currents[k] = current;
        subtract(alpha_beta, k);
        if (ports.reach_zero_sequence) subtract(zero_sequence, k);
    }
}

GeneralSolver::GeneralSolver(const Ports& ports, const SequenceNetwork& vector,
                             const SequenceNetwork& zero, const Topology& topology)
    : size_(vector.size),
      port_count_(ports.count()),
      factors_(3 * size_ + port_count_, three_phase_matrix(ports, vector, zero, topology)) {
    require_regular(factors_);
}

void GeneralSolver::solve(const SequencePointers& x, std::span<double> currents) const {
    const std::scoped_lock lock(mutex_);
    unknowns_.clear();
    for (int slot = 0; slot < size_; ++slot) {
        unknowns_.insert(unknowns_.end(),
                         {x[0][slot].real(), x[0][slot].imag(), x[1][slot].real()});
    }
    unknowns_.resize(unknowns_.size() + port_count_);
    factors_.solve(unknowns_);
    const double* solved = unknowns_.data();
    for (int slot = 0; slot < size_; ++slot, solved += 3) {
        x[0][slot] = {solved[0], solved[1]};
        x[1][slot] = solved[2];
    }
    std::copy_n(solved, port_count_, currents.begin());
}

}  // namespace gridwave
