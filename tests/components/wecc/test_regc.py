"""REGC_A with REEC_A, REEC_B and REEC_C. The expected values are worked out from the diagrams."""

import itertools

import numpy as np
import pytest

CASE = """
    simulation: {stop: 1 s}
    components:
      grid: {type: source, bus: pcc}
      inv: {type: regc_a, bus: pcc, dispatch: {p: 0.8, q: 0.1}}
    record: {every: 1 ms, signals: [inv.*, inv.soc, inv.i1, inv.i2]}
"""


def dip(voltage, start=0.1, end=0.5):
    sets = [(start, voltage), (end, 1)]
    return f"events=[{', '.join(f'{{at: {t}, set: {{grid.voltage: {v}}}}}' for t, v in sets)}]"


def currents(run, time):
    return [run.at(f"inv.{power}", time) / run.at("inv.v", time) for power in "pq"]


@pytest.mark.parametrize(
    ("keys", "voltage", "active", "reactive"),
    [
        # The order of 0.1 is frozen, and 2·(1 − V − 0.1) is added to it.
        (["lvpnt1=0.5"], 0.6, np.sqrt(1.1**2 - 0.7**2), 0.7),
        (["lvpnt1=0.5", "reec.pqflag=1"], 0.8, 1, 0.3),
        (["lvpnt1=0.5", "reec.pqflag=1"], 0.6, 1.1, 0),
        (["reec.iqh1=0.2", "reec.imax=2"], 0.6, 0.8 / 0.6 * 0.5, 0.3),
        (["lvpnt1=0.5", "lvplsw=1", "reec.kqv=0"], 0.6, 1.22 * 0.2 / 0.5, 0.1),
        (["reec.kqv=0", "volim=1.1"], 1.3, 0.8 / 1.3, 0.1 - 0.7 * 0.2),
        (["reec.kqv=0", "volim=1.1", "khv=5", "iolim=-0.3"], 1.3, 0.8 / 1.3, -0.3),
        (["reec.vref0=1.05", "lvpnt1=0.5"], 0.8, 1, 0.4),
        (["reec=none"], 0.85, 0.8, 0.1),
        (
            [
                "reec={type: reec_a, vq1: 0.5, iq1: 0.1, vq2: 0.9, iq2: 0.3, vp1: 0.85, ip1: 0.4}",
                "reec.vp2=0.95",
                "reec.ip2=1",
            ],
            0.8,
            0.4,
            0.25,
        ),
    ],
)
def test_currents_in_a_dip_or_a_swell(simulate, keys, voltage, active, reactive):
    run = simulate(CASE, dip(voltage), *(f"inv.{key}" for key in keys))
    assert np.ptp(run["inv.q"][:100]) < 1e-8
    # An order moves for the milliseconds that the dip takes to be seen.
    assert currents(run, 0.49) == pytest.approx([active, reactive], abs=0.005)
    assert currents(run, 1) == pytest.approx([0.8, 0.1], abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "active", "reactive"),
    [
        ("thld: 0.3, iqfrz: 0.25", 0.8, 0.35),
        ("thld: -0.3, vref0: 1.15, vup: 1.2", 0.8, 0.2),
        ("vref0: 1.15", 0.8, 0.1),
        ("thld2: 0.3, vp1: 0.7, ip1: 0.3, vp2: 0.95, ip2: 1.1", 0.3, 0.1),
    ],
)
def test_reec_a_holds_after_a_dip(simulate, keys, active, reactive):
    run = simulate(CASE, dip(0.6), f"inv.reec={{type: reec_a, {keys}}}")
    assert currents(run, 0.79) == pytest.approx([active, reactive], abs=0.01)
    assert currents(run, 0.95) == pytest.approx([0.8, 0.1], abs=0.005)


