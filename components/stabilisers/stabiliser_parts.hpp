#pragma once

#include "components/standard_model.hpp"

// What the standard stabilisers have in common.

namespace gridwave {

template <class T>
struct SpeedInput {
    T deviation = input_key("inputs.speed_deviation", "the rotor's speed less 1 pu", absent, "pu");

    [[nodiscard]] References references() const { return {}; }
    double first_guess(bool /*steady*/) {
        deviation = given_or(deviation, 0);
        return 0;
    }
};

template <class T>
struct BusInputs {
    T frequency, v;
};

constexpr Key frequency_input(std::string_view name, std::string_view meaning) {
    return wirable({name, Kind::number, absent, any_value, meaning, "Hz", Key::nominal});
}

/// Each is needed only if a code chooses it.
template <class T>
struct StabiliserInputs {
    T deviation =
        input_key("inputs.speed_deviation", "the rotor's speed less 1 pu, for code 1", 0, "pu");
    T p = input_key("inputs.p", "the electrical power, for codes 3 and 4", 0, "pu");
    T p_mechanical = input_key("inputs.p_mechanical", "the mechanical power, for code 4", 0, "pu");
    T v = input_key("inputs.v", "the terminal voltage, for `vcu` and `vcl`", 1, "pu");
    BusInputs<T> first{frequency_input("inputs.frequency_1", "a bus's frequency, for code 2"),
                       input_key("inputs.v_1", "a bus's voltage, for codes 5 and 6", 1, "pu")};

    [[nodiscard]] References references() const { return {}; }
    double first_guess(bool /*steady*/) { return 0; }
};

template <class T>
struct DualInputs : StabiliserInputs<T> {
    BusInputs<T> second{
        frequency_input("inputs.frequency_2", "a bus's frequency, for the second signal"),
        input_key("inputs.v_2", "a bus's voltage, for the second signal", 1, "pu")};
};

template <class T>
struct StabiliserSignals {
    T vs = Named{"vs", "pu", "output, for an exciter's input `vs`"};
};

constexpr Key code_key(std::string_view name, double fallback) {
    return fixed_key(name, Kind::choice, fallback, any_value,
                     "signal: none (0), speed (1), bus frequency (2), electrical power (3), "
                     "accelerating power (4), bus voltage (5) or its rate (6)",
                     "0 1 2 3 4 5 6");
}

/// The signal that a code chooses, as a sum in which the others weigh nothing.
template <class T>
struct ChosenSignal {
    T speed, frequency, base_frequency, p, p_mechanical, v;
    Derivative<T> v_rate;

    enum Code {
        of_speed = 1,
        of_frequency,
        of_power,
        of_acceleration,
        of_voltage,
        of_voltage_rate
    };

    static ChosenSignal with(double code, const Timing& timing) {
        const auto is = [&](Code wanted) { return static_cast<int>(code) == wanted ? 1.0 : 0.0; };
        return {is(of_speed),
                is(of_frequency) / timing.base_frequency,
                timing.base_frequency,
                is(of_power) - is(of_acceleration),
                is(of_acceleration),
                is(of_voltage),
                timing.derivative(is(of_voltage_rate), 1 / timing.approach)};
    }

    /// `suffix` ends the names of this signal's own inputs.
    static bool reads(double code, std::string_view suffix, std::string_view input) {
        switch (static_cast<int>(code)) {
            case of_speed:
                return input == "speed_deviation";
            case of_frequency:
                return input.starts_with("frequency") && input.ends_with(suffix);
            case of_power:
                return input == "p";
            case of_acceleration:
                return input == "p" || input == "p_mechanical";
            case of_voltage:
            case of_voltage_rate:
                return input.starts_with('v') && input.ends_with(suffix);
            default:
                return false;
        }
    }

    T at_rest(const StabiliserInputs<T>& in, const BusInputs<T>& bus) const {
        return speed * in.deviation + frequency * (bus.frequency - base_frequency) + p * in.p +
               p_mechanical * in.p_mechanical + v * bus.v;
    }
    T operator()(const StabiliserInputs<T>& in, const BusInputs<T>& bus, const T& slow_v,
                 T& rate) const {
        return at_rest(in, bus) + v_rate(bus.v, slow_v, rate);
    }
};

/// s·lead/(1 + s·lag). A lead of 0 stands for a numerator of 1.
template <class T>
struct WashoutOrLag {
    T fast_gain, slow_gain, corner;

    static WashoutOrLag with(double lead, double lag, const Timing& timing) {
        if (lead == 0) return {0, 1, timing.corner(lag)};
        return {lead * timing.kept_corner(lag), 0, timing.kept_corner(lag)};
    }

    T operator()(const T& input, const T& state, T& rate) const {
        const T slow = low_pass(input, corner, state, rate);
        return fast_gain * (input - slow) + slow_gain * slow;
    }
};

/// 1 while the voltage is between the two levels, and 0 outside them.
template <class T>
T within(const T& v, const T& low, const T& high) {
    constexpr double edge = 1e-4;
    return min(ramp_past(v, low, edge), ramp_past(-v, -high, edge));
}

}  // namespace gridwave
