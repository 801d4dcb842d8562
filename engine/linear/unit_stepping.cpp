#include "engine/linear/unit_stepping.hpp"

#include <algorithm>

#include "engine/linear/spectrum.hpp"
#include "engine/steady/newton.hpp"

namespace gridwave {
namespace {

/// No limit is near at this current (pu).
constexpr double light_load = 0.1;
/// A capacitor on a stiff bus would hide its voltage loop, so it gets this much grid (pu).
constexpr Complex typical_grid{0.02, 0.2};
/// Errors in a mode that hardly decays count over this many radians of the base frequency.
constexpr double judged_angle = 2 * two_pi;

/// A unit's equations with those of its filter, on its rating and in the base frequency's frame.
class UnitOnStiffBus {
public:
    UnitOnStiffBus(const Circuit& circuit, const Unit& unit)
        : type_(*unit.type),
          constants_(unit.constants),
          omega_(circuit.omega()),
          capacitance_(circuit.capacitance(unit)),
          senses_far_node_(unit.sensed == circuit.far_node(unit)) {
        for (auto k = circuit.branches.begin() + unit.branch;
             k != circuit.branches.end() && k->owner == unit.owner; ++k) {
            const Path& path = k->paths[alpha_beta];
            if (path.to == ground) continue;
            (path.from == unit.driven || capacitance_ == 0 ? inner_ : outer_) +=
                unit.rating * Complex{path.r, omega_ * path.l};
        }
        senses_far_node_ = capacitance_ > 0 && (senses_far_node_ || outer_ == 0.0);
        if (outer_.imag() == 0) outer_ += typical_grid;
    }

    std::vector<double> settle() {
        std::vector<double> z(type_.states.size());
        const Terminal terminal{.u = 1, .i = light_load, .sensed = 1, .dispatched = true};
        const Interior interior = type_.settle(constants_.data(), terminal, z.data());
        type_.derive(constants_.data());
        const auto append = [&](Complex value) { z.insert(z.end(), {value.real(), value.imag()}); };
        append(interior.i);
        if (capacitance_ > 0) {
            append(interior.u);
            append(terminal.i);
        }
        append(interior.emf * std::polar(1.0, -z[0]));
        return z;
    }

