"""Each block of the library gives its analytic response."""

import numpy as np
import pytest
from numpy import clip, cos, exp, maximum, minimum, pi, sin, sqrt, where
from numpy.testing import assert_allclose

STEP = 50e-6
W, ZETA = 100, 0.3
WD = W * sqrt(1 - ZETA**2)


def ringing(t):
    """The step response of 2ζω·s/(s² + 2ζω·s + ω²)."""
    return 2 * ZETA * W / WD * exp(-ZETA * W * t) * sin(WD * t)


def settling(t):
    """That of ω² over the same."""
    return 1 - exp(-ZETA * W * t) * cos(WD * t) - ringing(t) / 2


LINEAR = {
    "lag(1, 0.02)": lambda t: 1 - exp(-t / 0.02),
    "lag(t, 0)": lambda t: t,
    "lead_lag(1, 0.05, 0.02)": lambda t: 1 + 1.5 * exp(-t / 0.02),
    "lead_lag(t, 0, 0)": lambda t: t,
    "washout(1, 0.02)": lambda t: exp(-t / 0.02),
    "washout(t, 0)": lambda t: t,
    "second_order(1, 100, 0.3)": settling,
    "band_pass(1, 100, 0.3)": ringing,
    "notch(1, 100, 0.3)": lambda t: 1 - ringing(t),
    "high_pass(1, 100, 0.3)": lambda t: 1 - settling(t) - ringing(t),
    "integrator(cos(30*t))": lambda t: sin(30 * t) / 30,
    "pi(t, 2, 50)": lambda t: 2 * t + 25 * t**2,
    "delay(sin(30*t)^2, 0.037/3)": lambda t: sin(30 * maximum(t - 0.037 / 3, 0)) ** 2,
    "delay(t, 0)": lambda t: t,
    "im(lag(1 + 2j, 0.02))": lambda t: 2 - 2 * exp(-t / 0.02),
    "lag(10*(1 - y), 0.1)": lambda t: (1 - exp(-110 * t)) / 1.1,
}


@pytest.mark.parametrize("block", LINEAR)
def test_a_linear_block_follows_its_transfer_function_to_second_order(solve, block):
    errors = []
    for step in (STEP, STEP / 2):
        run = solve(f"y = {block}", sets=[f"simulation.step={step}"])
        errors.append(np.abs(run["c.y"] - LINEAR[block](run.time)).max())
    assert errors[0] < 3e-5
    assert errors[1] < max(errors[0] / 3, 1e-13)


STATIC = {
    "clamp(u, -0.2, 0.5)": lambda u: clip(u, -0.2, 0.5),
    "max(u, -u, 0.3)": lambda u: maximum(abs(u), 0.3),
    "min(u, 2*u, 0.3)": lambda u: minimum(minimum(u, 2 * u), 0.3),
    "deadband(u, 0.25)": lambda u: np.sign(u) * maximum(abs(u) - 0.25, 0),
    "deadband(u, -0.1, 0.4)": lambda u: minimum(u + 0.1, 0) + maximum(u - 0.4, 0),
    "table(u, (-0.5, 2), (0, 1), (0.7, 4))": lambda u: np.interp(u, [-0.5, 0, 0.7], [2, 1, 4]),
    "re(limit_magnitude(3*u + 4j*u, 1))": lambda u: clip(3 * u, -0.6, 0.6),
    "limit_magnitude(u, 0.5)": lambda u: clip(u, -0.5, 0.5),
    "phase_error(2*exp(j*u))": sin,
}


@pytest.mark.parametrize("block", STATIC)
def test_a_static_block_follows_its_curve(solve, block):
    run = solve(f"u = 10*t - 1; y = {block}")
    assert_allclose(run["c.y"], STATIC[block](run["c.u"]), rtol=0, atol=1e-14)


def turned_at(time):
    return {"model": "parameters: {u: 1}", "rest": f"events: [{{at: {time}, set: {{c.u: -1}}}}]"}


def test_a_limited_integrator_leaves_its_limit_as_soon_as_its_input_turns(solve):
    run = solve("y = integrator(10*u, -0.2, 0.5)", **turned_at(0.1))
    t = run.time
    ideal = where(t < 0.1, minimum(10 * t, 0.5), maximum(0.5 - 10 * (t - 0.1), -0.2))
    # It closes the last gap in 1 ms, which rounds a corner by slope·1 ms/e.
    assert_allclose(run["c.y"], ideal, rtol=0, atol=1.01 * 10e-3 / np.e)
    assert run.at("c.y", 0.12) == pytest.approx(0.3, abs=1e-9)