def test_ramps_keep_to_their_rates(simulate):
    def slope(run, name, start):
        return (run.at(name, start + 0.05) - run.at(name, start)) / 0.05

    run = simulate(CASE, dip(0.3), "inv.rrpwr=2", "inv.lvplsw=1")
    assert slope(run, "inv.p", 0.7) == pytest.approx(2, rel=0.01)
    events = "events=[{at: 0.1, set: {inv.p_ref: 0.2, inv.q_ref: 0.6}}]"
    run = simulate(CASE, events, "inv.reec.dpmin=-1", "inv.iqrmax=0.5")
    assert slope(run, "inv.p", 0.4) == pytest.approx(-1, rel=0.01)
    assert slope(run, "inv.q", 0.4) == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(("pfflag", "vflag", "qflag"), list(itertools.product((0, 1), repeat=3)))
def test_each_set_of_flags_holds_its_own_quantity(simulate, pfflag, vflag, qflag):
    run = simulate(
        CASE,
        "grid.x=0.2",
        f"inv.reec={{pfflag: {pfflag}, vflag: {vflag}, qflag: {qflag}, kqi: 2}}",
        "events=[{at: 0.1, set: {grid.voltage: 0.98, inv.p_ref: 0.6}}]",
        "simulation.stop=3",
    )
    held = run["inv.v"] if qflag and not vflag else run["inv.q"] / run["inv.p"] ** pfflag
    assert np.ptp(run["inv.q"][:100]) < 1e-8
    assert held[-1] == pytest.approx(held[0], abs=1e-4)
    assert run["inv.p"][-1] == pytest.approx(0.6, abs=1e-4)


def phasor_model(vflag, p_ref, voltage):
    """REEC_C's inner loops and REGC_A's lags as phasors behind j0.1, by Euler's rule."""
    x, step, rows = 0.1, 2e-4, []
    v = v_ref = sensed = filtered = v_order = 1
    ip, charge = p_ref, 0.5
    iq = q_ref = iq_order = (1 - np.sqrt(1 - (x * ip) ** 2)) / x
    for time in np.arange(0, 1, step):
        v = np.sqrt((voltage if 0.1 <= time < 0.4 else 1) ** 2 - (x * ip) ** 2) + x * iq
        rows.append((time, v * ip, v * iq, charge))
        q_error = q_ref - v * iq
        v_error = (np.clip(v_order + q_error, 0.9, 1.1) if vflag else v_ref) - filtered
        iq_cmd = np.clip(iq_order + 2 * v_error, -1.1, 1.1)
        room = np.sqrt(1.1**2 - iq_cmd**2)
        ip_cmd = np.clip(p_ref / filtered, -room, room)
        if sensed > 0.9:
            v_order += step * 2 * q_error * (0.9 < v_order + q_error < 1.1)  # no wind-up
            iq_order += step * 20 * v_error
        growth = (ip_cmd - ip) / 0.02
        ip += step * (min(growth, 1) if ip > 0 else max(growth, -1))
        iq += step * (iq_cmd - iq) / 0.02
        filtered += step * (sensed - filtered) / 0.02
        sensed += step * (v - sensed) * 240  # the positive sequence lags by a quarter of a cycle
        charge -= step * v * ip / 10
    return np.transpose(rows)


@pytest.mark.parametrize("vflag", [0, 1])
@pytest.mark.parametrize(("power", "voltage"), [(0.7, 0.95), (-0.7, 0.95), (0.7, 0.5), (-0.7, 0.5)])
def test_the_inner_loops_follow_a_phasor_model(simulate, vflag, power, voltage):
    run = simulate(
        CASE,
        "grid.x=0.1",
        f"inv={{type: regc_a, bus: pcc, rrpwr: 1, lvpnt0: 0, lvpnt1: 0.1, reec: {{type: reec_c,"
        f" t: 10, qflag: 1, vflag: {vflag}, kqv: 0, kqp: 1, kqi: 2, kvp: 2, kvi: 20}}}}",
        f"inv.dispatch={{p: {power}, v: 1}}",
        dip(voltage, end=0.4),
    )
    time, *wanted = phasor_model(vflag, power, voltage)
    # The PLL and the current loop have settled 0.1 s after each step.
    settled = ((run.time > 0.2) & (run.time < 0.4)) | (run.time > 0.5)
    errors = [
        np.abs(run[f"inv.{name}"] - np.interp(run.time, time, values))[settled].max()
        for name, values in zip(("p", "q", "soc"), wanted, strict=True)
    ]
    print("largest errors in P, Q and the charge:", errors)
    assert max(errors) < 0.01


