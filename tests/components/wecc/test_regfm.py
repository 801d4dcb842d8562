"""WECC's grid-forming inverters REGFM_A1 and REGFM_B1."""

import numpy as np
import pytest

CASE = """
    simulation: {stop: 2.1 s}
    components:
      grid: {type: source, bus: pcc, r: 0.00995, x: 0.0995}
      inv: {type: regfm_b1, bus: pcc, r: 0.02, x: 0.1, dispatch: {p: 0.6, v: 1}}
    record: {every: 0.1 ms, signals: [inv.*, inv.e]}
"""
both = pytest.mark.parametrize("kind", ["regfm_a1", "regfm_b1"])


def step(key, value):
    return f"events=[{{at: 0.1, set: {{{key}: {value}}}}}]"


def test_regfm_b1_agrees_with_pscad_after_a_step_of_the_grids_voltage(simulate):
    """The values are those of PNNL's PSCAD model; see docs/validation.md."""
    run = simulate(CASE, step("grid.voltage", 0.95))
    for time, values in {0.21: (0.97877, 0.5954, 0.2384), 2.1: (0.98364, 0.6, 0.2871)}.items():
        errors = np.abs([run.at(f"inv.{name}", time) for name in "vpq"] - np.array(values))
        print(f"errors in V, P and Q at {time} s:", errors)
        assert errors.max() < 0.01
    assert run.at("inv.f", 0.21) == pytest.approx(59.9976, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        ("vflag: 1", [(0.9549, 0.3918, 0.5356), (1.0238, 0.4001, 0.2496), (1.023, 0.3995, 0.242)]),
        ("vflag: 0", [(0.948, 0.3829, 0.4654), (1.02, 0.4012, 0.2117), (1.02, 0.4, 0.2118)]),
        (
            "vflag: 0, imaxf: 0.5",
            [(0.9364, 0.3133, 0.348), (1.0199, 0.4072, 0.2113), (1.02, 0.4002, 0.2118)],
        ),
    ],
)
def test_regfm_a1_agrees_with_psse_in_and_after_a_fault(simulate, keys, wanted):
    """V, P and Q of PSS/E 36.7 at three instants; see docs/validation.md."""
    run = simulate(f"""
        simulation: {{stop: 0.31 s}}
        components:
          grid: {{type: source, bus: far, x: 0.01, dispatch: {{v: 1, angle: 0}}}}
          first: {{type: line, from: pcc, to: mid, r: 0, x: 0.1}}
          second: {{type: line, from: mid, to: far, r: 0, x: 0.1}}
          inv: {{type: regfm_a1, bus: pcc, rating: 0.5, r: 0.015, x: 0.23, tqf: 0.012, tvf: 0.014,
                 emax: 1.5, qmax: 0.8, mp: 0.02, mq: 0.03, kpv: 0.25, {keys},
                 dispatch: {{p: 0.4, v: 1.02}}}}
        events: [{{at: 0.05, fault: {{bus: mid, r: 0.001, x: 1, duration: 0.046}}}}]
        record: {{signals: [inv.*]}}
    """)
    cycles = [np.abs(run.time - time) < 1 / 120 for time in (0.075, 0.2, 0.3)]
    errors = np.abs(np.array([[run[f"inv.{k}"][c].mean() for k in "vpq"] for c in cycles]) - wanted)
    print("largest errors in V, P and Q:", errors.max(axis=0))
    assert errors.max() < 0.01


def test_regfm_a1s_voltage_integral_runs_to_its_own_limit(simulate):
    """It does not stop where the proportional part brings the output to `emax`."""
    keys = ["inv.type=regfm_a1", "inv.kpv=1", "inv.emax=1.02"]
    run = simulate(CASE, *keys, step("grid.voltage", 0.95), "record.signals=[inv.voltage_integral]")
    assert run["inv.voltage_integral"][-1] == pytest.approx(1.02, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "keys", "power"),
    [
        ("regfm_a1", [], 0.6 + 0.001 / 0.01),
        ("regfm_b1", [], 0.6 + 0.001 / 0.02),
        ("regfm_b1", ["wflag=1", "tp=0.1", "d1=20"], 0.6 + 0.001 * (50 + 20)),
        ("regfm_b1", ["fflag=0", "d1=30"], 0.6 + 0.001 * 30),
    ],
)
def test_power_follows_the_frequency_droop(simulate, kind, keys, power):
    keys = [f"inv.{key}" for key in keys]
    run = simulate(
        CASE, f"inv.type={kind}", step("grid.frequency", 59.94), "simulation.stop=5", *keys
    )
    assert np.ptp(run["inv.p"][:1000]) < 1e-9
    assert run["inv.p"][-1] == pytest.approx(power, abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "flag", "held", "per_volt"),
    [
        ("regfm_a1", "vflag=1", "v", False),
        ("regfm_a1", "vflag=0", "e", False),
        ("regfm_b1", "qvflag=0", "v", False),
        ("regfm_b1", "vdrpflag=1", "v", True),
    ],
)
def test_voltage_follows_its_droop(simulate, kind, flag, held, per_volt):
    run = simulate(CASE, f"inv.type={kind}", f"inv.{flag}", step("grid.voltage", 0.96))
    droop = run[f"inv.{held}"] + 0.05 * run["inv.q"] / (run["inv.v"] if per_volt else 1)
    assert run["inv.q"][-1] > run["inv.q"][0] + 0.1
    assert droop[-1] == pytest.approx(droop[0], abs=2e-5)