def test_a_limited_lag_does_not_wind_up(solve):
    run = solve("y = lag(u, 0.02, -2, 0.5)", **turned_at(0.1))
    after = run.time >= 0.1
    assert run["c.y"].max() == pytest.approx(0.5, abs=1e-12)
    assert_allclose(run["c.y"][after], 1.5 * exp((0.1 - run.time[after]) / 0.02) - 1, atol=1e-5)


@pytest.mark.parametrize("limits", ["-0.9, 0.9", "0.9"])
def test_a_pi_holds_its_integral_while_its_output_is_limited(solve, limits):
    run = solve(f"y = pi(u, 0.3, 10, {limits})", **turned_at(0.15))
    assert run.at("c.y", 0.03) == pytest.approx(0.6, abs=1e-9)
    assert run.at("c.y", 0.14) == pytest.approx(0.9, abs=1e-9)
    assert run.at("c.y", 0.16) == pytest.approx(-0.3 + 0.6 - 0.1, abs=1e-9)


def test_a_pi_on_a_phasor_keeps_its_direction_and_winds_back_to_its_limit(solve):
    run = solve("y = pi(0.6 + 0.8j, 0.1, 20, 1)", sets=["record.signals=[c.*, c.y_pi_q]"])
    length = minimum(0.1 + 20 * run.time, 1)
    assert_allclose(run["c.y_d"] + 1j * run["c.y_q"], (0.6 + 0.8j) * length, atol=1e-9)
    assert run["c.y_pi_q"][-1] == pytest.approx(0.8, abs=1e-9)


def test_a_rate_limit_rises_and_falls_at_its_own_rates(solve):
    run = solve("y = rate_limit(u, -40, 20)", **turned_at(0.1))
    for time, value in [(0.025, 0.5), (0.09, 1), (0.125, 0), (0.19, -1)]:
        assert run.at("c.y", time) == pytest.approx(value, abs=1e-9)


def test_a_delay_in_a_loop_gives_the_solution_by_steps(solve):
    run = solve("x' = 10*(1 - delay(x, 0.1))")
    assert_allclose(run["c.x"], 10 * run.time - 50 * maximum(run.time - 0.1, 0) ** 2, atol=1e-6)


def test_a_timer_restarts_and_a_latch_holds_until_its_reset(solve):
    run = solve("""
        held = timer(0.01 < t < 0.03 or 0.05 < t < 0.1)
        trip = latch(held > 0.025, t > 0.15)
        both = latch(1, 1)
    """)
    for time, held in [(0.005, 0), (0.025, 0.015), (0.04, 0), (0.09, 0.04), (0.11, 0)]:
        assert run.at("c.held", time) == pytest.approx(held, abs=1.01 * STEP)
    tripped = run.time[run["c.trip"] == 1]
    assert (tripped[0], tripped[-1]) == pytest.approx((0.075, 0.15), abs=2.01 * STEP)
    assert not run["c.both"].any()


def test_a_timer_may_reset_itself(solve):
    run = solve("y = timer(y < 0.02 - 1.5*50e-6)")
    assert_allclose(run["c.y"][1:], np.arange(1, len(run.time)) % 400 * STEP, atol=1e-12)


def test_a_pll_answers_a_small_step_in_frequency_as_a_second_order_loop(solve):
    run = solve("angle, slip = pll(1.1*exp(0.01j*t), 2*0.3*100, 100^2)")
    assert_allclose(run["c.slip"], 0.01 * (settling(run.time) + ringing(run.time)), atol=3e-7)


def test_the_transforms_turn_balanced_phases_into_a_constant_and_back(solve):
    run = solve(
        """
        dq = park(clarke(a, b, c), w0*t - 0.5)
        x, y, z = inverse_clarke(inverse_park(dq, w0*t - 0.5))
        """,
        "inputs: [a, b, c]",
        "inputs: {a: b.va, b: b.vb, c: b.vc}",
    )
    assert_allclose((run["c.dq_d"] + 1j * run["c.dq_q"])[1:], exp(0.5j), atol=1e-9)
    for k, phase in enumerate("xyz"):
        wave = cos(2 * pi * (60 * run.time - k / 3))
        assert_allclose(run[f"c.{phase}"][1:], wave[1:], atol=1e-9)


def test_a_sampled_model_follows_its_difference_equations_and_holds_between_them(solve):
    run = solve(
        """
        count = previous(count) + 1
        slow = lag(1, 0.05)
        late = delay(t, 0.03)
        ramp = rate_limit(1, 30)
        full = integrator(30, 0, 1)
        """,
        "period: 10 ms",
    )
    for k in range(20):
        expected = [k + 1, 1 - 0.8**k, max(k - 3, 0) / 100, min(0.3 * k + 0.3, 1), min(0.3 * k, 1)]
        for time in (k / 100 + STEP, k / 100 + 0.0099):
            found = [
                run.at(f"c.{name}", time) for name in ("count", "slow", "late", "ramp", "full")
            ]
            assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("period", ["", "period: 1 ms"])