@pytest.mark.parametrize(("freeze", "lag"), [(0.2, 0), (0.35, 30)])
def test_the_pll_follows_a_jump_of_phase_in_a_dip_unless_it_coasts(simulate, freeze, lag):
    events = "events=[{at: 0.1, set: {grid.voltage: 0.3}}, {at: 0.15, set: {grid.angle: 30}}]"
    run = simulate(CASE, events, f"inv.pll.v_freeze={freeze}")
    active, reactive = currents(run, 0.4)
    assert np.degrees(np.arctan2(-active, reactive)) == pytest.approx(lag, abs=3)


def test_a_coasting_pll_keeps_its_angle(simulate):
    run = simulate(CASE, dip(0.1), "record.signals=[inv.theta]")
    assert np.abs(run["inv.theta"][run.time <= 0.5]).max() < np.radians(1)


def test_the_overvoltage_as_a_fault_clears_is_the_injection_on_the_grids_reactance(simulate):
    events = "events=[{at: 0.1, fault: {bus: pcc, r: 0.01, duration: 0.1}}]"
    run = simulate(CASE, "grid.x=0.5", "grid.r=0.05", events)
    assert run["inv.v"][run.time > 0.215].max() == pytest.approx(1 + 0.5 * 1.1, abs=0.1)


def test_the_voltage_loop_can_hold_a_remote_bus(simulate):
    run = simulate(
        CASE,
        "grid={type: source, bus: far, x: 0.2}",
        "tie={type: line, from: pcc, to: far, r: 0.01, x: 0.1}",
        "inv.reec={qflag: 1, vflag: 0, bus: far}",
        "events=[{at: 0.1, set: {grid.voltage: 0.97}}]",
        "record.signals=[far.v]",
        "simulation.stop=2",
    )
    assert run["far.v"][-1] == pytest.approx(run["far.v"][0], abs=1e-4)


def test_an_event_can_move_a_limit(simulate):
    run = simulate(CASE, "events=[{at: 0.1, set: {inv.reec.pmax: 0.5}}]")
    assert run["inv.p"][-1] == pytest.approx(0.5, abs=1e-4)
    run = simulate(CASE, "events=[{at: 0.1, set: {inv.reec.imax: 1.5, inv.q_ref: 1.1}}]")
    assert run["inv.i"][-1] == pytest.approx(np.hypot(0.8, 1.1), abs=1e-4)


def test_pflag_multiplies_the_power_by_the_generators_speed(simulate):
    events = "events=[{at: 0.1, set: {inv.reec.wg: 0.9}}]"
    run = simulate(CASE, "inv.reec={type: reec_a, pflag: 1}", events)
    assert run["inv.p"][-1] == pytest.approx(0.72, abs=1e-4)


@pytest.mark.parametrize(("power", "end"), [(0.8, 0.3), (-0.8, 0.7)])
def test_a_battery_stops_when_it_is_empty_or_full(simulate, power, end):
    reec = "inv.reec={type: reec_c, t: 2, socmin: 0.3, socmax: 0.7}"
    run = simulate(CASE, reec, f"inv.dispatch.p={power}")
    assert run.at("inv.soc", 0.4) == pytest.approx(0.5 - power * 0.4 / 2, abs=1e-6)
    assert run["inv.soc"][-1] == pytest.approx(end, abs=1e-3)
    assert run["inv.p"][-1] == pytest.approx(0, abs=1e-3)


def test_its_current_stays_balanced_in_an_unbalanced_fault(simulate):
    events = "events=[{at: 0.1, fault: {bus: pcc, phases: bc, ground: false, duration: 0.3}}]"
    run = simulate(CASE, "grid.x=0.1", "grid.r=0.01", events)
    assert run.at("inv.i2", 0.35) < 0.01
    assert run["inv.i"].max() < 1.05 * 1.1 * 1.03


