"""Passive circuits against their closed forms."""

import numpy as np
import pytest
from scipy.linalg import expm

OMEGA = 2 * np.pi * 60


def switched_on(a, b, time, start):
    """The solution of x' = a·x + b·cos(ωt) that is zero at `start`."""
    a, b = np.atleast_2d(a), np.atleast_1d(b)
    phasor = np.linalg.solve(1j * OMEGA * np.eye(len(b)) - a, b)
    forced = (phasor * np.exp(1j * OMEGA * time[:, None])).real
    offset = (phasor * np.exp(1j * OMEGA * start)).real
    free = np.array([expm(a * max(t - start, 0)) @ offset for t in time])
    return np.where(time[:, None] > start + 1e-12, forced - free, 0)


def energise(simulate, load, start, step="10us"):
    return simulate(f"""
        simulation: {{step: {step}, stop: 40 ms}}
        components:
          grid: {{type: source, bus: a}}
          load: {{type: load, bus: a, closed: false, {load}}}
        events: [{{at: {start}, close: load}}]
        record: {{signals: [load.*]}}
        """)


@pytest.mark.parametrize("start", [0, 0.004, 0.004_003_7, 0.004_009_999])
def test_an_rl_load_takes_its_dc_offset_from_the_instant_of_closing(simulate, start):
    run = energise(simulate, "r: 0.1, x: 1", start)
    exact = switched_on(-0.1 * OMEGA, OMEGA, run.time, start)[:, 0]
    assert run["load.ia"] == pytest.approx(exact, abs=1e-5)


def test_an_rc_load_charges_with_its_time_constant(simulate):
    run = energise(simulate, "r: 1, b: 0.5", 0.002_003)
    rate = OMEGA / 0.5
    charge = switched_on(-rate, rate, run.time, 0.002_003)[:, 0]
    exact = np.where(run.time > 0.002_003, np.cos(OMEGA * run.time) - charge, 0)
    assert run["load.ia"] == pytest.approx(exact, abs=2e-5)


def test_an_rlc_load_rings_at_its_own_frequency(simulate):
    run = energise(simulate, "r: 0.1, x: 0.5, b: 0.2", 0.001)
    a = OMEGA * np.array([[-0.1 / 0.5, -1 / 0.5], [1 / 0.2, 0]])
    exact = switched_on(a, [OMEGA / 0.5, 0], run.time, 0.001)[:, 0]
    assert run["load.ia"] == pytest.approx(exact, abs=2e-4)


def test_a_start_from_zero_has_the_source_on_and_no_current(simulate):
    run = simulate("""
        simulation: {step: 10 us, stop: 20 ms, start: zero}
        components:
          grid: {type: source, bus: a, angle: 30, voltage: 0.9}
          load: {type: load, bus: a, r: 0.1, x: 1}
        record: {signals: [load.ia, a.va]}
        """)
    assert run["a.va"] == pytest.approx(0.9 * np.cos(OMEGA * run.time + np.pi / 6), abs=1e-12)
    assert abs(run["load.ia"][0]) < 1e-9


FEEDER = """
    simulation: {step: 50 us, stop: 0.6 s}
    components:
      grid: {type: source, bus: a}
      line: {type: line, from: a, to: b, r: 0.04, x: 0.2, r0: 0.15, x0: 0.7}
    record: {signals: [line.*, b.*]}
    """
Z1, Z0 = 0.04 + 0.2j, 0.15 + 0.7j


def phasors(run, names):
    """Over the last three cycles."""
    turn = np.exp(-1j * OMEGA * run.time[-1000:])
    return np.array([2 * np.mean(run[name][-1000:] * turn) for name in names])


def sequence_currents(phases, ground, r, rg):
    z1, z0 = Z1 + r, Z0 + r + 3 * rg
    if phases == "abc":
        return 0, 1 / z1, 0
    if phases == "a":
        return (1 / (2 * z1 + z0),) * 3
    if not ground:
        return 0, 1 / (2 * z1), -1 / (2 * z1)
    i1 = 1 / (z1 + z1 * z0 / (z1 + z0))
    return -i1 * z1 / (z1 + z0), i1, -i1 * z0 / (z1 + z0)


