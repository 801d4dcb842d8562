#include "components/control/blocks.hpp"
#include "components/inverters/converter.hpp"

// A power stage whose voltage a controller sets, either as a vector in a frame whose speed the
// controller may set too, or phase by phase.

namespace gridwave {
namespace {

constexpr FilterDefaults bare_filter{0.005, 0.15, 0};

struct BareConverter {
    static constexpr auto name = "converter";
    static constexpr auto summary = "A bridge and a filter, whose voltage a controller sets";

    template <class T>
    struct Keys : UnitKeys<T> {
        T ed = wirable(Key{"ed", Kind::voltage, 1, any_value, "bridge's voltage along its frame"});
        T eq = wirable(Key{"eq", Kind::voltage, 0, any_value, "bridge's voltage across its frame"});
        T frequency = wirable(Key{"frequency", Kind::frequency, absent, positive,
                                  "speed of its frame", "", Key::nominal});
        T ea = wirable(fixed_key("ea", Kind::dc_voltage, absent, any_value,
                                 "voltage of phase a, for `sets` in place of `ed` and `eq`"));
        T eb = wirable(fixed_key("eb", Kind::dc_voltage, absent, any_value, "voltage of phase b"));
        T ec = wirable(fixed_key("ec", Kind::dc_voltage, absent, any_value, "voltage of phase c"));
        T current_gain =
            Key{"current_gain", Kind::resistance, 0, not_negative,
                "the controller's gain from current to voltage, for the step to be stable with"};
        T sync_bus = Key{"sync_bus", Kind::bus, absent, any_value,
                         "where `vd` and `vq` are measured; else at the filter's capacitor"};
        FilterKeys<T, bare_filter> filter;
        BridgeKeys<T> bridge;
        NeutralKeys<T> neutral;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        T base_frequency, voltage_limit;
        T embedded;  ///< a resistance that the network is given, and the voltage makes up for
        // These are 0 or 1. Phases have no steady state, so that uses `ed` and `eq` all the same.
        T controlled, frame_is_set, phases_are_set, uses_phases;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "angle of its frame, ahead of the base frequency's",
                        StateRole::angle};
    };

    template <class T>
    struct Signals {
        T f = Named{"f", "Hz", "speed of its frame"};
        Phasor<T> v{Named{"vd", "pu", "voltage at the capacitor or `sync_bus`, along its frame"},
                    Named{"vq", "pu", "the same across its frame"}};
        Phasor<T> i{Named{"id", "pu", "bridge current along its frame"},
                    Named{"iq", "pu", "bridge current across its frame"}};
        Phasor<T> i_out{Named{"i_out_d", "pu", "current past the capacitor, along its frame"},
                        Named{"i_out_q", "pu", "the same across its frame"}};
    };

    template <class T>
    static T slip(const Constants<T>& k) {
        return two_pi * (k.frequency - k.base_frequency);
    }

    /// Clarke's transform. What the phases have in common drives no current.
    template <class T>
    static Phasor<T> phase_vector(const Constants<T>& k) {
        return {(2.0 * k.ea - k.eb - k.ec) * (1.0 / 3), (k.eb - k.ec) * std::numbers::inv_sqrt3};
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& /*x*/, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        rate.theta = slip(k);
        out = {k.frequency, m.u, m.i, m.i_out};
        const Phasor<T> order =
            select(k.uses_phases > 0.0, phase_vector(k) * conj(m.frame), Phasor<T>{k.ed, k.eq});
        return limit_magnitude(order, k.voltage_limit) + k.embedded * m.i;
    }

    template <class T>
    static void take_inputs(Constants<T>& k) {
        k.uses_phases = k.phases_are_set;
    }

    static void derive(Constants<double>& k) {
        k.voltage_limit = voltage_limit(k.bridge);
        // With no limit to cut it off, the gain is a resistor, which the network solves exactly.
        k.embedded = given(k.bridge.dc_voltage) ? 0 : k.current_gain;
        k.uses_phases = 0;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (given(k.ea) || given(k.eb) || given(k.ec)) {
            return Problem{
                given(k.ea)   ? "ea"
                : given(k.eb) ? "eb"
                              : "ec",
                "only a controller's 'sets' can give a phase's voltage; use 'ed' and 'eq'"};
        }
        if (auto problem = check_bridge(k.bridge)) return problem;
        return check_dispatch(k);
    }

    /// What its frame is to the rest of the engine depends on how it is driven.
    enum Drive { open_loop, by_frame, in_base_frame, by_phases, by_held_phases, drive_count };
    static Drive drive_of(const Constants<double>& k, const Wiring& w);
    static const UnitType& type_for(Drive drive);

