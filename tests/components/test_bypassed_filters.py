"""A filter that an event brings in starts from its input."""

import numpy as np
import pytest

# The step of the load leaves every input far from where its bypassed filter's state stands.
ISLAND = """
    simulation: {stop: 30.1 s, step: 100 us}
    components:
      unit: {type: %s, bus: b, dispatch: {v: 1, angle: 0}, %s}
      load: {type: load, bus: b, p: 0.5}
    events:
      - {at: 0.1, set: {load.p: 0.6}}
      - {at: 30, set: {%s}}
    record: {every: 10 ms, signals: [unit.f, unit.v]}
"""
MACHINE = "exciter: {te: 0, ta: 0, tb: 0, gain: 20}, governor: {t1: 0, t2: 0, t3: 0}"


@pytest.mark.parametrize(
    ("kind", "keys", "change"),
    [
        ("synchronous_machine", MACHINE, "unit.exciter.te: 0.05, unit.exciter.tb: 1"),
        ("synchronous_machine", MACHINE, "unit.governor.t1: 0.2"),
        ("gfm_inverter", "q_droop: 0.05", "unit.p_cutoff: 5 Hz, unit.q_cutoff: 5 Hz"),
        ("gfm_inverter", "", "unit.inertia: 2"),
        ("unified_inverter", "", "unit.p_cutoff: 5 Hz"),
    ],
)
def test_it_leaves_a_steady_state_as_it_is(simulate, kind, keys, change):
    run = simulate(ISLAND % (kind, keys, change))
    assert abs(run["unit.f"][-11] - 60) > 0.01
    assert np.ptp(run["unit.f"][-11:]) < 1e-4
    assert np.ptp(run["unit.v"][-11:]) < 1e-4


def test_a_step_of_the_same_event_goes_through_the_filter(simulate):
    case = ISLAND.replace("30", "1") % ("gfm_inverter", "", "unit.p_ref: 1.5, unit.inertia: 2")
    run = simulate(case)
    after = run.time[-11:] - 1
    swing = 0.02 * 60 * (1 - np.exp(-after / (2 * 2 * 0.02)))
    assert run["unit.f"][-11:] - run["unit.f"][-11] == pytest.approx(swing, abs=0.01)


def test_a_controller_of_its_own_does_the_same(simulate):
    case = ISLAND % ("synchronous_machine", "governor: {}", "avr.te: 0.05")
    avr = "avr={type: sexs, te: 0, gain: 20, inputs: {v: unit.v}, sets: {unit.field_voltage: efd}}"
    run = simulate(case, avr, "record.signals=[avr.efd]")
    assert abs(run["avr.efd"][-11] - run["avr.efd"][0]) > 0.05
    assert np.ptp(run["avr.efd"][-11:]) < 1e-4
