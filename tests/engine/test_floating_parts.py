"""A part that loses its last path to ground keeps its common potential."""

import numpy as np
import pytest

BANK = """
    base: {frequency: 50 Hz}
    simulation: {stop: 0.1 s}
    components:
      grid: {type: source, bus: s, r: 0.00005, x: 0.0005}
      cb: {type: breaker, from: s, to: c}
      bank: {type: load, bus: c, q: -0.1, connection: ungrounded}
    events: [{at: 0.021 s, open: cb}]
    record: {signals: [s.v*, c.v*]}
"""
# Pole c leaves -1 on its capacitor. The others conduct for 90° more, and move the star to -0.5.
TRAPPED = [-np.sqrt(3) / 2, np.sqrt(3) / 2, -1.5]


def last(run, bus):
    return [run[f"{bus}.v{phase}"][-1] for phase in "abc"]


@pytest.mark.parametrize(
    "variant",
    [
        "simulation.solver=fast",
        "simulation.solver=general",
        "bank.connection=delta",
        "cb={type: line, from: s, to: c, x: 0.0005, r: 0.00005}",
    ],
)
def test_an_ungrounded_bank_recovers_to_two_and_a_half_on_its_first_pole(simulate, variant):
    run = simulate(BANK, variant)
    recovery = [np.abs(run[f"s.v{phase}"] - run[f"c.v{phase}"]).max() for phase in "abc"]
    assert recovery == pytest.approx([1.866, 1.866, 2.5], abs=2e-3)
    assert last(run, "c") == pytest.approx(TRAPPED, abs=2e-3)


def test_the_potential_outlasts_other_switching_and_goes_when_the_part_is_grounded(simulate):
    run = simulate(
        BANK,
        "other={type: load, bus: s, p: 0.1, closed: false}",
        "earth={type: load, bus: c, p: 1, closed: false}",
        "events=[{at: 0.021, open: cb}, {at: 0.2, close: other}, {at: 0.9, close: earth}]",
        "simulation.stop=1",
    )
    assert [run.at(f"c.v{phase}", 0.9) for phase in "abc"] == pytest.approx(TRAPPED, abs=2e-3)
    assert last(run, "c") == pytest.approx([0, 0, 0], abs=1e-9)


def test_a_cleared_ground_fault_leaves_an_ungrounded_system_where_it_was(simulate):
    run = simulate("""
        simulation: {stop: 0.1 s}
        components:
          grid: {type: source, bus: high}
          tr: {type: transformer, from: high, to: low, x: 0.1, group: Dd0}
        events: [{at: 0.01, fault: {bus: low, phases: a, duration: 0.04}}]
        record: {signals: [high.va, low.va]}
        """)
    after = run.time > 0.05
    assert run["low.va"][after] == pytest.approx(run["high.va"][after] - 1, abs=1e-9)


def test_a_bare_bus_reads_zero_once_it_is_cut_off(simulate):
    run = simulate(
        BANK,
        "bank=null",
        "events=[{at: 0.02, open: {component: cb, phases: a}},"
        " {at: 0.04, open: {component: cb, phases: bc}}]",
    )
    assert last(run, "c") == pytest.approx([0, 0, 0], abs=1e-12)
