"""The network takes a sampled controller's output as the exact staircase, to second order."""

import csv

import numpy as np
import pytest

OMEGA, PERIOD = 120 * np.pi, 200e-6
STEPS = [200e-6, 50e-6, 25e-6]

# Two inductors in series, so the voltage between them jumps with the bridge's.
HELD = """
    simulation: {stop: 20 ms}
    models:
      firmware:
        period: 200 us
        parameters: {size: 1.1}
        equations: |
          a = size * cos(w0 * t + 0.2)
          b = size * cos(w0 * t + 0.2 - 2 * pi / 3)
          c = -a - b
      integral: {inputs: [u], equations: "x' = w0 * u"}
    components:
      grid: {type: source, bus: far}
      line: {type: line, from: far, to: pcc, r: 0.02, x: 0.1}
      bridge: {type: converter, bus: pcc, filter: {r: 0.03, x: 0.15, b: 0}}
      ctl: {type: firmware, sets: {bridge.ea: a, bridge.eb: b, bridge.ec: c}}
      flux: {type: integral, inputs: {u: pcc.va}}
    record: {signals: [bridge.ia_bridge, pcc.va, pcc.f, flux.x]}
"""


def exact(time):
    """Phase a's current and the voltage at `pcc` just before each time, from no current."""
    r, inductance = 0.05, 0.25 / OMEGA
    from_grid = -(np.exp(1j * OMEGA * time) / (r + 0.25j)).real
    sampled = np.floor(time[:-1] / PERIOD + 1e-6) * PERIOD
    held = 1.1 * np.cos(OMEGA * sampled + 0.2)
    rest = [-from_grid[0]]
    for voltage, decay in zip(held, np.exp(-np.diff(time) * r / inductance), strict=True):
        rest.append(voltage / r + (rest[-1] - voltage / r) * decay)
    current, grid = from_grid + rest, np.cos(OMEGA * time)
    across = np.r_[1, held] - grid - r * current
    return current, grid + 0.02 * current + across * 0.1 / 0.25


def assert_second_order(errors, largest):
    assert errors[1] < largest
    assert errors[1] < errors[0] / 13 and errors[2] < errors[1] / 3.5, errors


@pytest.mark.parametrize(
    "changes",
    [
        [],
        ["simulation.solver=general"],
        ["events=[{at: 5 ms, set: {line.r: 0.02}}, {at: 10.01 ms, set: {line.r: 0.02}}]"],
    ],
    ids=["plain", "general", "events at and just after a sample"],
)
def test_current_and_voltage_converge_to_those_of_the_exact_hold(simulate, changes):
    errors = []
    for step in STEPS:
        run = simulate(HELD, f"simulation.step={step}", *changes)
        found = np.array([run["bridge.ia_bridge"], run["pcc.va"]])
        errors.append(np.abs(found - exact(run.time)).max())
    assert_second_order(errors, 5e-4)


def test_a_continuous_controller_sees_the_jumps_without_delay(simulate):
    errors = []
    for step in STEPS:
        run = simulate(HELD, f"simulation.step={step}", "record.every=200 us")
        fine = np.arange(20001) * 1e-6
        current = exact(fine)[0]
        charge = np.r_[0, np.cumsum(current[1:] + current[:-1])] * 0.5e-6
        flux = np.sin(OMEGA * fine) + 0.1 * current + 0.02 * OMEGA * charge
        errors.append(np.abs(run["flux.x"] - flux[::200]).max())
    assert_second_order(errors, 5e-4)


def test_a_bus_keeps_its_frequency_when_the_output_jumps_at_every_step(simulate):
    run = simulate(HELD, "simulation={step: 200 us, stop: 0.3 s}")
    assert run["pcc.f"][-100:] == pytest.approx(60, abs=1e-4)


def test_jumps_are_met_in_an_unbalanced_fault_too(simulate):
    fault = "events=[{at: 5 ms, fault: {bus: pcc, phases: a, r: 0.05, duration: 1 s}}]"
    runs = [
        simulate(HELD, f"simulation.step={step}", "record.every=200 us", fault)["bridge.ia_bridge"]
        for step in (*STEPS, 2e-6)
    ]
    assert_second_order([np.abs(run - runs[-1]).max() for run in runs[:-1]], 1e-3)


@pytest.mark.parametrize("sampling", ["", "period: 1 ms, "])
def test_scenarios_that_step_together_get_the_bits_of_single_runs(
    simulate, gridwave, tmp_path, sampling
):
    case = HELD.replace("integral: {", "integral: {" + sampling)
    sizes = [0, 0.9, 1, 1.1, 1.2]  # the first never jumps
    alone = [simulate(case, f"ctl.size={size}") for size in sizes]
    (tmp_path / "study.yaml").write_text(
        f"format: 1\ncase: case.yaml\nvary: {{ctl.size: {sizes}}}\n"
        "measures: {i: {final: bridge.ia_bridge}, f: {final: pcc.f}, x: {final: flux.x}}\n"
    )
    gridwave("sweep", "study.yaml", "-o", "out", "-j1")
    with (tmp_path / "out/table.csv").open(encoding="utf-8") as table:
        together = [[float(row[key]) for key in "ifx"] for row in csv.DictReader(table)]
    assert together == [
        [run[k][-1] for k in ("bridge.ia_bridge", "pcc.f", "flux.x")] for run in alone
    ]