@pytest.mark.parametrize("solver", ["fast", "general"])
@pytest.mark.parametrize(("r", "rg"), [(0, 0), (0.02, 0.05)])
@pytest.mark.parametrize(
    ("phases", "ground"), [("abc", True), ("abc", False), ("a", True), ("bc", False), ("bc", True)]
)
def test_a_fault_draws_the_current_of_symmetrical_components(
    simulate, phases, ground, r, rg, solver
):
    grounding = f"r_ground: {rg}" if ground else "ground: false"
    fault = f"events=[{{at: 0.01, fault: {{bus: b, phases: {phases}, r: {r}, {grounding}}}}}]"
    run = simulate(FEEDER, fault, f"simulation.solver={solver}")
    a = np.exp(2j * np.pi / 3)
    to_phases = np.array([[1, 1, 1], [1, a * a, a], [1, a, a * a]])
    exact = to_phases @ sequence_currents(phases, ground, r, rg)
    assert phasors(run, ["line.ia", "line.ib", "line.ic"]) == pytest.approx(exact, abs=2e-4)


def test_a_fault_between_steps_has_the_dc_offset_of_its_own_instant(simulate):
    start = 0.008_523
    run = simulate(FEEDER, f"events=[{{at: {start}, fault: {{bus: b}}}}]", "simulation.stop=0.04")
    rate = OMEGA / Z1.imag
    exact = switched_on(-Z1.real * rate, rate, run.time, start)[:, 0]
    assert run["line.ia"] == pytest.approx(exact, abs=1e-3)
    on_a_step = switched_on(-Z1.real * rate, rate, run.time, 0.0085)[:, 0]
    assert np.abs(on_a_step - exact).max() > 0.03


def test_each_pole_opens_at_its_own_current_zero_and_leaves_no_chatter(simulate):
    run = simulate("""
        simulation: {stop: 50 ms}
        components:
          grid: {type: source, bus: a}
          line: {type: line, from: a, to: b, x: 0.1}
          tie: {type: breaker, from: b, to: c}
          load: {type: load, bus: c, r: 0.5, x: 0.9}
        events: [{at: 10 ms, open: tie}]
        record: {signals: [tie.*, b.*, c.*]}
        """)
    lag = np.angle(0.5 + 1j)
    for k, phase in enumerate("abc"):
        zeros = (lag + 2 * np.pi * k / 3 + np.pi * (np.arange(-2, 5) + 0.5)) / OMEGA
        (opened,) = (time for time, text in run.events if text == f"pole {phase} of tie opens")
        assert opened == pytest.approx(zeros[zeros > 0.01][0], abs=1e-7)
        after = run.time > opened
        source = np.cos(OMEGA * run.time - 2 * np.pi * k / 3)
        assert run[f"tie.i{phase}"][after] == pytest.approx(0, abs=1e-12)
        assert run[f"b.v{phase}"][after] == pytest.approx(source[after], abs=1e-9)
        assert run[f"c.v{phase}"][after] == pytest.approx(0, abs=1e-9)


def test_a_pole_with_no_current_zero_stays_closed_with_a_warning(simulate):
    run = simulate("""
        simulation: {stop: 0.2 s}
        components:
          grid: {type: source, bus: a}
          coil: {type: load, bus: a, x: 1, closed: false}
        events:
          - {at: 12.5 ms, close: coil}
          - {at: 15 ms, set: {grid.voltage: 0.2}}
          - {at: 20 ms, open: coil}
        record: {signals: [coil.ia]}
        """)
    assert any(text.startswith("pole a of coil has had no current zero") for _, text in run.events)
    assert run["coil.ia"][run.time > 0.02].min() > 0.1


def test_a_line_that_is_cut_off_keeps_its_trapped_charge(simulate):
    run = simulate("""
        simulation: {stop: 0.3 s}
        components:
          grid: {type: source, bus: a}
          tie: {type: breaker, from: a, to: b}
          bank: {type: shunt, bus: b, b: 0.3}
        events: [{at: 10 ms, open: tie}]
        record: {signals: [b.*, bank.*]}
        """)
    for phase in "abc":
        assert np.abs(run[f"b.v{phase}"][-3000:]) == pytest.approx(1, abs=1e-4)
        assert run[f"bank.i{phase}"][-3000:] == pytest.approx(0, abs=1e-9)


