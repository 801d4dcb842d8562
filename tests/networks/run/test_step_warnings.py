"""A warning about the step is deserved, and the step that it suggests cures the error."""

import csv
import re
import textwrap

import numpy as np
import pytest

INVERTER = """
    simulation: {stop: 20 ms}
    components:
      grid: {type: source, bus: a}
      inv: {type: TYPE, bus: a, p_ref: 0.5}
    events: [{at: 5 ms, set: {grid.angle: 1}}]
    record: {signals: [inv.p, inv.q]}
    """
BANK = """
    simulation: {stop: 10 ms}
    components:
      grid: {type: source, bus: a, r: 0.1, x: 0.01}
      line: {type: line, from: a, to: b, x: 0.03}
      bank: {type: shunt, bus: b, b: 0.004, closed: false}
    events: [{at: 1 ms, close: bank}]
    record: {signals: [b.va]}
    """
SWITCHED = """
    simulation: {stop: 10 ms}
    components:
      grid: {type: source, bus: a}
      inv:
        type: unified_inverter
        bus: a
        bridge: {type: switched, dc_voltage: 2, carrier: 10 kHz}
    record: {signals: [inv.ia]}
    """


def inverter(kind):
    return INVERTER.replace("TYPE", kind)


@pytest.fixture
def warnings(gridwave, tmp_path):
    def check(case, *overrides, command="check"):
        (tmp_path / "case.yaml").write_text("format: 1\n" + textwrap.dedent(case))
        done = gridwave(command, "case.yaml", *(f"--set={each}" for each in overrides))
        return [line for line in done.stderr.splitlines() if "too coarse" in line]

    return check


def suggested_step(warning):
    return float(re.search(r"use (\S+) us or less", warning)[1])


def errors_at(simulate, case, overrides, steps):
    """Each as a share of the swing in a run at a far shorter step."""
    *runs, exact = (
        simulate(case, *overrides, "record.every=50us", f"simulation.step={step}us")
        for step in (*steps, min(steps) / 10)
    )
    return [max(np.abs(run[n] - exact[n]).max() / np.ptp(exact[n]) for n in exact) for run in runs]


@pytest.mark.parametrize(
    ("kind", "gain"),
    [
        ("gfl_inverter", "inv.pll.kp=19000"),
        ("gfm_inverter", "inv.current_loop.kp=4.5"),
        ("unified_inverter", "inv.gamma=19000"),
    ],
)
def test_a_warned_controller_is_inaccurate_until_it_has_the_suggested_step(
    warnings, simulate, kind, gain
):
    overrides = [gain, "simulation.stop=11ms", "record.signals=[inv.p, inv.f]"]
    (warning,) = warnings(inverter(kind), gain)
    assert "case.yaml:6:3: inv: a step of 50 us is too coarse for its controls" in warning
    step = suggested_step(warning)
    coarse, cured = errors_at(simulate, inverter(kind), overrides, [50, step])
    assert coarse > 0.1
    assert cured < 0.04
    assert not warnings(inverter(kind), gain, f"simulation.step={step}us")


@pytest.mark.parametrize(
    "kind", ["unified_inverter", "gfm_inverter", "gfl_inverter", "synchronous_machine"]
)
def test_default_gains_draw_no_warning_at_the_default_step(warnings, kind):
    assert not warnings(inverter(kind))


def test_a_gain_that_an_event_sets_counts_if_the_run_gets_that_far(warnings):
    case, event = inverter("unified_inverter"), "events.1={at: 10 ms, set: {inv.gamma: 30000}}"
    (warning,) = warnings(case, event)
    rate = re.search(r"from 0.01 s on, which have a mode at (\d+) rad/s and may turn", warning)
    assert float(rate[1]) == pytest.approx(30000, rel=0.01)
    assert not warnings(case, event, "simulation.stop=9ms")


def test_many_units_draw_one_line_that_names_the_worst(warnings):
    gains = enumerate([2e4, 9e4, 3e4, 3e4])
    units = [f"u{k}={{type: unified_inverter, bus: a, gamma: {gain}}}" for k, gain in gains]
    (warning,) = warnings(inverter("gfl_inverter"), *units)
    assert "u1: " in warning
    assert "and for 3 more units" in warning


@pytest.mark.parametrize("b", [0.004, 0.01, 0.036])
def test_a_warned_ringing_is_as_wrong_as_it_says_until_it_has_the_suggested_step(
    warnings, simulate, b
):
    changes = [f"bank.b={b}", "grid.r=0.03", "simulation.stop=40ms", "record.every=50us"]
    (warning,) = warnings(BANK, *changes, command="run")
    said = re.search(r"ringing of b near (\S+) kHz: .* about (\S+) pu", warning)
    assert float(said[1]) == pytest.approx(0.06 / np.sqrt(0.04 * b), rel=0.05)
    step = suggested_step(warning)
    coarse, cured, exact = (
        simulate(BANK, *changes, f"simulation.step={h}us")["b.va"] for h in (50, step, 0.25)
    )
    assert float(said[2]) == pytest.approx(np.abs(coarse - exact).max(), rel=0.35)
    assert np.abs(cured - exact).max() < 0.05
    assert not warnings(BANK, *changes, f"simulation.step={step}us", command="run")