@pytest.mark.parametrize("power", [0, 1])
def test_a_dispatch_right_at_a_limit_starts_flat(simulate, power):
    run = simulate(CASE, "grid.x=0.1", f"inv.dispatch={{p: {power}, v: 1}}")
    assert run["inv.p"] == pytest.approx(power, abs=1e-7)


def test_on_an_ideal_grid_the_modes_are_its_lags(eigenvalues, tmp_path):
    case = tmp_path / "case.yaml"
    case.write_text(
        "format: 1\ncomponents:\n  grid: {type: source, bus: pcc}\n"
        "  inv: {type: regc_a, bus: pcc, p_ref: 0.5, tg: 0.04, pll: {kp: 30, ki: 400},\n"
        "        reec: {type: reec_c, tpord: 0.1, tiq: 0.2, trv: 0.5}}\n"
    )
    modes = eigenvalues(case)
    for wanted in (-25, -10, -5, -2):
        assert np.abs(modes - wanted).min() < 1e-3
    # The removal of the negative sequence shifts the PLL's s² + 30s + 400 a little.
    assert np.abs(modes - (-15 + 1j * np.sqrt(175))).min() < 0.05
    assert modes.real.max() == pytest.approx(-2, abs=1e-3)


def test_no_fault_or_grid_strength_ends_a_run(simulate):
    random = np.random.default_rng(13)
    for _ in range(16):
        ratio = random.choice([1.2, 1.5, 3, 20])
        phases = random.choice(["a", "bc", "bc, ground: false", "abc"])
        reec = f"type: reec_{random.choice(list('abc'))}, pqflag: {random.integers(2)}"
        fault = f"bus: pcc, phases: {phases}, r: {random.choice([0, 0.05])}, duration: 0.15"
        run = simulate(
            CASE,
            f"grid={{type: source, bus: pcc, r: {0.15 / ratio}, x: {1 / ratio}}}",
            f"bank={{type: shunt, bus: pcc, b: {random.choice([1e-3, 0.05])}}}",
            f"inv.reec={{{reec}}}",
            "inv.dispatch={p: 0.8, v: 1}",
            f"events=[{{at: 0.1, fault: {{{fault}}}}}]",
        )
        assert run["inv.i"].max() < 1.15 * 1.1
        assert ratio < 3 or run["inv.p"][-1] == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("reec: {pmin: 2}", "'reec.pmin' is 2, above 'reec.pmax' at 1"),
        ("zerox: 0.95", "'zerox' is 0.95, above 'brkpt'"),
        ("reec: {thld: 1}", "'reec.thld' has no effect unless 'reec.type' is reec_a"),
        ("reec: {type: reec_a, vq1: 0.5, iq1: 1, vq2: 0.4, iq2: 1}", "out of order: 'reec.vq2'"),
        ("reec: {type: reec_c, socmin: 0.6}", "'reec.socmin' is 0.6, above 'reec.socini'"),
        ("lvplsw: 1, brkpt: 1.2, lvpl1: 1, dispatch: {p: 0.9, v: 1}", "brkpt and lvpl1' at 0.75"),
        ("lvpnt0: 1.1, lvpnt1: 1.2, dispatch: {p: 0.9, v: 1}", "below 'lvpnt0' at 1.1"),
        ("dispatch: {p: 1.05, q: 0}", "above 'reec.pmax' at 1"),
        ("dispatch: {p: 0.9, v: 1.08}", "above 'reec.imax' at 1.1"),
    ],
)
def test_contradictions_are_refused_by_name(gridwave, tmp_path, keys, words):
    (tmp_path / "case.yaml").write_text(
        "format: 1\ncomponents:\n  grid: {type: source, bus: pcc, x: 0.1}\n"
        f"  inv: {{type: regc_a, bus: pcc, {keys}}}\n"
    )
    done = gridwave("flow", "case.yaml", status=None)
    assert done.returncode != 0
    assert "case.yaml:4:" in done.stderr
    assert words in done.stderr
