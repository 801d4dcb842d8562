"""Limits on power, grid support and current limiters, against their formulas."""

import csv
import random

import h5py
import numpy as np
import pytest
from scipy.optimize import brentq

KINDS = ["gfl_inverter", "gfm_inverter", "unified_inverter"]
PLANT = """
    base: {power: 1000 MVA, voltage: 33 kV, frequency: 50 Hz}
    simulation: {stop: 0.6 s}
    components:
      grid: {type: source, bus: pcc, rating: 100 MVA}
      inv: {type: gfl_inverter, bus: pcc, rating: 100 MVA, dispatch: {p: 0.8, q: 0.1}}
    record:
      every: 0.2 ms
      signals: [inv.*, inv.p_bus, inv.q_bus, inv.ip1, inv.iq1, inv.i2, inv.i_peak, pcc.*, pcc.v1]
"""
SLOW = "simulation.stop=6", "record.every=10 ms"
SUPPORT = (
    "inv.i_max=1.2",
    "inv.ride_through={}",
    "inv.negative_sequence=injected",
    "inv.frequency_droop={}",
    "inv.voltage_droop={}",
)


def grid(ratio):
    return f"grid.r={0.1 / ratio}", f"grid.x={0.995 / ratio}"


def change(**values):
    keys = ", ".join(f"grid.{key}: {value}" for key, value in values.items())
    return f"events=[{{at: 0.05, set: {{{keys}}}}}]"


def fault(phases, r, duration=10):
    keys = f"bus: pcc, phases: {phases}, r: {r}, duration: {duration}"
    return f"events=[{{at: 0.05, fault: {{{keys}}}}}]"


def negative_sequence(run, prefix):
    turn = np.exp(-2j * np.pi * 50 * run.time[-100:])
    a, b, c = (2 * np.mean(run[prefix + phase][-100:] * turn) for phase in "abc")
    return (a + b * np.exp(-2j * np.pi / 3) + c * np.exp(2j * np.pi / 3)) / 3


@pytest.fixture
def refusal(simulate, gridwave):
    def message(*overrides, command="check", status=2):
        simulate(PLANT, "simulation.stop=1 ms")
        sets = [f"--set={each}" for each in overrides]
        return gridwave(command, "case.yaml", *sets, status=status).stderr

    return message


@pytest.mark.parametrize("kind", KINDS)
class TestPowerLimits:
    LIMITS = "inv.limits={p_min: -20 MW, p_max: 100 MW, q_min: -15 Mvar, q_max: 33 Mvar}"

    def droops(self, kind):
        keys = ["inv.frequency_droop.droop=0.01", "inv.voltage_droop={}"]
        return f"inv.type={kind}", *grid(10), *(keys if kind == "gfl_inverter" else [])

    @pytest.mark.parametrize(
        ("frequency", "voltage", "limit"), [(49.5, 0.8, 1 + 0.33j), (51.2, 1.25, -0.2 - 0.15j)]
    )
    def test_it_settles_on_them(self, simulate, kind, frequency, voltage, limit):
        event = change(frequency=frequency, voltage=voltage).replace("set", "over: 2, set")
        run = simulate(PLANT, *self.droops(kind), self.LIMITS, event, *SLOW)
        if kind == "gfm_inverter":  # it takes its filter's reactance at the base frequency
            limit += 0.2j * (1 - frequency / 50) * run["inv.i"][-1] ** 2
        assert run["inv.p_bus"][-1] + 1j * run["inv.q_bus"][-1] == pytest.approx(limit, abs=1e-3)
        assert run["inv.f"][-1] == pytest.approx(frequency, abs=1e-3)

    def test_within_them_nothing_changes(self, simulate, kind):
        changes = f"inv.type={kind}", *grid(5), change(angle=2, voltage=0.99), "inv.i_max=1.2"
        free, limited = simulate(PLANT, *changes), simulate(PLANT, *changes, self.LIMITS)
        assert np.ptp(free["inv.p"]) > 0.005
        assert limited["inv.p"] == pytest.approx(free["inv.p"], abs=1e-9)

    @pytest.mark.parametrize("order", ["inv.dispatch={p: 1, v: 1}", "inv.p_ref=123 MW"])
    def test_it_starts_flat_on_one(self, simulate, kind, order):
        run = simulate(PLANT, f"inv.type={kind}", *grid(5), self.LIMITS, "inv.dispatch=null", order)
        assert run["inv.p_bus"] == pytest.approx(1, abs=2e-5)
        assert np.ptp(run["inv.p_bus"]) < 1e-8

    def test_an_event_moves_one(self, simulate, kind):
        event = "events=[{at: 0.1, set: {inv.limits.p_max: 50 MW}}]"
        run = simulate(PLANT, f"inv.type={kind}", *grid(5), "inv.limits={}", event, *SLOW)
        assert run["inv.p_bus"][-1] == pytest.approx(0.5, abs=1e-4)

    def test_a_dispatch_that_needs_more_is_refused_by_name(self, refusal, kind):
        changes = f"inv.type={kind}", *grid(5), self.LIMITS, "inv.dispatch={p: 0.5, v: 1.1}"
        assert "above 'limits.q_max'" in refusal(*changes, command="flow", status=3)


