#include "components/network/core.hpp"

#include <fmt/format.h>

namespace gridwave {
namespace {

std::array<double, 3> residual_fluxes(const CoreKeys<double>& k) {
    const double b =
        given_or(k.residual_b, given(k.residual_c) ? -k.residual - k.residual_c : -k.residual / 2);
    return {k.residual, b, given_or(k.residual_c, -k.residual - b)};
}

}  // namespace

std::optional<Problem> check_core(const CoreKeys<double>& k, const std::vector<Winding>& group) {
    if (k.present == 0) return std::nullopt;
    if (k.x_air <= 0) {
        return Problem{"core.x_air",
                       "its core's curve falls or is flat beyond the knee; give 'x_air' a value "
                       "above 0, such as twice 'x'"};
    }
    if (k.x_air * k.current >= 1) {
        return Problem{
            "core.x_air",
            fmt::format("its core's curve must flatten at the knee, but 'x_air' is not below "
                        "1/'current' = {:g}; lower one of them. A current of 0.5 % is 0.005",
                        1 / k.current)};
    }
    const auto [a, b, c] = residual_fluxes(k);
    if (std::max({std::abs(a), std::abs(b), std::abs(c)}) > k.knee) {
        return Problem{"core.residual",
                       fmt::format("no core keeps a flux beyond its knee of {:g} pu, and its "
                                   "windings have {:g}, {:g} and {:g}; lower 'residual'",
                                   k.knee, a, b, c)};
    }
    const bool has_a_delta = std::ranges::count(group, Winding::delta, &Winding::shape) > 0;
    if (has_a_delta && std::abs(a + b + c) > 1e-6) {
        return Problem{"core.residual",
                       "a delta makes the three residual fluxes add up to zero; leave one "
                       "of them out"};
    }
    return std::nullopt;
}

int wire_core(Wiring& w, const CoreKeys<double>& k, int terminal, const Winding& winding,
              int neighbour) {
    if (k.present == 0) return terminal;
    int zero_end = terminal;
    // A zigzag's limbs lie between the phases, as a delta's do, but no current circulates in it.
    const bool is_delta = winding.shape == Winding::delta;
    if (!is_delta && !winding.is_grounded_star()) {
        // Only its zero sequence counts. The resistor carries no current, and gives it its place.
        zero_end = w.node();
        w.branch(w.impedance(zero_end, neighbour, 1, 0), {});
    }
    const auto across_windings = [&](const Path& path) {
        Path zero = path;
        zero.from = zero_end;
        return w.branch(path, is_delta ? Path{} : zero);
    };
    // A run shows the core's current in its resistors. In an analysis, so little would be stiff.
    const double least_loss = w.step() > 0 ? 1e-12 : 0;
    const int resistors = across_windings(w.conductance(terminal, std::max(k.loss, least_loss)));
    const int inductors = across_windings(w.susceptance(terminal, -k.current));
    w.element(
        {.branch = resistors,
         .inductor = inductors,
         .curve = KneeCurve::straight(k.knee, (1 / k.x_air - k.current) * w.footprint().rating),
         .turn = winding.shape == Winding::star ? 1 : std::polar(1.0, -30 * degree),
         // Where the ellipse of flux against current crosses zero, if it reaches the knee.
         .remanence = k.knee * k.loss / std::hypot(k.loss, k.current),
         .residual = residual_fluxes(k)});
    return zero_end;
}

}  // namespace gridwave
