"""Every inverter through a bolted fault at its terminals."""

import numpy as np
import pytest

FAULTED = """
    simulation: {stop: 1.5 s}
    components:
      grid: {type: source, bus: pcc, r: 0.01, x: 0.1}
      inv: {type: unified_inverter, bus: pcc, dispatch: {p: 0.8, v: 1}}
    events: [{at: 0.1 s, fault: {bus: pcc, duration: 0.15 s}}]
    record: {every: 0.1 ms, signals: [inv.*, inv.theta]}
"""
WEAK = ["grid.r=0.033", "grid.x=0.33"]


def during(run, name, start=0.1, end=0.25):
    return run[name][(run.time > start) & (run.time < end)]


def assert_recovered(run):
    for name in ("inv.p", "inv.q", "inv.v"):
        assert during(run, name, run.time[-1] - 0.02, np.inf).mean() == pytest.approx(
            run[name][0], abs=0.005
        )


def test_a_limit_on_the_reference_is_exact_in_pq_mode(simulate):
    run = simulate(
        FAULTED,
        "inv.mode=pq",
        "inv.i_max=1.2",
        "grid={type: source, bus: pcc}",
        "inv.dispatch={p: 0.8, q: 0}",
        "events=[{at: 0.1, set: {grid.voltage: 0.5}}, {at: 0.6, set: {grid.voltage: 1}}]",
    )
    assert during(run, "inv.i", 0.4, 0.6) == pytest.approx(1.2, abs=1e-3)
    assert_recovered(run)


def test_a_limit_on_the_reference_holds_a_bolted_fault_in_pq_mode_after_the_first_cycles(simulate):
    unlimited = simulate(FAULTED, "inv.mode=pq", "inv.dispatch={p: 0.8, q: 0.5}")
    run = simulate(FAULTED, "inv.mode=pq", "inv.dispatch={p: 0.8, q: 0.5}", "inv.i_max=1.2")
    assert during(run, "inv.i", 0.17).max() < 1.2 < during(unlimited, "inv.i", 0.17).min()
    assert_recovered(run)


def test_a_limit_on_the_reference_cannot_hold_a_fault_in_vf_mode(simulate):
    run = simulate(FAULTED, "inv.i_max=1.2", "simulation.stop=2.5")
    assert during(run, "inv.i", 0.17).min() > 3
    assert_recovered(run)


@pytest.mark.parametrize("mode", ["vf", "pq"])
def test_the_threshold_impedance_holds_a_bolted_fault_from_the_first_cycle(simulate, mode):
    changes = [f"inv.mode={mode}", "inv.i_max=1.2", "inv.current_limit=impedance"]
    run = simulate(FAULTED, *changes)
    fine = simulate(FAULTED, *changes, "simulation.step=1us", "simulation.stop=0.11")
    # The limiter's own overshoot is 6 %, and the step adds nothing to it.
    assert run["inv.i"].max() == pytest.approx(fine["inv.i"].max(), abs=1e-4)
    assert run["inv.i"].max() == pytest.approx(1.2 * 1.06, abs=0.005)
    assert during(run, "inv.i", 0.103, 0.105) == pytest.approx(1.2, rel=0.01)
    assert_recovered(run)


def test_hysteresis_holds_each_phase_to_its_limit_within_a_step(simulate):
    step = 5e-6
    run = simulate(
        FAULTED,
        f"simulation.step={step}",
        "record.every=15us",
        "inv.i_max=1.2",
        "inv.current_limit=hysteresis",
        "inv.bridge={type: switched, dc_voltage: 2.2}",
    )
    steepest = 2 / 3 * 2.2 * 120 * np.pi / 0.15
    for phase in "abc":
        assert 1.2 < np.abs(run[f"inv.i{phase}"]).max() < 1.2 + 2 * step * steepest
    assert_recovered(run)


@pytest.mark.parametrize("grid", [[], WEAK], ids=["strong", "weak"])
@pytest.mark.parametrize("power", [-0.9, 1])
@pytest.mark.parametrize("kind", ["gfl_inverter", "gfm_inverter"])
class TestClassicInverters:
    def test_with_no_limit_it_stays_finite_and_in_step(self, simulate, kind, power, grid):
        run = simulate(FAULTED, f"inv.type={kind}", f"inv.dispatch.p={power}", *grid)
        # A GFM has only its grid-side reactance of 0.2 before it, and a DC offset doubles that.
        assert 1.25 < run["inv.i"].max() < (2 if kind == "gfl_inverter" else 10)
        assert run["inv.theta"][-1] == pytest.approx(run["inv.theta"][0], abs=1e-3)
        assert_recovered(run)

    def test_its_bridge_never_passes_i_max_and_it_stays_in_step(self, simulate, kind, power, grid):
        bridge = "inv.i" if kind == "gfl_inverter" else "inv.i_bridge"
        run = simulate(
            FAULTED,
            f"inv.type={kind}",
            f"inv.dispatch.p={power}",
            "inv.i_max=1.2",
            f"record.signals=[inv.*, inv.theta, {bridge}]",
            *grid,
        )
        assert run[bridge].max() == pytest.approx(1.2, rel=0.01)
        assert run["inv.theta"][-1] == pytest.approx(run["inv.theta"][0], abs=1e-3)
        assert_recovered(run)


def test_a_limited_gfm_keeps_in_step_with_a_grid_that_asks_too_much_of_its_droop(simulate):
    run = simulate(
        FAULTED,
        "inv.type=gfm_inverter",
        "inv.i_max=1.2",
        "events=[{at: 0.1, set: {grid.frequency: 59}}]",
    )
    assert during(run, "inv.f", 1, 1.5) == pytest.approx(59, abs=1e-3)
    assert during(run, "inv.i", 1, 1.5) == pytest.approx(1.2, rel=0.05)


def test_a_dispatch_may_lie_past_the_threshold_of_the_limiting_impedance(simulate):
    run = simulate(
        """
        components:
          grid: {type: source, bus: b, rating: 1.2, r: 0.164, x: 0.986}
          inv: {type: unified_inverter, bus: b, i_max: 1.2, current_limit: impedance,
                dispatch: {p: 0.95, v: 1}}
        record: {every: 10 ms, signals: [inv.p_bus, inv.i]}
        """
    )
    assert run["inv.i"][0] > 0.8 * 1.2
    assert run["inv.p_bus"] == pytest.approx(0.95, abs=1e-4)
