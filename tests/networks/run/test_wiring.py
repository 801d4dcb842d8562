"""What `inputs`, `adds` and `sets` mean, how wired cases start, and how mistakes are refused."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

MODELS = """
models:
  gain:
    inputs: [u]
    parameters: {k: 1}
    equations: y = k*u
  filter:
    inputs: [u]
    parameters: {T: 20 ms}
    equations: y = lag(u, T)
  restorer:
    inputs: [f]
    parameters: {ki: 0.2, limit: 0.3}
    equations: |
      z' = ki*(60 - f)
      extra = clamp(z, -limit, limit)
components:
  load: {type: load, bus: b, p: 0.6, q: 0.2}
"""
GRID = """\
  grid: {type: source, bus: a}
  tie: {type: line, from: a, to: b, r: 0.02, x: 0.1}
"""
INVERTER = "  inv: {type: unified_inverter, bus: b, p_ref: 0.5}\n"
SHORT = "simulation.stop=0.1"


def restorer(signal):
    return f"  agc: {{type: restorer, inputs: {{f: {signal}}}, adds: {{inv.p_ref: extra}}}}\n"


@pytest.fixture
def command(gridwave, tmp_path):
    def run(name, case, *arguments, status=0):
        (tmp_path / "case.yaml").write_text("format: 1\n" + case, encoding="utf-8")
        return gridwave(name, "case.yaml", *arguments, status=status)

    return run


@pytest.mark.parametrize(
    "signal",
    ["b.v", "b.va", "tie.p", "tie.q_to", "tie.ib", "load.i", "inv.f", "inv.vm", "inv.p_bus"]
    + ["inv.p_ref", "b.v1", "b.frequency", "tie.i2"],
)
def test_an_input_is_the_signal_of_the_same_instant_through_a_fault(simulate, signal):
    run = simulate(
        MODELS + GRID + INVERTER + f"  c: {{type: gain, k: 2, inputs: {{u: {signal}}}}}",
        SHORT,
        "events=[{at: 0.02, fault: {bus: b, phases: a, r: 0.1, duration: 0.03}}]",
        "events.1={at: 0.01, over: 0.05, set: {inv.p_ref: 0.7}}",
        f"record.signals=[c.y, c.inputs.u, {signal}]",
    )
    assert np.ptp(run[signal]) > 1e-3
    assert_allclose(run["c.y"], 2 * run[signal], atol=1e-11)
    assert_array_equal(run["c.y"], 2 * run["c.inputs.u"])


def test_a_chain_of_blocks_adds_no_delay_in_whatever_order_it_is_written(simulate):
    chain = [f"  c{k}: {{type: gain, inputs: {{u: c{k + 1}.y}}}}\n" for k in range(20)]
    last = "  c20: {type: gain, inputs: {u: {signal: b.va, scale: -3}}}"
    run = simulate(MODELS + GRID + "".join(chain) + last, SHORT, "record.signals=[c0.y, b.va]")
    assert_allclose(run["c0.y"], -3 * run["b.va"], atol=1e-14)


def test_a_chain_of_twenty_thousand_blocks_is_ordered_at_once(command):
    chain = [f"  c{k}: {{type: gain, inputs: {{u: c{k + 1}.y}}}}\n" for k in range(20_000)]
    case = MODELS + GRID + "".join(chain) + "  c20000: {type: gain, inputs: {u: c0.y}}"
    assert "an algebraic loop" in command("check", case, status=2).stderr
    command("check", case, "--set=c20000.inputs.u=b.v")


def test_sets_takes_a_key_over_and_each_adds_counts(simulate):
    run = simulate(
        MODELS
        + GRID
        + """\
  x: {type: gain, inputs: {u: 0.9}, sets: {grid.voltage: y}, adds: {grid.angle: y}}
  y: {type: gain, inputs: {u: 0.1},
      adds: {grid.voltage: {signal: y, scale: 0.5}, grid.frequency: y}}
