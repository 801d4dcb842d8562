"""Networks and instants that strain the nodal equations, each against what it must give."""

import numpy as np
import pytest


@pytest.mark.parametrize("link", ["x: -0.02", "r: 1e-6"])
def test_a_start_from_zero_divides_the_voltage_across_a_link_without_inductance(simulate, link):
    run = simulate(f"""
        simulation: {{start: zero, stop: 1 ms}}
        components:
          grid: {{type: source, bus: a, x: 0.1}}
          link: {{type: line, from: a, to: b, {link}}}
          load: {{type: load, bus: b, x: 0.3}}
        record: {{signals: [b.va, link.ia]}}
        """)
    assert run["b.va"][0] == pytest.approx(0.75, abs=1e-4)
    assert run["link.ia"][0] == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("share", [-1e-2, -1e-4, -2e-6, 2e-6, 1e-4, 1e-2])
def test_an_event_a_hair_from_a_step_gives_what_one_on_the_step_gives(simulate, share):
    case = """
        simulation: {stop: 20 ms}
        components:
          grid: {type: source, bus: a, r: 0.01, x: 0.1}
          bank: {type: line, from: a, to: b, x: -0.02}
          load: {type: load, bus: b, p: 0.3, q: 0.4}
          more: {type: load, bus: b, p: 0.3, q: 0.4, closed: false}
        events: [{at: 10 ms, close: {component: more, phases: a}}]
        record: {signals: [b.va, b.vb, bank.ia]}
        """
    on, near = simulate(case), simulate(case, f"events.0.at={0.01 + share * 50e-6}")
    at_event = 200
    # They differ by one step of backward Euler, in eight parts.
    damping_error = (2 * np.pi * 60 * 50e-6) ** 2 / 8
    for name in on:
        assert np.delete(near[name], at_event) == pytest.approx(
            np.delete(on[name], at_event), abs=damping_error + abs(share) * 0.02
        )
        neighbours = on[name][at_event : at_event + 2]
        assert neighbours.min() - 0.02 < near[name][at_event] < neighbours.max() + 0.02


def test_a_line_with_only_zero_sequence_charging_counts_it_in_its_current(simulate):
    run = simulate("""
        simulation: {stop: 0.2 s}
        components:
          grid: {type: source, bus: a, r: 0.5}
          line: {type: line, from: a, to: b, r: 0.1, b0: 0.4}
        events: [{at: 0, fault: {bus: b, phases: a, r: 0.1}}]
        record: {signals: [a.vb, line.ib]}
        """)
    source = np.cos(2 * np.pi * (60 * run.time - 1 / 3))
    assert np.ptp(run["line.ib"]) > 0.01
    assert run["line.ib"] == pytest.approx((source - run["a.vb"]) / 0.5, abs=1e-9)


def test_breakers_in_parallel_share_each_phase_that_both_have_closed(simulate):
    run = simulate("""
        simulation: {stop: 50 ms}
        components:
          grid: {type: source, bus: a}
          one: {type: breaker, from: a, to: b}
          two: {type: breaker, from: a, to: b}
          load: {type: load, bus: b, p: 1}
        events: [{at: 0, open: {component: two, phases: a}}]
        record: {signals: [one.*, two.*, load.*]}
        """)
    late = run.time > 0.01
    assert run["one.ia"][late] == pytest.approx(run["load.ia"][late], abs=1e-12)
    for name in ("one.ib", "two.ib"):
        assert run[name] == pytest.approx(run["load.ib"] / 2, abs=1e-12)


@pytest.mark.parametrize("over", ["", "over: 20 ms,"])
@pytest.mark.parametrize(
    ("change", "connection"),
    [("one.tap: 1.1", "star"), ("one.shift: 20", "star"), ("one.tap: 1.1", "delta")],
)
def test_a_ratio_that_an_event_sets_ends_as_one_that_was_always_so(
    simulate, change, connection, over
):
    # With the load in delta, the two transformers' zero sequence floats until their taps differ.
    case = f"""
        simulation: {{stop: 0.3 s}}
        components:
          grid: {{type: source, bus: source}}
          feed: {{type: transformer, from: source, to: a, r: 0.05, x: 0.1, group: Dd0}}
          one: {{type: transformer, from: a, to: b, r: 0.05, x: 0.1}}
          two: {{type: transformer, from: a, to: b, r: 0.05, x: 0.1}}
          load: {{type: load, bus: b, p: 0.5, q: 0.2, connection: {connection}}}
        events: [{{at: 50 ms, fault: {{bus: b, phases: a, r: 1}}}}]
        record: {{every: 0.1 s, signals: [one.*, one.p_to, b.va]}}
        """
    always = simulate(case, change.replace(": ", "="))
    later = simulate(case, f"events.1={{at: 60 ms, {over} set: {{{change}}}}}")
    for name, values in always.items():
        assert later[name][-1] == pytest.approx(values[-1], abs=1e-8), name


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("short: {type: line, from: a, to: b}", "short: its impedance is zero"),
        ("short: {type: transformer, from: a, to: b}", "short: its impedance is zero"),
        (
            "tie: {type: breaker, from: a, to: b}, other: {type: source, bus: b}",
            "'grid' and 'other'",
        ),
        (
            "up: {type: line, from: a, to: b, r: 1}, down: {type: line, from: b, to: c, r: -1},"
            " other: {type: source, bus: c}",
            "singular at 'b'",
        ),
    ],
)
def test_a_loop_without_impedance_is_refused_by_name(gridwave, tmp_path, more, words):
    components = f"{{grid: {{type: source, bus: a}}, {more}}}"
    (tmp_path / "loop.yaml").write_text(f"format: 1\ncomponents: {components}")
    done = gridwave("run", "loop.yaml", "--set=simulation.start=zero", status=None)
    assert done.returncode in (2, 3)
    assert "loop.yaml:2:" in done.stderr
    assert words in done.stderr