def test_every_block_starts_flat_from_a_steady_state(solve, period):
    run = solve(
        """
        a = lag(p, 0.02, 0, 1) + lead_lag(p, 1, 2) + washout(p, 1) + second_order(p, 50, 1)
        b = notch(p, 50, 1) + rate_limit(p, 0.1) + delay(p, 0.0105) + timer(p > 1) + latch(0, 0)
        c = pi(p - lag(c, 0.1), 1, 5, -1, 1) + 0
        d = integrator(p - d, -1, 1)
        """,
        f"inputs: [p]\n{period}",
        "inputs: {p: grid.p}",
        sets=["simulation.start=steady"],
    )
    for name, share in {"a": 3, "b": 3, "c": 1, "d": 1}.items():
        assert_allclose(run[f"c.{name}"], share * run["c.d"][0], rtol=0, atol=1e-9)
    assert run["c.d"][0] == pytest.approx(0.8, abs=1e-4)


def test_the_shortest_lag_settles_without_ringing(solve):
    assert_allclose(solve("y = lag(t > 0.01, 100e-6)")["c.y"][250:], 1, atol=1e-8)


@pytest.mark.parametrize(
    ("block", "response"),
    [
        ("lag(u, T)", lambda decay: 3 - decay),
        ("lag(u, T, -5, 5)", lambda decay: 3 - decay),
        ("lead_lag(u, T/2, T)", lambda decay: 3 - decay / 2),
        ("washout(u, T)", lambda decay: decay),
    ],
)
def test_a_bypassed_block_comes_in_from_its_present_input(solve, block, response):
    events = "events: [{at: 0.1, set: {c.T: 0.05, c.inputs.u: 3}}]"
    run = solve(f"y = {block}", "inputs: {u: 2}\nparameters: {T: 0}", rest=events)
    after = run.time > 0.10001
    assert_allclose(run["c.y"][after], response(exp(-(run.time[after] - 0.1) / 0.05)), atol=1e-5)


@pytest.mark.parametrize(("start", "end"), [(0, 2e-4), (2e-4, 0)])
def test_a_time_may_ramp_to_or_from_zero(solve, start, end):
    events = f"events: [{{at: 0.05, set: {{c.T: {end}}}, over: 0.1}}]"
    run = solve("y = lag(t, T)", f"parameters: {{T: {start}}}", rest=events)
    assert_allclose(run["c.y"], run.time, atol=1.1e-3)
    assert_allclose(run["c.y"][-1], 0.2 - end, atol=1e-9)


def test_a_delay_that_is_made_longer_holds_its_output_meanwhile(solve):
    events = "events: [{at: 0.1, set: {c.T: 0.05}}]"
    run = solve("y = delay(t, T)", "parameters: {T: 0.01}", rest=events)
    held = clip(run.time - 0.01, 0, 0.09)
    assert_allclose(run["c.y"], maximum(held, run.time - 0.05), atol=2 * STEP)


@pytest.mark.parametrize(
    ("block", "gain"), [("notch", 0), ("band_pass", 1), ("high_pass", 1j / 0.2)]
)
def test_a_narrow_sampled_filter_has_its_exact_gain_at_its_own_frequency(solve, block, gain):
    run = solve(f"y = {block}(cos(314*t), 314, 0.1)", "period: 1 ms", sets=["simulation.stop=1"])
    late = slice(-2000 + 1, None, 20)
    sampled = np.floor(run.time[late] * 1e3 + 1e-6) / 1e3
    assert_allclose(run["c.y"][late], (gain * exp(314j * sampled)).real, atol=1e-9)


def test_a_sampled_second_order_lag_follows_the_continuous_one(solve):
    run = solve("y = second_order(1, 100, 0.3)", "period: 1 ms")
    assert_allclose(run["c.y"][::20], settling(run.time[::20]), atol=2e-3)


@pytest.mark.parametrize(
    ("gains", "model"), [("0.01, 400", ""), ("0, 50", "period: 5 ms"), ("0.1, 50", "period: 5 ms")]
)
def test_a_pi_on_a_phasor_rests_on_its_limit_however_small_its_kp(solve, gains, model):
    run = solve(f"y = pi(3 + 4j, {gains}, 1)", model)
    assert_allclose(run["c.y_d"][2000:], 0.6, atol=1e-12)
