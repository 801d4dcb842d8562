// The blocks of the language that have states. Each hands symbols to the library in
// components/control/.

#include <fmt/format.h>

#include "components/control/delay.hpp"
#include "components/control/frames.hpp"
#include "components/control/logic.hpp"
#include "components/control/pll.hpp"
#include "networks/equations/call.hpp"
#include "networks/equations/limits.hpp"

namespace gridwave::equations {
namespace {

/// Runs `block(state, rate)` on a new state.
template <class Block>
Symbol with_state(Call& c, Symbol guess, const Block& block) {
    const Call::State x = c.state(guess);
    Symbol rate;
    const Symbol output = block(x.value, rate);
    c.set_rate(x, rate);
    return output;
}

/// A lag of one step would ring for ever under the explicit rule.
Symbol corner_from(Call& c, int k) { return corner_of_lag(c.time(k, 2)); }

/// Runs `block(input, corner, state, rate)` on a new state, with `passed` as the input that may
/// reach the output. In a run a bypassed state still follows its input, so that an event can bring
/// the block in without a jump.
template <class Block>
Symbol first_order(Call& c, Symbol input, Symbol passed, Symbol corner, Symbol guess,
                   const Block& block) {
    const Symbol following =
        c.draft.by_purpose(corner, select(corner > 0.0, corner, c.draft.approach));
    return with_state(c, guess, [&](Symbol x, Symbol& rate) {
        Symbol unused;
        block(input, following, x, rate);
        return block(passed, corner, x, unused);
    });
}

Value lag_block(Call& c) {
    const Symbol corner = corner_from(c, 1);
    if (c.count() == 2) {
        return c.each_part([&](Symbol u) {
            return first_order(c, u, c.bypass(u, 1), corner, u, low_pass<Symbol>);
        });
    }
    const std::pair range = c.limits(2);
    const Symbol input = c.real(0);
    return first_order(
        c, input, c.bypass(input, 1), corner, clamp(input, range.first, range.second),
        [&](Symbol u, Symbol speed, Symbol x, Symbol& rate) {
            return limited_lag(u, speed, range.first, range.second, x, rate, c.draft.approach);
        });
}

Value lead_lag_block(Call& c) {
    const Symbol lead = c.constant(1), corner = corner_from(c, 2);
    c.forbid(2, select(corner > 0.0, 0.0, lead * lead) > 0.0, "must be above 0 if there is a lead");
    const auto block = [&](Symbol u, Symbol speed, Symbol x, Symbol& rate) {
        return lead_lag(u, lead * corner, speed, x, rate);
    };
    return c.each_part([&](Symbol u) { return first_order(c, u, u, corner, u, block); });
}

Value washout_block(Call& c) {
    const Symbol corner = corner_from(c, 1);
    return c.each_part([&](Symbol u) { return first_order(c, u, u, corner, u, washout<Symbol>); });
}

/// Tustin's form, which is exact at ω, where Euler's rule would make a narrow filter unstable. Its
/// low-pass output is a state, and so still breaks a loop.
SecondOrder<Symbol> sampled_second_order(Symbol input, Symbol omega, Symbol zeta, Symbol period,
                                         const SecondOrderStates<Symbol>& x,
                                         SecondOrderStates<Symbol>& rate) {
    const Phasor<Symbol> half_turn = cis(0.5 * omega * period);
    const Symbol gain = half_turn.im / half_turn.re, loss = 2.0 * zeta + gain;
    const Symbol high = (input - x.value - loss * x.slope) / (1.0 + gain * loss);
    const Symbol slope = x.slope + gain * high;
    rate = {2.0 * gain / period * slope, 2.0 * gain / period * high};
    return {x.value, 2.0 * zeta * slope, high};
}

template <class Output>
Value second_order_block(Call& c, const Output& output) {
    const Symbol omega = c.real(1), zeta = c.real(2);
    c.forbid(1, select(omega > 0.0, 0.0, 1.0) > 0.5, "must be above 0");
    c.forbid(
        1, omega * c.draft.interval > 1.0,
        fmt::format("must not be above 1 over the {}", c.draft.period >= 0 ? "period" : "step"));
    c.forbid(2, zeta < 0.0, "must not be negative");
    const Symbol turn = omega * c.draft.interval;
    if (c.draft.period < 0) {
        c.forbid(2, select(zeta > 0.0, 0.5 * turn * turn * turn, 0.0) > zeta,
                 "must be at least (omega*step)^3/2, or the step undoes the damping");
    }
    return c.each_part([&](Symbol u) {
        const Call::State value = c.state(u), slope = c.state(0.0, "slope");
        SecondOrderStates<Symbol> rate;
        const auto filtered =
            second_order<Symbol>(u, omega, zeta, {value.value, slope.value}, rate);
        SecondOrderStates<Symbol> run_rate = rate;
        const auto in_run = c.draft.period < 0
                                ? filtered
                                : sampled_second_order(u, omega, zeta, c.draft.interval,
                                                       {value.value, slope.value}, run_rate);
        c.set_rate(value, c.draft.by_purpose(rate.value, run_rate.value));
        c.set_rate(slope, c.draft.by_purpose(rate.slope, run_rate.slope));
        return c.draft.by_purpose(output(u, filtered), output(u, in_run));
    });
}

Value low_pass_block(Call& c) {
    return second_order_block(c, [](Symbol /*u*/, const auto& filtered) { return filtered.low; });
}

Value band_pass_block(Call& c) {
    return second_order_block(c, [](Symbol /*u*/, const auto& filtered) { return filtered.band; });
}

Value high_pass_block(Call& c) {
    return second_order_block(c, [](Symbol /*u*/, const auto& filtered) { return filtered.high; });
}

Value notch_block(Call& c) {
    return second_order_block(c, [](Symbol u, const auto& filtered) { return u - filtered.band; });
}

Value integrator_block(Call& c) {
    if (c.count() == 1) {
        return c.each_part([&](Symbol u) {
            return with_state(c, 0.0, [&](Symbol x, Symbol& rate) { return rate = u, x; });
        });
    }
    const std::pair range = c.limits(1);
    return with_state(c, clamp<Symbol>(0.0, range.first, range.second),
                      [&](Symbol x, Symbol& rate) {
                          return limited_integrator(c.real(0), range.first, range.second, x, rate,
                                                    c.draft.approach);
                      });
}

Value vector_pi_block(Call& c) {
    const Symbol limit = c.either_way(3, "limit").second;
    std::vector<Call::State> x;
    const Value integral =
        c.each_part([&](Symbol /*error*/) { return x.emplace_back(c.state()).value; });
    Phasor<Symbol> rate;
    auto gains = VectorPi<Symbol>::with(c.real(1), c.real(2));
    // Any faster, the output would chatter at its limit.
    gains.unwind = min(gains.unwind, (c.draft.period >= 0 ? 1.0 : 0.5) / c.draft.interval);
    const Limited<Symbol> limited = limited_pi(gains, c.value(0).z, {}, limit, integral.z, rate);
    c.set_rate(x[0], rate.re);
    c.set_rate(x[1], rate.im);
    return limited.output;
}

Value pi_block(Call& c) {
    const Symbol kp = c.real(1), ki = c.real(2);
    if (c.count() == 3) {
        return c.each_part([&](Symbol error) {
            return with_state(c, 0.0, [&](Symbol x, Symbol& rate) {
                rate = ki * error;
                return kp * error + x;
            });
        });
    }
    if (c.count() == 4 && c.value(0).is_phasor) return vector_pi_block(c);
    const std::pair range = c.count() == 4 ? c.either_way(3, "limit") : c.limits(3);
    return with_state(c, clamp<Symbol>(0.0, range.first, range.second),
                      [&](Symbol x, Symbol& rate) {
                          return non_windup_pi(c.real(0), kp, ki, range.first, range.second, x,
                                               rate, c.draft.approach);
                      });
}

Value rate_limit_block(Call& c) {
    const Symbol rise =
        c.count() == 2 ? c.either_way(1, "rate").second : c.either_way(2, "rise").second;
    const Symbol fall = c.count() == 2 ? -rise : c.real(1);
    if (c.count() == 3) c.forbid(1, fall > 0.0, "must not be positive");
    return with_state(c, c.real(0), [&](Symbol x, Symbol& rate) {
        const Symbol output = rate_limit(c.real(0), fall, rise, x, rate, c.draft.approach);
        // A sampled one gives the value that it moves to, so that it adds no delay.
        return c.draft.period < 0 ? output
                                  : c.draft.by_purpose(output, output + c.draft.interval * rate);
    });
}

Value delay_block(Call& c) {
    Draft& draft = c.draft;
    const Symbol seconds = c.time(1, 1), corner = corner_of_lag(seconds);
    c.forbid(1, seconds > limits::delay_steps * draft.interval,
             fmt::format("must not pass the limit of {:.0f} steps", limits::delay_steps));
    return c.each_part([&](Symbol u) {
        const Call::State value = c.state(u), change = c.state(0.0, "change");
        const Call::State slope = c.kept("slope"), time = c.kept("time");
        SecondOrderStates<Symbol> rate;
        pade_delay<Symbol>(u, corner, {value.value, change.value}, rate);
        c.set_rate(value, draft.by_purpose(rate.value, 0.0));
        c.set_rate(change, draft.by_purpose(rate.slope, 0.0));
        draft.delays.push_back({u.node_in(draft.graph), seconds.node_in(draft.graph), value.index,
                                slope.index, time.index});
        const Symbol past = value.value + slope.value * (draft.time - time.value);
        const Symbol passed = c.bypass(u, 1);
        const Symbol smooth = pade_delay<Symbol>(passed, corner, {value.value, change.value}, rate);
        return draft.by_purpose(smooth, select(corner > 0.0, past, passed));
    });
}

Value previous_block(Call& c) {
    if (c.draft.period < 0)
        c.refuse("needs a model with a 'period'; without one, use lag or delay");
    return c.each_part([&](Symbol u) {
        return with_state(c, u, [&](Symbol x, Symbol& rate) {
            low_pass(u, 1.0 / c.draft.interval, x, rate);
            return x;
        });
    });
}

/// Runs `block(memory, next)` on a new state that each tick replaces.
template <class Block>
Symbol with_memory(Call& c, const Block& block) {
    const Call::State memory = c.kept();
    Symbol next;
    const Symbol output = block(memory.value, next);
    c.draft.memories.push_back({memory.index, next.node_in(c.draft.graph)});
    return output;
}

Value timer_block(Call& c) {
    return with_memory(c, [&](Symbol elapsed, Symbol& next) {
        return timer(c.real(0), c.draft.interval, elapsed, next);
    });
}

Value latch_block(Call& c) {
    return with_memory(
        c, [&](Symbol memory, Symbol& next) { return latch(c.real(0), c.real(1), memory, next); });
}

Value pll_block(Call& c) {
    if (!c.value(0).is_phasor)
        c.refuse("locks to a phasor; declare its input as one, or use clarke");
    const Phasor<Symbol> u = c.value(0).z;
    const Call::State angle = c.state(Symbol::of(Op::angle, u.im, u.re));
    const Call::State integral = c.state(0.0, "integral");
    c.draft.states[angle.index].declared.role = StateRole::angle;
    PllStates<Symbol> rate;
    const Symbol slip =
        pll_slip<Symbol>({c.real(1), c.real(2), 0.0}, 0.0, phase_error(park(u, angle.value)),
                         {integral.value, 0.0}, rate);
    c.set_rate(angle, c.count() == 4 ? slip - c.real(3) : slip);
    c.set_rate(integral, rate.integral);
    c.further_results = {slip};
    return angle.value;
}

constexpr auto blocks = std::to_array<Function>({
    {"lag", "u, T[, low, high]", Function::like_first, lag_block},
    {"lead_lag", "u, T_lead, T_lag", Function::like_first, lead_lag_block},
    {"washout", "u, T", Function::like_first, washout_block},
    {"second_order", "u, omega, zeta", Function::like_first, low_pass_block},
    {"band_pass", "u, omega, zeta", Function::like_first, band_pass_block},
    {"high_pass", "u, omega, zeta", Function::like_first, high_pass_block},
    {"notch", "u, omega, zeta", Function::like_first, notch_block},
    {"integrator", "u[, low, high]", Function::like_first, integrator_block},
    {"pi", "error, kp, ki[, low[, high]]", Function::like_first, pi_block},
    {"rate_limit", "u, fall[, rise]", Function::real, rate_limit_block},
    {"delay", "u, T", Function::like_first, delay_block},
    {"previous", "u", Function::like_first, previous_block},
    {"timer", "condition", Function::real, timer_block},
    {"latch", "set, reset", Function::real, latch_block},
    {"pll", "u, kp, ki[, frame_slip]", Function::real, pll_block},
});

}  // namespace

std::span<const Function> block_functions() { return blocks; }

}  // namespace gridwave::equations