def test_a_ground_fault_on_an_ungrounded_island_only_lifts_the_healthy_phases(simulate):
    run = simulate("""
        simulation: {stop: 0.1 s}
        components:
          inv: {type: unified_inverter, bus: a, mode: constant_vf}
          load: {type: load, bus: a, p: 0.5, connection: delta}
          spare: {type: line, from: dead, to: dead_too, x: 0.1}
        events: [{at: 10 ms, fault: {bus: a, phases: a}}]
        record: {signals: [a.*, inv.i, dead.v]}
        """)
    healthy = np.abs(phasors(run, ["a.va", "a.vb", "a.vc"])) / run["a.v"][0]
    assert healthy == pytest.approx([0, np.sqrt(3), np.sqrt(3)], abs=1e-4)
    assert run["inv.i"] == pytest.approx(run["inv.i"][0], abs=1e-4)
    assert not run["dead.v"].any()


def test_a_change_of_frequency_keeps_the_phase_continuous(simulate):
    run = simulate("""
        simulation: {stop: 0.2 s}
        components:
          grid: {type: source, bus: a}
          load: {type: load, bus: a, p: 1}
        events:
          - {at: 0.05001 s, set: {grid.frequency: 50}}
          - {at: 0.1 s, over: 0.05 s, set: {grid.frequency: 55}}
        record: {signals: [a.va]}
        """)
    ramp = np.clip(run.time - 0.1, 0, 0.05)
    turns = 60 * run.time - 10 * np.maximum(run.time - 0.05001, 0)
    turns += 50 * ramp**2 + 5 * np.maximum(run.time - 0.15, 0)
    assert run["a.va"] == pytest.approx(np.cos(2 * np.pi * turns), abs=1e-5)


def test_a_ramped_resistance_follows_ohms_law(simulate):
    run = simulate("""
        simulation: {stop: 30 ms}
        components:
          grid: {type: source, bus: a}
          load: {type: load, bus: a, p: 0, circuit: parallel}
        events: [{at: 10 ms, over: 10 ms, set: {load.p: 2}}]
        record: {signals: [load.p]}
        """)
    assert run["load.p"] == pytest.approx(np.clip(200 * (run.time - 0.01), 0, 2), abs=1e-9)


def test_an_hour_drifts_in_neither_phase_nor_time(simulate):
    run = simulate("""
        simulation: {step: 500 us, stop: 1 h}
        components:
          grid: {type: source, bus: a, frequency: 59.75}
          load: {type: load, bus: a, p: 1}
        record: {every: 4 s, signals: [a.va, a.vb]}
        """)
    assert (run.time == 4 * np.arange(901)).all()
    assert run["a.vb"] == pytest.approx(-0.5, abs=1e-9)


def test_a_capacitor_across_an_ideal_source_draws_its_current_on_time(simulate):
    run = simulate("""
        simulation: {step: 10 us, stop: 10 ms}
        components:
          grid: {type: source, bus: a}
          bank: {type: shunt, bus: a, b: 1}
        events: [{at: 0, over: 10 ms, set: {grid.voltage: 3}}]
        record: {signals: [bank.ia]}
        """)
    exact = 200 / OMEGA * np.cos(OMEGA * run.time) - (1 + 200 * run.time) * np.sin(OMEGA * run.time)
    assert run["bank.ia"][4:] == pytest.approx(exact[4:], abs=2e-5)


def test_a_reactor_that_is_made_smaller_keeps_no_offset(simulate):
    run = simulate("""
        simulation: {stop: 0.1 s}
        components:
          grid: {type: source, bus: a}
          coil: {type: shunt, bus: a, b: -0.3}
        events: [{at: 12 ms, set: {coil.b: -0.03}}]
        record: {signals: [coil.ia]}
        """)
    size = np.where(run.time > 0.012, 0.03, 0.3)
    assert run["coil.ia"] == pytest.approx(size * np.sin(OMEGA * run.time), abs=1e-4)