    static void wire(Constants<double>& k, Wiring& w, Unit& unit) {
        k.base_frequency = w.frequency();
        k.frequency = given_or(k.frequency, k.base_frequency);
        const Drive drive = drive_of(k, w);
        unit.type = &type_for(drive);
        k.frame_is_set = drive == by_frame ? 1 : 0;
        k.phases_are_set = drive >= by_phases ? 1 : 0;
        const bool set =
            w.setter(index_of(k, k.ed)) != nullptr || w.setter(index_of(k, k.eq)) != nullptr;
        k.controlled = set || drive != open_loop ? 1 : 0;
        const int capacitor = wire_converter(k.filter, k.bridge, k.neutral, w, unit,
                                             k.embedded > 0 || k.current_gain == 0
                                                 ? Feedback{k.embedded}
                                                 : Feedback{0, {k.current_gain, k.filter.x}});
        unit.sensed = static_cast<int>(given_or(k.sync_bus, capacitor));
        if (given(k.bridge.dc_voltage)) unit.voltage_limit = index_of(k, k.bridge.dc_voltage);
        w.meter(capacitor);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        Behaviour b{.behind = {k.filter.r + k.filter.r_grid, k.filter.x + k.filter.x_grid},
                    .q_weight = 0,
                    .v_weight = 1,
                    .slip = k.frame_is_set > 0 ? 0 : slip(k),
                    .active_reference = index_of(k, k.frame_is_set > 0 ? k.frequency : k.eq),
                    .reactive_reference = index_of(k, k.ed),
                    .idles = k.phases_are_set > 0};
        if (k.controlled > 0) {
            b.droop = k.nominal.per_omega / 0.05;
            b.synchronises = given(k.sync_bus) && k.closed == 0 && !b.idles;
        } else {
            b.stiff = true;
            b.v = std::hypot(k.ed, k.eq);
            b.angle = std::atan2(k.eq, k.ed);
        }
        return b;
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Interior inner = Filter(k.filter).interior(t, k.nominal.omega);
        if (k.frame_is_set > 0) x.theta = arg(inner.emf);
        if (t.dispatched) {
            const Complex e = inner.emf * std::polar(1.0, -x.theta);
            k.ed = e.real();
            if (k.frame_is_set > 0) {
                k.frequency = (k.nominal.omega + t.slip) / two_pi;
            } else {
                k.eq = e.imag();
            }
        }
        return {inner.emf + k.embedded * inner.i, inner.u, inner.i};
    }

    static void rest(const Constants<double>& k, Complex sensed, States<double>& x) {
        if (k.frame_is_set > 0) x.theta = arg(sensed);
    }
};

/// A sampled controller's phase voltages stand still between its samples.
struct HoldPhases {
    template <int N>
    static void run(const UnitBatch& batch, double* voltages) {
        using T = Lanes<N>;
        for (std::ptrdiff_t index = 0; index < batch.registers; ++index) {
            const auto& k = view_as<BareConverter::Constants<T>>(batch.constants)[index];
            auto& port = view_as<UnitPort<T>>(batch.ports)[index];
            const Phasor<T> held = limit_magnitude(BareConverter::phase_vector(k), k.voltage_limit);
            port.emf = held * conj(port.frame);
            drive_lanes<N>(batch.ganged, held,
                           view_as<UnitSlots<LaneSlots<N>>>(batch.slots)[index].emf, voltages);
        }
    }
};

BareConverter::Drive BareConverter::drive_of(const Constants<double>& k, const Wiring& w) {
    const auto wired = [&](const double& key) { return w.is_wired(index_of(k, key)); };
    const auto setter = [&](const double& key) { return w.setter(index_of(k, key)); };
    if (wired(k.ea) || wired(k.eb) || wired(k.ec)) {
        const std::array setters{setter(k.ea), setter(k.eb), setter(k.ec)};
        if (std::ranges::count(setters, nullptr) > 0) {
            w.refuse("'ea', 'eb' and 'ec' go together; name all three in a controller's 'sets'");
        }
        if (wired(k.ed) || wired(k.eq) || wired(k.frequency) || k.current_gain > 0 ||
            slip(k) != 0) {
            w.refuse(
                "a controller sets its phases, which leaves no use for 'ed', 'eq', "
                "'frequency' or 'current_gain'; remove those");
        }
        const auto holds = [](const BlockType* type) { return !type->step; };
        return std::ranges::all_of(setters, holds) ? by_held_phases : by_phases;
    }
    if (wired(k.frequency)) return by_frame;
    const auto turns = [](const BlockType* type) {
        return type != nullptr && std::ranges::any_of(type->states, [](const BlockState& state) {
                   return state.role == StateRole::angle || state.role == StateRole::vector_d;
               });
    };
    return slip(k) == 0 && (turns(setter(k.ed)) || turns(setter(k.eq))) ? in_base_frame : open_loop;
}

const UnitType& BareConverter::type_for(Drive drive) {
    static const auto types = [] {
        std::array<UnitType, drive_count> made;
        made.fill(declare_unit_type<BareConverter>());
        made[by_frame].frame = Frame::forming;
        for (const Drive each : {open_loop, in_base_frame, by_phases, by_held_phases}) {
            made[each].signals[0] = "f_frame";  // so that `f` is measured from the voltage
            if (each != open_loop) made[each].angles.clear();
        }
        const Constants<double> k{};
        made[by_phases].first_phase = made[by_held_phases].first_phase = index_of(k, k.ea);
        made[by_held_phases].foresee = fastest<HoldPhases>();
        return made;
    }();
    return types[drive];
}

}  // namespace

ComponentType converter_type() {
    ComponentType type = declare_unit<BareConverter>();
    type.details.insert(type.details.end(), {{"ia_bridge", "pu", "bridge current of phase a"},
                                             {"ib_bridge", "pu", "bridge current of phase b"},
                                             {"ic_bridge", "pu", "bridge current of phase c"}});
    return type;
}

}  // namespace gridwave