""",
        SHORT,
        "grid.angle=10",
        "events=[{at: 0.05, set: {x.inputs.u: 0.7, grid.angle: 20}}]",
        "record.signals=[a.va]",
    )
    size, angle = np.where(run.time > 0.05001, [[0.75], [20.7]], [[0.95], [10.9]])
    assert_allclose(
        run["a.va"], size * np.cos(120.2 * np.pi * run.time + np.radians(angle)), atol=1e-9
    )


def test_a_source_with_a_droop_starts_flat_at_its_own_frequency_and_angle(simulate):
    droop = (
        "  c: {type: filter, inputs: {u: grid.p}, adds: {grid.frequency: {signal: y, scale: -2}}}"
    )
    run = simulate(MODELS + GRID + droop, SHORT, "grid.angle=30", "record.signals=[grid.*]")
    frequency = 60 - 2 * run["grid.p"][0]
    assert_allclose(run["grid.f"], frequency, atol=1e-9)
    assert_allclose(run["grid.va"], np.cos(2 * np.pi * frequency * run.time + np.pi / 6), atol=1e-9)


def test_an_ideal_pll_keeps_to_a_source_whose_frequency_a_controller_drives(simulate):
    run = simulate(
        MODELS + GRID + INVERTER + "  c: {type: filter, inputs: {u: 0}, adds: {grid.frequency: y}}",
        SHORT,
        "inv.pll=ideal",
        "events=[{at: 0, set: {c.inputs.u: 0.5}}]",
        "record.signals=[inv.f_pll]",
    )
    assert_allclose(run["inv.f_pll"], 60.5 - 0.5 * np.exp(-run.time / 0.02), atol=1e-5)


@pytest.mark.parametrize("signal", ["inv.f", "b.f", "b.frequency"])
def test_secondary_control_starts_an_island_flat_at_the_base_frequency(simulate, signal):
    run = simulate(MODELS + INVERTER + restorer(signal), SHORT, "record.signals=[inv.*, agc.z]")
    assert_allclose(run["inv.f"], 60, atol=1e-9)
    assert abs(run["agc.z"][0]) > 0.005
    assert np.ptp(run["agc.z"]) < 1e-10


@pytest.mark.parametrize("signal", ["inv.f", "b.f"])
@pytest.mark.parametrize("dispatch", ["null", "{p: 0.8, v: 1.01}"])
def test_an_integrator_with_nothing_to_correct_starts_at_zero(simulate, signal, dispatch):
    case = MODELS + GRID + INVERTER + restorer(signal)
    run = simulate(case, SHORT, f"inv.dispatch={dispatch}", "record.signals=[agc.z]")
    assert_allclose(run["agc.z"], 0, atol=1e-10)


def test_a_block_starts_from_the_power_of_a_dispatched_load(simulate):
    case = MODELS + GRID + "  c: {type: filter, inputs: {u: load.p}}"
    load = "load={type: load, bus: b, dispatch: {p: 0.7, q: 0}}"
    assert_allclose(simulate(case, SHORT, load)["c.y"], 0.7, atol=1e-5)


def test_the_closed_loop_is_of_second_order(simulate):
    def frequency(step):
        return simulate(
            MODELS + INVERTER + restorer("inv.f"),
            f"simulation={{stop: 0.2, step: {step} us}}",
            "agc={type: restorer, ki: 300, inputs: {f: inv.f}, adds: {inv.p_ref: extra}}",
            "events=[{at: 0.01, set: {inv.p_ref: 0.4}}]",
            "record={every: 1 ms, signals: [inv.f]}",
        )["inv.f"]

    coarse, middle, fine = map(frequency, (100, 50, 25))
    assert np.abs(coarse - middle).max() / np.abs(middle - fine).max() == pytest.approx(4, rel=0.1)


def test_the_slow_mode_of_secondary_control_is_its_gain_times_the_droop(command):
    # The oscillator gives η2/vm² rad/s per pu of power, and a resistor's power does not move.
    case = MODELS + INVERTER + restorer("inv.f")
    vm = json.loads(command("flow", case, "--json").stdout)["units"]["inv"]["v"]
    for signal in "inv.f", "b.f", "b.frequency":
        done = command("modes", case, "--json", f"--set=agc.inputs.f={signal}")
        slowest = json.loads(done.stdout)["modes"][0]
        assert slowest["real"] == pytest.approx(-0.2 / (2 * np.pi * vm**2), rel=0.01)
        assert slowest["participation"]["agc.z"] > 0.95
        assert ("a lag stands in" in done.stderr) == (signal == "b.frequency")


@pytest.mark.parametrize("signal", ["tie.p", "b.f", "b.v"])
def test_the_linear_response_through_a_wire_is_that_of_a_scan(command, signal):
    adds = "{inv.q_ref: {signal: y, scale: 0.01}}"
    block = f"  c: {{type: filter, inputs: {{u: {signal}}}, adds: {adds}}}"
    request = "--input=inv.p_ref", "--output=c.y", "--frequencies=2,30", "--scan", "--json"
    found = json.loads(command("response", MODELS + GRID + INVERTER + block, *request).stdout)
    linear, scan = (np.add(r["real"], 1j * np.array(r["imag"])) for r in found["responses"])
    assert_allclose(scan, linear, rtol=5e-3)


@pytest.mark.parametrize("start", ["steady", "zero"])
def test_a_run_up_is_the_run_that_would_have_come_before(simulate, start):
    case = MODELS + GRID + INVERTER + "  c: {type: filter, T: 0.1, inputs: {u: b.v1}}"
    common = f"simulation.start={start}", "record.signals=[c.y, inv.p, b.va, b.v1]"
    whole = simulate(case, "simulation.stop=0.2", *common)
    late = simulate(case, SHORT, "simulation.run_up=0.1", *common)
    assert late.time[0] == 0
    for name, values in late.items():
        assert_allclose(values, whole[name][2000:], atol=1e-9, err_msg=name)


@pytest.mark.parametrize(
    "bridge", ["averaged", "{type: switched, dc_voltage: 2.5, carrier: 1 kHz}"]
)
def test_a_run_up_of_any_length_leaves_a_source_at_its_angle(simulate, bridge):
    run = simulate(
        MODELS + GRID + INVERTER,
        "simulation={stop: 0.02, run_up: 12.34 ms}",
        "grid={type: source, bus: a, frequency: 59, angle: 30}",
        "inv.epsilon=0",
        f"inv.bridge={bridge}",
        "record.signals=[a.va, inv.p]",
    )
    assert_allclose(run["a.va"], np.cos(118 * np.pi * run.time + np.pi / 6), atol=1e-9)
    assert np.mean(run["inv.p"]) == pytest.approx(0.5, abs=1e-6 if bridge == "averaged" else 0.05)


def test_a_stored_case_keeps_its_wiring(command, simulate, tmp_path):
    case = MODELS + GRID + INVERTER + restorer("{signal: b.f, scale: 1}")
    more = (
        "agc.adds.inv.q_ref={signal: z, scale: -2}",
        "c={type: gain, inputs: {u: 1.01}, sets: {inv.v_ref: y}}",
        "d={type: gain, sets: {agc.ki: y}, inputs: {u: {signal: c.y, scale: 3}}}",
        "simulation={stop: 0.1, run_up: 0.01}",
        "events=[{at: 0.01, set: {load.p: 1}}]",
    )
    text = command("check", case, "--resolved", *(f"--set={each}" for each in more)).stdout
    (tmp_path / "stored.yaml").write_text(text, encoding="utf-8")
    first, again = simulate(case, *more), simulate(tmp_path / "stored.yaml")
    assert np.ptp(first["agc.extra"]) > 0
    for name, values in first.items():
        assert_array_equal(again[name], values)


def test_a_bus_with_a_number_for_a_name_is_no_constant(simulate):
    case = MODELS + "  grid: {type: source, bus: 39, voltage: 1.1}\n  c: {type: gain}"
    assert simulate(case, SHORT, "c.inputs.u=39.v")["c.y"][-1] == pytest.approx(1.1)


MISTAKES = {
    "type: gain": "c: its input 'u' is missing",
    "type: gain, inputs: {w: b.v}": "c: it has no input 'w'",
    "type: gain, inputs: {u: b}": "'b' is neither a number nor a signal",
    "type: gain, inputs: {u: .inf}": "'.inf'",
    "type: gain, inputs: {u: b.vv}": "'b' has no signal 'vv'",
    "type: gain, inputs: {u: imv.p}": "did you mean 'inv'?",
    "type: gain, inputs: {u: 'inv.*'}": "is a pattern",
    "type: gain, inputs: {u: tie.r}": "is a key of a line",
    "type: gain, inputs: {u: {signal: b.v, scale: 0}}": "other than 0",
    "type: gain, inputs: {u: {signal: b.v, gain: 2}}": "unknown key 'gain'",
    "type: gain, inputs: [b.v]": "expected a map",
    "type: gain, inputs: {u: 1}, adds: {inv: y}": "write component.key: output",
    "type: gain, inputs: {u: 1}, adds: {inv.pref: y}": "did you mean 'p_ref'?",
    "type: gain, inputs: {u: 1}, adds: {load.p: y}": "cannot drive 'load.p', or any key of a load",
    "type: gain, inputs: {u: 1}, adds: {inv.p_ref: z}": "it has no output 'z'",
    "type: gain, inputs: {u: b.v}, sets: {c.inputs.u: y}": "'c.inputs.u' is already set to 'b.v'",
    "type: gain, inputs: {u: c.y}": "an algebraic loop: in c.y → c.y",
    "type: gain, inputs: {u: inv.f}, adds: {inv.p_ref: y}": "loop: in c.y → inv.f → c.y",
    "type: filter, T: 0, inputs: {u: inv.f}, adds: {inv.p_ref: y}": "an algebraic loop",
    "type: load, bus: b, adds: {inv.p_ref: p}": "unknown key 'adds'",
}


@pytest.mark.parametrize("keys", MISTAKES)
def test_a_mistake_in_the_wiring_is_refused_at_its_line(command, keys):
    case = MODELS + GRID + INVERTER + f"  c: {{{keys}}}"
    said = command("check", case, status=2).stderr
    assert f"case.yaml:{case.count(chr(10)) + 2}:" in said
    assert MISTAKES[keys] in said


def test_a_loop_is_judged_by_the_values_of_the_moment(command):
    case = MODELS + GRID + INVERTER + "  c: {type: gain, inputs: {u: inv.f}, adds: {inv.p_ref: y}}"
    command("check", case, "--set=inv.p_cutoff=10")
    command("check", case, "--set=c.k=0")
    event = "--set=events=[{at: 0.5, set: {c.k: 1}}]"
    assert (
        "this event closes a loop" in command("check", case, "--set=c.k=0", event, status=2).stderr
    )


def test_a_key_that_is_taken_over_takes_no_event_or_dispatch(command):
    case = MODELS + GRID + INVERTER + "  c: {type: gain, inputs: {u: 0.2}, sets: {inv.p_ref: y}}"
    assert "'p_ref' is only a first guess" in command("check", case).stderr
    event = "--set=events=[{at: 0.5, set: {inv.p_ref: 1}}]"
    assert "is taken over by 'c.y'" in command("check", case, event, status=2).stderr
    dispatch = "--set=inv.dispatch={p: 0.3, q: 0}"
    assert "needs an active reference" in command("flow", case, dispatch, status=2).stderr


def test_a_state_that_its_limit_keeps_from_rest_is_named_at_its_equation(command):
    case = MODELS + INVERTER + restorer("inv.f")
    said = command("flow", case, "--set=agc.limit=0.001", status=3).stderr
    assert "case.yaml:16:7: agc: no steady state: its state 'z' does not come to rest" in said


def test_an_output_that_is_no_number_ends_the_run_by_name(command):
    case = MODELS.replace("y = k*u", "y = sqrt(k*u)") + GRID + INVERTER
    case += "  c: {type: gain, inputs: {u: 0.01}, adds: {inv.p_ref: y}}\n"
    for over in "0", "0.1":
        events = f"events: [{{at: 0.1, over: {over}, set: {{c.inputs.u: -1}}}}]"
        said = command("run", case + events, "-o", "out.h5", status=3).stderr
        assert "'c.y' is not a finite number" in said


def test_a_block_of_phase_values_has_no_modes(command):
    case = MODELS + GRID + "  c: {type: filter, inputs: {u: b.va}}"
    assert "c: it has no linear model" in command("modes", case, status=2).stderr