def test_a_unified_inverter_limits_its_own_bus_when_it_senses_another(simulate):
    line = "line={type: line, from: far, to: pcc, rating: 100 MVA, r: 0.05, x: 0.2}"
    keys = "inv={type: unified_inverter, bus: pcc, rating: 100 MVA, sync_bus: far, p_ref: 1.3}"
    run = simulate(PLANT, "grid.bus=far", line, keys, "inv.limits.p_max=1")
    assert run["inv.p_bus"] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        (["inv.limits={p_min: 0.9, p_max: 0.85}"], "'limits.p_min' is 0.9, above 'limits.p_max'"),
        (["inv.limits={p_max: 70 MW}"], "an active power of 0.8 pu, above 'limits.p_max'"),
        (["inv.limits={q_min: 0.2}"], "a reactive power of 0.1 pu, below 'limits.q_min'"),
        (["inv.negative_sequence={type: suppressed, gain: 3}"], "'gain' needs 'type: injected'"),
        (["inv.negative_sequence=injected", "inv.current_loop.ki=0"], "needs 'current_loop.ki'"),
        (["inv.sequence_cutoff=30"], "'sequence_cutoff' needs"),
        (["events=[{at: 0.1, set: {inv.limits.p_max: 1}}]"], "'limits'"),
        (["inv.type=gfm_inverter", "inv.current_limit=saturation"], "needs 'i_max'"),
        (["inv.type=gfm_inverter", "inv.current_limit.x_r=3"], "need 'type: impedance'"),
    ],
)
def test_settings_that_contradict_each_other_are_refused(refusal, changes, named):
    assert named in refusal(*changes)


@pytest.mark.parametrize(
    ("frequency", "voltage", "power"),
    [(50.03, 1.005, 0.8 + 0.1j), (49.8, 0.97, 0.882 + 0.6j), (50.5, 1.02, 0.568 - 0.15j)],
)
def test_the_droops_are_straight_lines_beyond_their_deadbands(simulate, frequency, voltage, power):
    run = simulate(
        PLANT,
        "inv.frequency_droop={droop: 0.04, deadband: 0.036 Hz}",
        "inv.voltage_droop={droop: 0.04, deadband: 330 V, cutoff: 1 Hz}",
        change(frequency=frequency, voltage=voltage),
        *SLOW,
    )
    assert run["inv.p"][-1] + 1j * run["inv.q"][-1] == pytest.approx(power, abs=1e-6)


@pytest.mark.parametrize("priority", ["reactive", "active"])
@pytest.mark.parametrize("voltage", [0.95, 0.8, 0.7, 0.5, 0.3, 1.2])
def test_a_dip_draws_reactive_current_in_the_order_of_priority(simulate, voltage, priority):
    keys = "inv.i_max=1.1", f"inv.ride_through={{gain: 2.5, priority: {priority}}}"
    run = simulate(PLANT, *keys, change(voltage=voltage), "simulation.stop=3", "record.every=1 ms")
    active = 0.8 / voltage
    reactive = 0.1 / max(voltage, 0.9) + 2.5 * (np.clip(voltage, 0.9, 1.1) - voltage)
    if priority == "reactive":
        reactive = min(reactive, 1.1)
    active = min(active, np.sqrt(1.1**2 - (reactive**2 if priority == "reactive" else 0)))
    reactive = min(reactive, np.sqrt(max(1.1**2 - active**2, 0)))
    assert (run["inv.ip1"][-1], run["inv.iq1"][-1]) == pytest.approx((active, reactive), abs=2e-3)
    if priority == "reactive":  # within 2.5 cycles, of which the meter takes one
        assert run.at("inv.iq1", 0.1) == pytest.approx(reactive, abs=0.05)


