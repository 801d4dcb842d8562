"""Inverters at the limit of their bridge's voltage, behind an open breaker, and stranded."""

import json

import numpy as np
import pytest

# 750 V on 480 V.
MOST_VOLTAGE = 750 / np.sqrt(3) / (480 * np.sqrt(2 / 3))
PLANT = """
    base: {power: 100 kVA, voltage: 480 V}
    simulation: {stop: 2 s}
    components:
      grid: {type: source, bus: pcc, r: 0.01, x: 0.1}
      inv: {type: gfl_inverter, bus: pcc, p_ref: 0.8, i_max: 1.2, bridge: {dc_voltage: 750 V}}
    record: {every: 1 ms, signals: [inv.*, inv.p_bus, inv.q_bus, pcc.v]}
"""
SWELL = "events=[{at: 0.1, set: {grid.voltage: 1.15}}, {at: 1.1, set: {grid.voltage: 1}}]"


def power_at_the_limit(p, grid):
    """The power into the bus when the bridge is at its limit and delivers `p`."""
    current = (MOST_VOLTAGE * np.exp(1j * np.linspace(0, 1, 100_001)) - grid) / (0.015 + 0.25j)
    power = (grid + (0.01 + 0.1j) * current) * np.conj(current)
    return power[np.argmin(np.abs(power.real - p))]


@pytest.mark.parametrize("i_max", ["1.2", "null"])
def test_a_follower_keeps_its_active_power_in_a_swell_and_does_not_wind_up(simulate, i_max):
    run = simulate(PLANT, SWELL, f"inv.i_max={i_max}", "simulation.stop=5")
    assert run.at("inv.p", 1.09) == pytest.approx(0.8, abs=0.002)
    assert run.at("inv.q", 1.09) == pytest.approx(power_at_the_limit(0.8, 1.15).imag, abs=0.002)
    assert run["inv.i"].max() < 1.21
    assert run["inv.p"][run.time > 1.4] == pytest.approx(0.8, abs=0.002)
    assert run["inv.q"][run.time > 1.4] == pytest.approx(0, abs=0.002)


@pytest.mark.parametrize("i_max", ["1.2", "null"])
def test_a_former_keeps_to_its_droop_when_its_voltage_is_out_of_reach(simulate, i_max):
    run = simulate(
        PLANT,
        "inv.type=gfm_inverter",
        f"inv.i_max={i_max}",
        "events=[{at: 0.1, set: {inv.v_ref: 1.15}}, {at: 1.5, set: {inv.v_ref: 1}}]",
    )
    assert run.at("inv.p", 1.49) == pytest.approx(0.8, abs=0.002)
    assert run.at("inv.v", 1.49) < MOST_VOLTAGE
    assert run["inv.v"][run.time > 1.7] == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize(
    ("change", "limit"), [("grid.voltage=1.15", "bridge.dc_voltage"), ("inv.p_ref=1.5", "i_max")]
)
def test_a_start_in_a_limit_says_so(simulate, gridwave, change, limit):
    run = simulate(PLANT, change, "simulation.stop=0.05")
    assert any(f"inv starts at its limit '{limit}'" in text for _, text in run.events)
    assert np.ptp(run["inv.p"]) < 1e-6
    assert f"'{limit}'" in gridwave("flow", "case.yaml", "--set", change).stderr


def test_a_start_within_its_limits_is_quiet(simulate):
    assert not any("limit" in text for _, text in simulate(PLANT, "simulation.stop=0.05").events)


def test_a_follower_that_starts_at_its_voltage_limit_gives_its_active_power(simulate):
    run = simulate(PLANT, "grid.voltage=1.15", "simulation.stop=0.05")
    assert run["inv.p"] == pytest.approx(0.8, abs=1e-4)
    assert run["inv.q"] == pytest.approx(power_at_the_limit(0.8, 1.15).imag, abs=1e-3)


def test_modes_finds_an_equilibrium_on_the_current_limit(simulate, gridwave):
    changes = [
        "inv={type: gfm_inverter, bus: pcc, p_ref: 0.9, i_max: 1.2, droop: 0.05, inertia: 2}",
        "inv.bridge=null",
        "events=[{at: 0.1, set: {grid.frequency: 59}, over: 1}]",
    ]
    run = simulate(PLANT, *changes, "simulation.stop=6", "record.signals=[inv.i_bridge]")
    assert run["inv.i_bridge"][-500:] == pytest.approx(1.2, abs=1e-3)
    sets = [f"--set={change}" for change in changes]
    modes = json.loads(gridwave("modes", "case.yaml", "--at", "1.5s", "--json", *sets).stdout)
    assert max(mode["real"] for mode in modes["modes"]) < 0


@pytest.mark.parametrize(
    "unit",
    [f"unified_inverter, mode: {mode}" for mode in ("pq", "pv", "qf", "vf", "hybrid")]
    + ["gfl_inverter", "gfm_inverter"],
)
@pytest.mark.parametrize("opened", ["inv", "tie"])
def test_a_unit_that_is_cut_off_stays_bounded(simulate, unit, opened):
    run = simulate(f"""
        simulation: {{stop: 30 s}}
        components:
          grid: {{type: source, bus: pcc, r: 0.02, x: 0.2}}
          tie: {{type: line, from: pcc, to: own, r: 0.005, x: 0.05}}
          inv: {{type: {unit}, bus: own, filter: {{b: 0.05}}, dispatch: {{p: 0.8, q: 0.2}}}}
        events: [{{at: 0.1 s, open: {opened}}}]
        record: {{every: 10 ms, signals: [inv.v, pcc.v]}}
    """)
    assert run["pcc.v"][run.time > 1] == pytest.approx(1, abs=1e-3)
    assert run["inv.v"][run.time > 1].max() < (1.3 if opened == "inv" else 100)
