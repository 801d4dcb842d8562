"""A closed sampled loop meets its exact solution to second order, through a fault and a trip."""

import csv

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq

OMEGA, PERIOD, SAMPLES = 100 * np.pi, 200e-6, 300
FAULT, CLEARS, TRIPS = 7.03e-3, 18e-3, 40e-3
SHIFTS = np.arange(3) * 2 * np.pi / 3
WIRES = (
    "inputs: {ia: bridge.ia_bridge, ib: bridge.ib_bridge, ic: bridge.ic_bridge}, "
    "sets: {bridge.ea: a, bridge.eb: b, bridge.ec: c}"
)
LOOP = f"""
    base: {{frequency: 50 Hz}}
    simulation: {{stop: 60 ms}}
    models:
      firmware:
        period: 200 us
        inputs: [ia, ib, ic]
        equations: |
          a = 1.2 * cos(w0 * t + 0.3) - 0.8 * ia
          b = 1.2 * cos(w0 * t + 0.3 - 2 * pi / 3) - 0.8 * ib
          c = 1.2 * cos(w0 * t + 0.3 - 4 * pi / 3) - 0.8 * ic
      clock: {{period: 200 us, equations: trip = t > {TRIPS - PERIOD / 2}}}
    components:
      grid: {{type: source, bus: far}}
      line: {{type: line, from: far, to: pcc, r: 0.02, x: 0.3, r0: 0.02, x0: 0.3}}
      bridge: {{type: converter, bus: pcc, filter: {{r: 0.03, x: 0.2, b: 0}}}}
      kept: {{type: load, bus: pcc, r: 1}}
      shed: {{type: load, bus: pcc, r: 2}}
      ctl: {{type: firmware, {WIRES}}}
      relay: {{type: clock, opens: shed}}
    events:
      - {{at: {FAULT}, fault: {{bus: pcc, phases: a, r: 0.1, duration: {CLEARS - FAULT}}}}}
    record: {{every: 200 us, signals: [bridge.ia_bridge, bridge.ib_bridge, line.*, pcc.va]}}
"""


def rates(conductances):
    """Of the bridge's and the line's currents, the held voltages, and the grid's oscillator."""
    voltage = np.hstack([np.diag(1 / conductances)] * 2 + [np.zeros((3, 5))])
    state = np.eye(11)
    grid = np.outer(np.cos(SHIFTS), state[9]) + np.outer(np.sin(SHIFTS), state[10])
    bridge = (np.eye(3) - 1 / 3) @ (state[6:9] - voltage - 0.03 * state[:3]) / 0.2
    line = (grid - voltage - 0.02 * state[3:6]) / 0.3
    return OMEGA * np.vstack([bridge, line, np.zeros((3, 11)), -state[10], state[9]])


def exact(run):
    """The six currents at each sample, from the run's first ones."""
    state = np.r_[currents(run)[0], 0, 0, 0, 1, 0]
    conductances, found = np.full(3, 1.5), [state[:6]]
    # From each of these times on, a phase loses a conductance at its next zero.
    waiting = [(CLEARS, 0, 10)] + [(TRIPS, phase, 0.5) for phase in range(3)]
    for time in np.arange(SAMPLES) * PERIOD:
        state = state.copy()
        state[6:9] = 1.2 * np.cos(OMEGA * time + 0.3 - SHIFTS) - 0.8 * state[:3]
        left = PERIOD
        if time < FAULT < time + PERIOD:
            state, left = expm(rates(conductances) * (FAULT - time)) @ state, time + PERIOD - FAULT
            conductances[0] += 10
        for pole in [pole for pole in waiting if pole[0] < time + PERIOD / 2]:

            def current(after, state=state, phase=pole[1]):
                return (expm(rates(conductances) * after) @ state)[[phase, phase + 3]].sum()

            if current(0) * current(left) < 0:
                zero = brentq(current, 0, left, xtol=1e-14)
                state, left = expm(rates(conductances) * zero) @ state, left - zero
                conductances[pole[1]] -= pole[2]
                waiting.remove(pole)
        state = expm(rates(conductances) * left) @ state
        found.append(state[:6])
    assert not waiting
    return np.array(found)


def currents(run):
    a, b = run["bridge.ia_bridge"], run["bridge.ib_bridge"]
    return np.transpose([a, b, -a - b, run["line.ia"], run["line.ib"], run["line.ic"]])


@pytest.fixture(params=["equations", "compiled"])
def controller(request, compiled):
    if request.param == "equations":
        return f"{{type: firmware, {WIRES}}}"
    return f"{{type: external_controller, library: '{compiled('current_loop.c')}', {WIRES}}}"


def test_it_converges_through_a_fault_its_clearing_and_a_trip(simulate, controller):
    runs = [
        simulate(LOOP, f"ctl={controller}", f"simulation.step={step}", allow_code=True)
        for step in (100e-6, 25e-6, 6.25e-6)
    ]
    errors = [np.abs(currents(run) - exact(run)).max() for run in runs]
    assert errors[1] < 2e-4
    assert errors[1] < errors[0] / 10 and errors[2] < errors[1] / 10, errors


def test_a_sweep_that_forks_between_samples_gives_the_bits_of_single_runs(
    simulate, gridwave, tmp_path, controller
):
    case = LOOP.replace(f"{{type: firmware, {WIRES}}}", controller)
    times = [7e-3, 7.03e-3, 7.05e-3, 7.2e-3, 7.21e-3, 40e-3, 40.05e-3, 44e-3]
    alone = [simulate(case, f"events.0.at={at}", allow_code=True) for at in times]
    (tmp_path / "study.yaml").write_text(
        f"format: 1\ncase: case.yaml\nvary: {{events.0.at: {times}}}\n"
        "measures: {i: {final: bridge.ia_bridge}, v: {final: pcc.va}}\n"
    )
    gridwave("sweep", "study.yaml", "-o", "out", "-j1", "--allow-code")
    with (tmp_path / "out/table.csv").open(encoding="utf-8") as table:
        together = [[float(row["i"]), float(row["v"])] for row in csv.DictReader(table)]
    assert together == [[run["bridge.ia_bridge"][-1], run["pcc.va"][-1]] for run in alone]