    void evaluate(std::span<const double> z, std::span<double> out) const {
        const std::size_t first = type_.states.size(), last = z.size() - 2;
        const auto get = [&](std::size_t k) { return Complex{z[k], z[k + 1]}; };
        const auto put = [&](std::size_t k, Complex value) {
            out[k] = value.real();
            out[k + 1] = value.imag();
        };
        const auto current_rate = [&](Complex impedance, Complex voltage, Complex current) {
            return omega_ * (voltage - impedance * current) / impedance.imag();
        };
        const Complex i = get(first);
        const Complex far = capacitance_ > 0 ? get(first + 2) : 1;
        const Complex i_out = capacitance_ > 0 ? get(first + 4) : i;
        put(first, current_rate(inner_, get(last) * std::polar(1.0, z[0]) - far, i));
        if (capacitance_ > 0) {
            put(first + 2, (i - i_out) / capacitance_ - Complex{0, omega_} * far);
            put(first + 4, current_rate(outer_, far - 1.0, i_out));
        }
        std::vector<double> signals(type_.signals.size());
        put(last, type_
                      .evaluate(constants_.data(), z.data(), {senses_far_node_ ? far : 1, i, i_out},
                                out.data(), signals.data())
                      .own);
    }

private:
    const UnitType& type_;
    std::vector<double> constants_;
    double omega_, capacitance_;
    bool senses_far_node_;
    Complex inner_, outer_;
};

std::vector<Complex> eigenvalues_of(std::vector<double> square_matrix) {
    const auto size = static_cast<int>(std::lround(std::sqrt(square_matrix.size())));
    const Spectrum spectrum(size, std::move(square_matrix), false);
    std::vector<Complex> values;
    values.reserve(size);
    for (int k = 0; k < size; ++k) values.push_back(spectrum.eigenvalue(k));
    return values;
}

/// How far the powers of two numbers come apart, up to the power `steps`.
double widest_gap(Complex right, Complex wrong, double steps) {
    double widest = 0;
    for (double done = 1; done <= steps; done *= 2, right *= right, wrong *= wrong) {
        widest = std::max(widest, abs(right - wrong) / std::max(abs(right), 1.0));
    }
    return std::min(widest, 1.0);
}

}  // namespace

UnitStepping::UnitStepping(const Circuit& circuit, const Unit& unit) : omega_(circuit.omega()) {
    UnitOnStiffBus model(circuit, unit);
    LocalEquations equations;
    for (const double value : model.settle()) {
        equations.rows.push_back(size_);
        equations.take(size_++, value);
    }
    first_of_filter_ = static_cast<int>(unit.type->states.size());
    first_of_voltage_ = size_ - 2;
    Linearised system{std::vector<double>(size_)};
    equations.add_to(system, [&](auto z, auto out) { model.evaluate(z, out); });
    slopes_.resize(system.residuals.size() * size_);
    for (const auto& [row, column, value] : system.jacobian) {
        // Rounding lets units be equal whose ratings differ.
        const auto rounded = static_cast<float>(value);
        if (std::isfinite(rounded) && std::abs(value) > 1e-5)
            slopes_[column * size_ + row] = rounded;
    }
}

std::vector<double> UnitStepping::continuous_matrix() const {
    const int e = first_of_voltage_;
    std::vector<double> matrix;
    for (int column = 0; column < e; ++column) {
        for (int row = 0; row < e; ++row) {
            matrix.push_back(slope(row, column) + slope(row, e) * slope(e, column) +
                             slope(row, e + 1) * slope(e + 1, column));
        }
    }
    return matrix;
}

/// What one step does to the variables, and to the equations' results of the step before.
std::vector<double> UnitStepping::step_matrix(double step) const {
    const auto in_filter = [&](int k) { return k >= first_of_filter_ && k < first_of_voltage_; };
    std::vector<Entry<double>> implicit;
    for (int row = 0; row < size_; ++row) {
        implicit.push_back({row, row, 1});
        for (int column = 0; column < size_ && in_filter(row); ++column) {
            implicit.push_back({row, column, -step / 2 * slope(row, column)});
        }
    }
    SparseLu<double> factors(size_, implicit);
    std::vector<double> matrix;
    for (int column = 0; column < 2 * size_; ++column) {
        std::vector<double> next(2UL * size_);
        for (int row = 0; row < size_; ++row) {
            const double value = row == column ? 1 : 0, before = row + size_ == column ? 1 : 0;
            const double now = next[row + size_] = column < size_ ? slope(row, column) : 0;
            if (row < first_of_filter_) {
                next[row] = value + step * (1.5 * now - 0.5 * before);
            } else {
                next[row] = in_filter(row) ? value + step / 2 * now : 2 * now - before;
            }
        }
        factors.solve(std::span(next).first(size_));
        matrix.insert(matrix.end(), next.begin(), next.end());
    }
    return matrix;
}

UnitStepping::Error UnitStepping::error_at(double step) const {
    const std::vector<Complex> modes = eigenvalues_of(continuous_matrix());
    const double fastest = abs(std::ranges::max(modes, {}, [](Complex s) { return abs(s); }));
    const std::vector<Complex> stepped = eigenvalues_of(step_matrix(step));
    const double steps = std::max(judged_angle / (omega_ * step), 1.0);
    // The trapezoidal rule is the yardstick, since its own error is that of a resonance.
    const auto trapezoidal = [&](Complex s) { return (2.0 + s * step) / (2.0 - s * step); };
    Error worst;
    double true_growth = 1;
    for (const Complex mode : modes) {
        const Complex right = trapezoidal(mode);
        const Complex nearest =
            std::ranges::min(stepped, {}, [&](Complex z) { return norm(z - right); });
        const double share = widest_gap(right, nearest, steps);
        if (share > worst.share) worst = {share, abs(mode)};
        true_growth = std::max(true_growth, abs(right));
    }
    // The rule's memory adds modes of its own, which are harmless only if they fade at once.
    for (const Complex z : stepped) {
        const double lingering = square(norm(z));
        const auto is_near = [&](Complex s) { return abs(trapezoidal(s) - z) < 0.5; };
        if (lingering > worst.share && std::ranges::none_of(modes, is_near)) {
            worst = {std::min(lingering, 1.0), fastest};
        }
    }
    const double growth = abs(std::ranges::max(stepped, {}, [](Complex z) { return norm(z); }));
    if (steps * std::log(growth / true_growth) > 1) return {1, fastest};
    return worst;
}

}  // namespace gridwave