@pytest.mark.parametrize(
    ("kind", "keys", "event", "signal", "limit"),
    [
        ("regfm_a1", [], ("grid.frequency", 59.5), "p", 0.9),
        ("regfm_a1", [], ("grid.frequency", 60.5), "p", 0),
        ("regfm_a1", [], ("grid.voltage", 0.9), "q", 0.44),
        ("regfm_a1", ["vflag=0"], ("grid.voltage", 1.1), "q", -0.44),
        ("regfm_a1", ["emax=1.02"], ("grid.voltage", 0.95), "e", 1.02),
        ("regfm_a1", ["emin=1"], ("grid.voltage", 1.05), "e", 1),
        ("regfm_b1", [], ("grid.frequency", 59.3), "ip", 0.9),
        ("regfm_b1", ["ke=0.5"], ("grid.frequency", 61.5), "ip", -0.45),
        ("regfm_b1", [], ("grid.voltage", 0.8), "i", 1),
        ("regfm_b1", ["pqflag=0"], ("grid.voltage", 0.7), "iq", 0.9),
    ],
)
def test_each_limit_holds(simulate, kind, keys, event, signal, limit):
    keys = [f"inv.{key}" for key in keys]
    run = simulate(CASE, f"inv.type={kind}", step(*event), "simulation.stop=4", *keys)
    run["inv.ip"], run["inv.iq"] = run["inv.p"] / run["inv.v"], run["inv.q"] / run["inv.v"]
    assert run[f"inv.{signal}"][-2000:] == pytest.approx(limit, abs=2e-3)


def test_without_storage_regfm_b1_absorbs_no_power(simulate):
    run = simulate(CASE, "inv.esflag=0", step("grid.frequency", 61.5))
    assert run["inv.p"][-1] == pytest.approx(0, abs=0.01)


@both
@pytest.mark.parametrize("phases", ["a", "bc", "bc, ground: false", "abc"])
@pytest.mark.parametrize("ratio", [10, 1.2])
def test_the_current_limit_holds_in_each_phase(simulate, kind, phases, ratio):
    run = simulate(
        CASE,
        f"inv={{type: {kind}, bus: pcc, imaxf: 1.3, dispatch: {{p: 0.6, v: 1}}}}",
        f"grid.r={0.1 / ratio}",
        f"grid.x={1 / ratio}",
        f"events=[{{at: 0.1, fault: {{bus: pcc, phases: {phases}, duration: 0.1}}}}]",
        "simulation.stop=4",
    )
    largest = np.max([np.abs(run[f"inv.i{phase}"]) for phase in "abc"], axis=0)
    assert largest.max() < 1.3 * 1.01
    # In a balanced fault REGFM_B1's lasting limit has taken over by then.
    lasting = 1 if (kind, phases) == ("regfm_b1", "abc") else 1.3
    assert largest[(run.time > 0.18) & (run.time < 0.2)].max() == pytest.approx(lasting, abs=0.03)
    assert run["inv.p"][-1] == pytest.approx(0.6, abs=0.01)


def test_regfm_a1_has_the_swing_mode_of_its_droop_and_filter(eigenvalues, tmp_path):
    """With a fixed internal voltage, T·s² + s + ω0·mp/X = 0."""
    case = tmp_path / "case.yaml"
    case.write_text(
        "format: 1\ncomponents:\n  grid: {type: source, bus: pcc, r: 0.01, x: 0.35}\n"
        "  inv: {type: regfm_a1, bus: pcc, vflag: 0, mq: 0, tpf: 0.2, pmin: -1}\n"
    )
    wanted = max(np.roots([0.2, 1, 120 * np.pi * 0.01 / 0.5]), key=np.imag)
    assert np.abs(eigenvalues(case) - wanted).min() < 0.01 * abs(wanted)


@both
def test_it_closes_again_without_a_surge(simulate, kind):
    events = "[{at: 0.1, open: inv}, {at: 0.3, set: {grid.angle: 90}}, {at: 0.9, close: inv}]"
    run = simulate(CASE, f"inv.type={kind}", f"events={events}")
    assert run["inv.i"][run.time > 0.9].max() < 1
    assert run["inv.p"][-1] == pytest.approx(0.6, abs=0.005)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("regfm_a1, pmin: 1", "'pmin' is 1, above 'pmax' at 0.9"),
        ("regfm_a1, dispatch: {p: 1, q: 0}", "an active power of 1 pu, above 'pmax' at 0.9"),
        ("regfm_a1, dispatch: {p: 0.5, v: 1.08}", "above 'qmax' at 0.44"),
        ("regfm_b1, imaxss: 2", "'imaxss' is 2, above 'imaxf' at 1.5"),
        ("regfm_b1, dispatch: {p: 0.95, v: 1}", "an active current of 0.95 pu"),
    ],
)
def test_contradictions_are_refused_by_name(gridwave, tmp_path, keys, words):
    (tmp_path / "case.yaml").write_text(
        "format: 1\ncomponents:\n  grid: {type: source, bus: pcc, x: 0.1}\n"
        f"  inv: {{bus: pcc, type: {keys}}}\n"
    )
    done = gridwave("flow", "case.yaml", status=None)
    assert done.returncode != 0
    assert "case.yaml:4:" in done.stderr
    assert words in done.stderr