@pytest.mark.parametrize("ratio", [10, 1.5])
@pytest.mark.parametrize(("phases", "r"), [("a", 1), ("bc", 2)])
class TestNegativeSequence:
    def run(self, simulate, ratio, phases, r, setting):
        changes = *grid(ratio), fault(phases, 10 * r / ratio), "inv.dispatch={p: 0.3, v: 1}"
        run = simulate(PLANT, *changes, f"inv.negative_sequence={setting}")
        return negative_sequence(run, "pcc.v"), negative_sequence(run, "inv.i")

    def test_it_is_suppressed(self, simulate, ratio, phases, r):
        voltage, current = self.run(simulate, ratio, phases, r, "suppressed")
        assert abs(voltage) > 0.05 and abs(current) < 1e-3

    def test_or_injected_with_a_lead_of_95_degrees(self, simulate, ratio, phases, r):
        voltage, current = self.run(simulate, ratio, phases, r, "{type: injected, gain: 3}")
        assert current / voltage == pytest.approx(3 * np.exp(1j * np.radians(95)), rel=0.01)


@pytest.mark.parametrize("phases", ["a", "b", "bc", "ca"])
@pytest.mark.parametrize("priority", ["reactive", "active"])
def test_in_an_unbalanced_fault_the_largest_phase_is_at_the_limit(simulate, phases, priority):
    keys = *SUPPORT, f"inv.ride_through.priority={priority}"
    run = simulate(PLANT, *grid(10), *keys, fault(phases, 0.02))
    assert run["inv.i_peak"][-1] == pytest.approx(1.2, abs=0.005)
    assert max(np.abs(run[f"inv.i{phase}"]).max() for phase in "abc") < 1.2 * 1.015


@pytest.mark.parametrize("x_r", [0, 1, 2])
@pytest.mark.parametrize("voltage", [0.9, 0.6, 0.1])
def test_the_virtual_impedance_grows_with_the_current_past_its_threshold(simulate, voltage, x_r):
    run = simulate(
        PLANT,
        "inv={type: gfm_inverter, bus: pcc, i_max: 1.2, droop: 1e-9}",
        f"inv.current_limit={{type: impedance, threshold: 0.8, x_r: {x_r}}}",
        change(voltage=voltage),
    )
    fixed, direction = 0.01 + 0.2j, np.exp(1j * np.arctan(x_r))
    full = direction * brentq(lambda z: abs(fixed + z * direction) - 1 / 1.2, 0, 2)

    def delivered(bridge):
        return (1 - voltage) / (fixed + full * max(bridge - 0.96, 0) / 0.24)

    def miss(bridge):
        return abs(delivered(bridge) + 0.074j * (voltage + fixed * delivered(bridge))) - bridge

    assert run["inv.i"][-1] == pytest.approx(abs(delivered(brentq(miss, 0, 2))), abs=1e-3)


def test_saturation_holds_the_limit_and_leaves_the_droop_alone(simulate):
    keys = "inv.type=gfm_inverter", "inv.i_max=1.2", "inv.current_limit=saturation"
    record = "record.signals=[inv.p, inv.f, inv.i_bridge]"
    run = simulate(PLANT, *grid(5), *keys, fault("abc", 0), record)
    assert run["inv.i_bridge"].max() < 1.201
    assert run["inv.i_bridge"][-1] == pytest.approx(1.2, abs=1e-3)
    assert run["inv.f"] == pytest.approx(50 + run["inv.p"][0] - run["inv.p"], abs=1e-6)


