"""The two-level bridge, switched and averaged."""

import numpy as np
import pytest
from scipy.special import jv

# A fixed voltage on a load. A run of 50 ms is whole cycles of both 60 Hz and the carrier.
OPEN_LOOP = """
    simulation: {step: 10 us, stop: 0.05 s}
    components:
      inv:
        type: unified_inverter
        bus: bus
        mode: constant_vf
        v_ref: 0.8
        bridge: {type: switched, dc_voltage: 2, carrier: 20 kHz, modulation: sine}
      load: {type: load, bus: bus, p: 1}
    record: {signals: [inv.va, inv.v, inv.vm]}
"""


def component(run, hertz):
    return 2 * np.mean((run["inv.va"] * np.exp(-2j * np.pi * hertz * run.time))[1:])


@pytest.mark.parametrize("step", ["2us", "10us", "12.5us", "40us", "50us"])
@pytest.mark.parametrize("carrier", [20000, 7340])
def test_the_fundamental_does_not_depend_on_where_the_edges_fall(simulate, step, carrier):
    run = simulate(OPEN_LOOP, f"simulation.step={step}", f"inv.bridge.carrier={carrier}")
    assert component(run, 60) == pytest.approx(0.8, abs=2e-4)


def test_the_sidebands_are_those_of_natural_sampling(simulate):
    run = simulate(OPEN_LOOP, "simulation.step=1us")
    for multiple in (1, 2):
        for order in range(-5, 6):
            hertz = multiple * 20000 + order * 60
            # A leg has those whose indices add to an odd number. The triplen ones cancel.
            present = (multiple + order) % 2 == 1 and order % 3 != 0
            size = 4 / (multiple * np.pi) * abs(jv(order, multiple * np.pi * 0.8 / 2)) * present
            assert abs(component(run, hertz)) == pytest.approx(size, abs=1e-3), hertz
    assert max(abs(component(run, 60 * order)) for order in range(2, 20)) < 1e-4


@pytest.mark.parametrize("kind", ["switched", "averaged"])
@pytest.mark.parametrize(("modulation", "reach"), [("min_max", 800 / 3**0.5), ("sine", 800 / 2)])
@pytest.mark.parametrize("wanted", [1.1, 1.3])
def test_the_dc_voltage_limits_both_bridges_alike(simulate, kind, modulation, reach, wanted):
    run = simulate(
        OPEN_LOOP,
        "base={power: 10 kVA, voltage: 480 V}",
        f"inv.bridge={{type: {kind}, dc_voltage: 800 V, modulation: {modulation}}}",
        f"inv.v_ref={wanted}",
    )
    limit = reach / (480 * np.sqrt(2 / 3))
    assert abs(component(run, 60)) == pytest.approx(min(wanted, limit), abs=2e-4)


def test_the_oscillator_does_not_wind_up_while_the_bridge_is_saturated(simulate):
    run = simulate(
        OPEN_LOOP,
        "simulation={stop: 1 s}",
        "inv={type: unified_inverter, bus: bus, mode: pq, bridge: {dc_voltage: 1.8}}",
        "grid={type: source, bus: bus}",
        "events=[{at: 0.1, set: {inv.q_ref: 1}}, {at: 0.9, set: {inv.q_ref: 0}}]",
    )
    assert run.at("inv.v", 0.9) == pytest.approx(1.8 / np.sqrt(3))
    assert run["inv.vm"].max() < 1.8 / np.sqrt(3) + 0.01
    assert run["inv.v"][-1] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("kind", ["gfm_inverter", "gfl_inverter"])
def test_a_classic_inverter_gives_the_same_power_switched_as_averaged(simulate, kind):
    def means(bridge):
        run = simulate(
            """
            simulation: {step: 5 us, stop: 0.3 s}
            components:
              grid: {type: source, bus: pcc, r: 0.01, x: 0.1}
            events: [{at: 0.05, set: {inv.p_ref: 0.8}}]
            record: {signals: [inv.p, inv.q, inv.v]}
            """,
            f"inv={{type: {kind}, bus: pcc, dispatch: {{p: 0.5, q: 0.3}}, filter: {{b: 0.05}}}}",
            f"inv.bridge={{type: {bridge}, dc_voltage: 2.2}}",
        )
        return np.array([run[f"inv.{name}"][1:].reshape(6, -1).mean(axis=1) for name in "pqv"])

    assert means("switched") == pytest.approx(means("averaged"), rel=0.01)
