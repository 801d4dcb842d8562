#pragma once

#include "components/declare.hpp"
#include "components/model_kernels.hpp"
#include "components/wiring.hpp"
#include "engine/instruction_sets.hpp"

// What all generating units share, and the glue from a model's declarations to the engine.

namespace gridwave {

template <class T>
struct UnitKeys {
    T bus = bus_key("bus", "where it is connected");
    T rating = rating_key;
    T closed = closed_key;
    T dispatch_p = fixed_key("dispatch.p", Kind::active_power, absent, any_value,
                             "active power into its bus at the start; goes with `v` or `q`");
    T dispatch_q = fixed_key("dispatch.q", Kind::reactive_power, absent, any_value,
                             "reactive power into its bus at the start");
    T dispatch_v =
        fixed_key("dispatch.v", Kind::voltage, absent, positive, "voltage of its bus at the start");
    T dispatch_angle =
        fixed_key("dispatch.angle", Kind::angle, absent, any_value,
                  "angle of its bus at the start; with `v`, it makes this the slack unit");
};

template <class T>
struct NeutralKeys {
    T grounded = Key{"neutral", Kind::group, 0, any_value, "grounds its star point"};
    T r = Key{"neutral.r", Kind::resistance, 0, not_negative, "grounding resistance"};
    T x = Key{"neutral.x", Kind::reactance, 0, not_negative, "grounding reactance"};
};

/// The first of a model's derived constants.
template <class T>
struct Nominal {
    T omega;
    T per_omega;
};

template <class T>
struct UnitSignals {
    T p = Named{"p", "pu", "instantaneous active power, outward"};
    T q = Named{"q", "pu", "instantaneous reactive power, outward"};
    T v = Named{"v", "pu", "magnitude of the voltage's space vector"};
    T f = Named{"f", "Hz", "its internal frequency"};
    T i = Named{"i", "pu", "magnitude of the current's space vector"};

    void meter(const Phasor<T>& voltage, const Phasor<T>& current, const T& omega) {
        const Phasor<T> power = voltage * conj(current);
        p = power.re;
        q = power.im;
        v = abs(voltage);
        f = omega * (1 / two_pi);
        i = abs(current);
    }
};

std::optional<Problem> check_dispatch(const UnitKeys<double>& keys);
Dispatch dispatch_of(const UnitKeys<double>& keys);
/// The zero-sequence path of a winding r + jx whose star point is grounded as `neutral` says.
Path neutral_path(const NeutralKeys<double>& neutral, Wiring& wiring, int from, int to, double r,
                  double x);
/// Lists the signals of every unit, then the model's own and its states.
void list_unit_quantities(ComponentType& type, const std::vector<Quantity>& signals,
                          const std::vector<Quantity>& states);
void name_unit_quantities(UnitType& type, const std::vector<Quantity>& signals,
                          const std::vector<Quantity>& states);

template <class Model>
UnitType declare_unit_type() {
    using Constants = typename Model::template Constants<double>;
    using States = typename Model::template States<double>;
    using Signals = typename Model::template Signals<double>;
    UnitType type;
    type.constant_count = sizeof(Constants) / sizeof(double);
    name_unit_quantities(type, rows_of<Quantity, Model::template Signals>(),
                         rows_of<Quantity, Model::template States>());
    type.equations = [](const double* k, const double* x, const Measured<double>& measured,
                        double* rates, double* signals) {
        return to_complex(Model::equations(*view_as<Constants>(k), *view_as<States>(x), measured,
                                           *view_as<States>(rates), *view_as<Signals>(signals)));
    };
    if constexpr (requires { Model::frame; }) type.frame = Model::frame;
    type.step = fastest<StepUnits<Model>>();
    if constexpr (Steep<Model>) type.foresee = fastest<ForeseeUnits<Model>>();
    constexpr bool takes_inputs = requires(Constants k) { Model::take_inputs(k); };
    if constexpr (takes_inputs) {
        type.take_inputs = [](double* k) { Model::take_inputs(*view_as<Constants>(k)); };
        type.take_inputs_in_lanes = fastest<TakeInputs<Model>>();
    }
    type.trace = [](const Traced* constants, Traced* signals) {
        auto k = *view_as<typename Model::template Constants<Traced>>(constants);
        if constexpr (takes_inputs) Model::take_inputs(k);
        auto x = varying<typename Model::template States<Traced>>(), rates = x;
        Model::equations(k, x, varying<Measured<Traced>>(), rates,
                         *view_as<typename Model::template Signals<Traced>>(signals));
    };
    type.derive = [](double* k) { Model::derive(*view_as<Constants>(k)); };
    type.behaviour = [](const double* k) { return Model::behaviour(*view_as<Constants>(k)); };
    type.settle = [](double* k, const Terminal& terminal, double* x) {
        *view_as<States>(x) = {};
        return Model::settle(*view_as<Constants>(k), terminal, *view_as<States>(x));
    };
    if constexpr (requires { &Model::out_of_reach; }) {
        type.out_of_reach = [](const double* k, const Terminal& t) {
            const Complex power = t.u * conj(t.i);
            const auto problem =
                Model::out_of_reach(*view_as<Constants>(k), {power.real(), power.imag(), abs(t.u)});
            return problem ? problem->message : std::string();
        };
    }
    type.rest = []([[maybe_unused]] const double* k, [[maybe_unused]] Complex sensed, double* x) {
        *view_as<States>(x) = {};
        if constexpr (requires { &Model::rest; }) {
            Model::rest(*view_as<Constants>(k), sensed, *view_as<States>(x));
        }
    };
    return type;
}

/// The ComponentType of a model with states and equations.
template <class Model>
ComponentType declare_unit() {
    ComponentType type = declare_component<Model>();
    list_unit_quantities(type, rows_of<Quantity, Model::template Signals>(),
                         rows_of<Quantity, Model::template States>());
    if constexpr (requires { &Model::out_of_reach; }) {
        type.check_start = [](std::span<const double> values) {
            const auto k = named<typename Model::template Keys<double>>(values);
            return Model::out_of_reach(k, {k.dispatch_p, k.dispatch_q, k.dispatch_v});
        };
    }
    type.references = [](std::span<const double> values) {
        auto k = named<typename Model::template Constants<double>>(values);
        k.nominal = {1, 1};
        k.closed = 1;
        Model::derive(k);
        const Behaviour behaviour = Model::behaviour(k);
        return std::array{behaviour.active_reference, behaviour.reactive_reference};
    };
    type.wire = [](std::span<const double> values, Wiring& wiring) {
        static const UnitType unit_type = declare_unit_type<Model>();
        auto k = named<typename Model::template Constants<double>>(values);
        k.nominal = {wiring.omega(), 1 / wiring.omega()};
        wiring.rate(k.rating);
        Unit unit{.type = &unit_type, .terminal = wiring.terminal(k.bus, k.closed)};
        unit.dispatch = dispatch_of(k);
        Model::derive(k);
        Model::wire(k, wiring, unit);
        const auto* numbers = reinterpret_cast<const double*>(&k);
        unit.constants.assign(numbers, numbers + unit_type.constant_count);
        wiring.unit(std::move(unit));
    };
    return type;
}

}  // namespace gridwave