@pytest.mark.parametrize("ratio", [20, 3, 1.2])
def test_with_all_options_it_starts_flat_and_is_stable(simulate, eigenvalues, ratio):
    changes = *grid(ratio), *SUPPORT, "inv.dispatch={p: 0.8, v: 1.02}", "grid.frequency=49.9"
    changes += ("inv.ride_through.deadband=0",) if ratio == 3 else ()
    run = simulate(PLANT, *changes)
    assert run["inv.p_bus"] == pytest.approx(0.8, abs=1e-8)
    assert run["pcc.v"] == pytest.approx(1.02, abs=1e-8)
    assert eigenvalues("case.yaml", *(f"--set={each}" for each in changes)).real.max() < -1


def test_with_all_options_it_comes_up_from_zero_and_recloses(simulate):
    events = "events=[{at: 1, open: inv}, {at: 1.5, close: inv}]"
    changes = *grid(3), *SUPPORT, "inv.limits={p_min: 0.1}", "simulation.start=zero", events
    run = simulate(PLANT, *changes, *SLOW)
    assert run.at("inv.i_peak", 1.51) < 0.3
    assert run["inv.p"][-1] + 1j * run["inv.q"][-1] == pytest.approx(0.8 + 0.1j, abs=1e-4)


def test_scenarios_that_step_together_get_the_bits_of_single_runs(simulate, gridwave, tmp_path):
    voltages = [0.95, 0.7, 0.5, 0.3]
    case = PLANT.replace("q: 0.1}", "q: 0.1}, i_max: 1, ride_through: {}, limits: {q_max: 0.2}")
    alone = [simulate(case, change(voltage=v))["inv.q"][-1] for v in voltages]
    (tmp_path / "study.yaml").write_text(
        "format: 1\ncase: case.yaml\nevents: [{at: 0.05, set: {grid.voltage: $v}}]\n"
        f"vary: {{v: {voltages}}}\nmeasures: {{q: {{final: inv.q}}}}\n"
    )
    gridwave("sweep", "study.yaml", "-o", "out", "-j1")
    with (tmp_path / "out/table.csv").open(encoding="utf-8") as table:
        assert [float(row["q"]) for row in csv.DictReader(table)] == alone


def drawn_fault(seed):
    draw = random.Random(seed)
    kind, ratio = draw.choice([*KINDS, *KINDS[:2], KINDS[0]]), draw.choice([1.2, 1.5, 3, 20])
    priority, gain = draw.choice(["active", "reactive"]), draw.choice([2, 4])
    options = {
        "gfl_inverter": [
            f"ride_through={{priority: {priority}, gain: {gain}}}",
            f"negative_sequence={draw.choice(['suppressed', 'injected'])}",
            "frequency_droop={}",
            "voltage_droop={}",
        ],
        "gfm_inverter": [f"current_limit={draw.choice(['saturation', 'impedance'])}", "inertia=3"],
        "unified_inverter": ["current_limit=impedance"],
    }[kind] + ["limits={p_min: -1, p_max: 1, q_min: -0.5, q_max: 0.6}", "bridge.dc_voltage=2.4"]
    phases = draw.choice(["a", "b", "bc", "ca", "abc"])
    event = fault(phases, draw.choice([0, 1, 5]) / ratio, draw.uniform(0.02, 0.4))
    return [
        f"inv.type={kind}",
        "inv.i_max=1.2",
        f"inv.dispatch={{p: {draw.uniform(-0.6, 0.8)}, v: 1}}",
        *grid(ratio),
        *(f"inv.{option}" for option in options if draw.random() < 0.7),
        event.replace("duration", f"ground: {draw.random() < 0.5 or len(phases) == 1}, duration"),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_no_fault_ends_a_run_and_a_unit_recovers_or_is_reported(simulate, tmp_path, seed):
    run = simulate(
        PLANT,
        *drawn_fault(seed),
        "simulation.stop=8",
        "record={every: 10 ms, signals: [inv.p_bus]}",
    )
    with h5py.File(tmp_path / "out.h5") as file:
        kinds = set(file["events/kind"].asstr())
    if not kinds & {"lost_synchronism", "frequency_runaway"}:
        assert run["inv.p_bus"][-20:] == pytest.approx(run["inv.p_bus"][0], abs=0.02)