def test_a_ringing_that_is_warned_of_leaves_the_fundamental_right(simulate):
    changes = ["record={every: 1 ms, signals: [b.v1]}", "simulation.stop=0.1"]
    coarse, exact = (simulate(BANK, *changes, f"simulation.step={h}us") for h in (50, 1))
    assert coarse["b.v1"] == pytest.approx(exact["b.v1"], abs=0.005)


@pytest.mark.parametrize(
    "changes",
    [
        ["bank.g=1"],  # overdamped
        ["bank.b=0.5"],  # at 420 Hz
        ["grid={type: source, bus: b}"],  # held by an ideal source
        ["events=[{at: 0, set: {grid.angle: 1}}]"],  # never connected
        ["bank.closed=true", "events=[{at: 1 ms, set: {grid.angle: 2}}]"],  # hardly excited
        ["record.signals=[b.v1, line.p]"],  # nobody looks at its instants
    ],
    ids=str,
)
def test_a_harmless_resonance_draws_no_warning(warnings, changes):
    assert not warnings(BANK, *changes, command="run")


@pytest.mark.parametrize(
    "changes",
    [
        ["bank.closed=true", "events=[]", "simulation.start=zero"],
        ["record.signals=[bank.ia]"],
        ["record.signals=[b.v1]", "expect=[{signal: b.va, max: 3}]"],
    ],
    ids=str,
)
def test_a_ringing_counts_wherever_its_instants_are_used(warnings, changes):
    assert len(warnings(BANK, *changes, command="run")) == 1


def test_a_sweep_carries_the_warnings_of_each_scenario(gridwave, tmp_path):
    (tmp_path / "case.yaml").write_text("format: 1\n" + textwrap.dedent(BANK))
    (tmp_path / "s.study.yaml").write_text("""
        format: 1
        case: case.yaml
        components: {inv: {type: unified_inverter, bus: a}}
        scenarios:
          - {name: slow, bank.b: 0.5}
          - {name: ringing}
          - {name: gain, bank.b: 0.5, events.1: {at: 5 ms, set: {inv.gamma: 19000}}}
        measures: {peak: {max: b.va}}
        """)
    done = gridwave("sweep", "s.study.yaml", "-o", "out", "--strict")
    assert "in 2 scenarios" in done.stderr
    with (tmp_path / "out/table.csv").open() as table:
        slow, ringing, gain = (row["message"] for row in csv.DictReader(table))
    assert slow == ""
    assert "too coarse for the ringing of b" in ringing
    assert "too coarse for its controls" in gain


def test_a_warned_carrier_loses_its_ripple_until_it_has_the_suggested_step(warnings, simulate):
    (warning,) = warnings(SWITCHED)
    assert "inv: a step of 50 us is too coarse for the ripple of its 10 kHz carrier" in warning
    steps = (50, suggested_step(warning), 0.5)
    coarse, cured, exact = (simulate(SWITCHED, f"simulation.step={h}us")["inv.ia"] for h in steps)
    assert coarse.std() < 0.5 * exact.std()
    assert cured.std() == pytest.approx(exact.std(), rel=0.25)
    assert not warnings(SWITCHED, "simulation.step=25us")


def test_no_shipped_case_draws_a_warning(gridwave, root):
    cases = [path for path in root.glob("cases/**/*.yaml") if "expect:" in path.read_text()]
    assert cases
    for case in cases:
        assert "too coarse" not in gridwave("run", case, "-o", "out.h5", status=None).stderr, case


@pytest.mark.parametrize(("signal", "phases"), [("far.ia", "abc"), ("m.vb", "a")])
def test_a_ringing_current_or_zero_sequence_is_warned_of_with_its_error(simulate, signal, phases):
    case = f"""
        simulation: {{stop: 30 ms}}
        components:
          grid: {{type: source, bus: g, r: 0.05, x: 0.8, x0: 1.6}}
          near: {{type: line, from: g, to: m, r: 0.005, x: 0.05, x0: 0.15, b: 0.05}}
          far: {{type: line, from: m, to: f, r: 0.005, x: 0.05, x0: 0.15}}
        events: [{{at: 0.0083 s, fault: {{bus: f, phases: {phases}, r: 0.01}}}}]
        record: {{every: 50 us, signals: [{signal}]}}
        """
    coarse, fine = simulate(case), simulate(case, "simulation.step=0.5 us")
    (stated,) = re.findall(r"off by up to about ([\d.]+) pu", str(coarse.events))
    assert 0.5 < float(stated) / abs(coarse[signal] - fine[signal]).max() < 2
    assert "too coarse" not in str(fine.events)
