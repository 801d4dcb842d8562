#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>

#include <chrono>

#include "networks/analysis/locus.hpp"
#include "networks/analysis/response.hpp"
#include "networks/analysis/state_space.hpp"
#include "networks/case/units.hpp"
#include "networks/run/flow.hpp"
#include "tools/python/bindings/bindings.hpp"

namespace gridwave::python {
namespace {

/// Lets Ctrl-C end a long analysis. Taking the GIL can be slow, so it looks only now and then.
Progress heeding_signals() {
    return [looked = std::chrono::steady_clock::now()](double /*share*/) mutable {
        if (std::chrono::steady_clock::now() - looked < std::chrono::milliseconds(50)) return;
        if (!no_signal_handler_raised()) throw StoppedBySignal{};
        looked = std::chrono::steady_clock::now();
    };
}

std::optional<double> checked_time(std::optional<double> at) {
    if (!at) return std::nullopt;
    return parse_time(yaml_number(*at), "at");
}

nb::dict to_dict(const std::vector<std::pair<std::string, double>>& values) {
    nb::dict dict;
    for (const auto& [name, value] : values) dict[to_text(name)] = value;
    return dict;
}

nb::tuple flow_of(const v1::Case& given) {
    const Case& source = *v1::Access::checked(given);
    const Flow flow = compute([&] { return solve_flow(source); });
    nb::dict buses;
    for (std::size_t k = 0; k < flow.buses.size(); ++k) {
        const auto& [v, angle, frequency, kv] = flow.buses[k];
        buses[to_text(source.buses[k].name)] = nb::make_tuple(v, angle, frequency, kv);
    }
    nb::dict units;
    for (const Flow::OfUnit& unit : flow.units) {
        units[to_text(source.components[unit.component].name)] =
            nb::make_tuple(unit.power.real(), unit.power.imag(), to_dict(unit.signals),
                           to_dict(unit.references), unit.mva().real(), unit.mva().imag());
    }
    const auto ends_of = [&](const std::vector<Flow::OfPassive>& passives) {
        nb::dict all;
        for (const Flow::OfPassive& passive : passives) {
            nb::list ends;
            for (const auto& [bus, power] : passive.ends)
                ends.append(
                    nb::make_tuple(to_text(source.buses[bus].name), power.real(), power.imag()));
            all[to_text(source.components[passive.component].name)] = ends;
        }
        return all;
    };
    std::vector<std::string> warnings;
    for (const Finding& finding : flow.findings) warnings.push_back(finding.text);
    return nb::make_tuple(buses, units, ends_of(flow.branches), ends_of(flow.loads),
                          to_texts(warnings));
}

nb::tuple state_space_of(const v1::Case& given, const std::vector<std::string>& inputs,
                         const std::vector<std::string>& outputs, std::optional<double> at) {
    StateSpace model = compute([&] {
        return find_state_space(*v1::Access::checked(given), inputs, outputs, checked_time(at));
    });
    nb::list matrices;
    for (auto* matrix : {&model.a, &model.b, &model.c, &model.d, &model.e})
        matrices.append(to_array(std::move(*matrix)));
    return nb::make_tuple(matrices, to_texts(model.states), to_texts(model.inputs),
                          to_texts(model.outputs));
}

nb::tuple to_tuple(const Modes& found) {
    const nb::list states = to_texts(found.states);
    std::vector<Complex> eigenvalues;
    std::vector<double> frequencies, damping;
    nb::list participation;
    for (const Mode& mode : found.modes) {
        eigenvalues.push_back(mode.eigenvalue);
        frequencies.push_back(mode.frequency());
        damping.push_back(mode.damping());
        nb::dict shares;
        for (const auto& [state, share] : mode.participation) shares[states[state]] = share;
        participation.append(shares);
    }
    return nb::make_tuple(to_array(std::move(eigenvalues)), to_array(std::move(frequencies)),
                          to_array(std::move(damping)), participation, states, found.stable());
}

nb::tuple modes_of(const v1::Case& given, std::optional<double> at) {
    const Case& source = *v1::Access::checked(given);
    return to_tuple(compute([&] { return find_modes(source, checked_time(at)); }));
}

nb::tuple locus_of(const v1::Case& given, const std::vector<std::string>& parameters,
                   const std::vector<double>& values, std::optional<double> at) {
    const Case& source = *v1::Access::checked(given);
    const Locus locus = compute_until_signal([&] {
        if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
            throw InputError("the values of a root locus must be finite");
        }
        return find_locus(source, parameters, values, checked_time(at), heeding_signals());
    });
    nb::dict points;
    for (const auto& [value, modes] : locus.points) points[nb::float_(value)] = to_tuple(modes);
    nb::list limits;
    for (const Locus::Limit& limit : locus.limits) {
        limits.append(nb::make_tuple(limit.value, limit.eigenvalue, limit.stable_below,
                                     limit.loses_equilibrium));
    }
    return nb::make_tuple(points, limits, locus.without_equilibrium);
}

nb::dict response_of(const v1::Case& given, std::vector<double> frequencies,
                     std::vector<std::string> inputs, std::vector<std::string> outputs,
                     std::string admittance, std::vector<std::string> without,
                     std::optional<double> at, bool scan, double amplitude) {
    std::vector<Response> responses = compute_until_signal([&] {
        const ResponseRequest request{.inputs = std::move(inputs),
                                      .outputs = std::move(outputs),
                                      .admittance = std::move(admittance),
                                      .without = std::move(without),
                                      .frequencies = std::move(frequencies),
                                      .at = checked_time(at),
                                      .scan = scan,
                                      .amplitude = amplitude};
        return find_response(*v1::Access::checked(given), request, heeding_signals());
    });
    nb::dict gains;
    for (Response& response : responses) {
        if (response.scanned != scan) continue;
        gains[nb::make_tuple(to_text(response.input), to_text(response.output))] =
            to_array(std::move(response.values));
    }
    return gains;
}

}  // namespace

void bind_analysis(nb::module_& module) {
    module.def("flow", flow_of);
    module.def("approximations", [](const v1::Case& given) {
        return to_texts(approximations(*v1::Access::checked(given)));
    });
    module.def("state_space", state_space_of, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    module.def("modes", modes_of, nb::arg(), nb::arg().none());
    module.def("root_locus", locus_of, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    module.def("response", response_of, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
}

}  // namespace gridwave::python
