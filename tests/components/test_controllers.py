"""Controllers as parts of their own: SEXS and TGOV1 against those built into the machine."""

import json

import numpy as np
import pytest

PLANT = """
simulation: {stop: 2 s}
components:
  line: {type: line, from: a, to: b, r: 0.02, x: 0.2}
  load: {type: load, bus: b, p: 0.6, q: 0.1}
  extra: {type: load, bus: b, p: 0.1, closed: false}
"""
GRID = "  grid: {type: source, bus: b, r: 0.01, x: 0.1}\n"
EVENTS = """
events:
  - {at: 0.1, close: extra}
  - {at: 0.5, fault: {bus: b, phases: ab, r: 0.02, duration: 0.1}}
  - {at: 1, set: {AVR.v_ref: 1.06}}
  - {at: 1.2, over: 0.2, set: {GOV.p_ref: 0.9}}
record: {every: 1 ms, signals: [gen.*, gen.efd, gen.p_mechanical]}
"""
EXCITER = "gain: 150, ta: 1, tb: 4, e_max: 3"
GOVERNOR = "p_max: 0.8, damping: 0.3"
DISPATCHES = {
    "references on a grid": (GRID, ""),
    "references in an island": ("", ""),
    "p and v": (GRID, ", dispatch: {p: 0.5, v: 1.02}"),
    "p and q": (GRID, ", dispatch: {p: 0.5, q: -0.1}"),
    "the balance": ("", ", dispatch: {v: 1.02, angle: 10}"),
}


def both_ways(grid, dispatch, exciter=EXCITER):
    """The same plant with fused controllers, and with blocks."""
    machine = "  gen: {type: synchronous_machine, bus: a" + dispatch
    fused = f", p_ref: 0.5, v_ref: 1.03, exciter: {{{exciter}}}, governor: {{{GOVERNOR}}}}}\n"
    apart = f"""}}
  avr: {{type: sexs, v_ref: 1.03, {exciter}, inputs: {{v: gen.v}},
        sets: {{gen.field_voltage: efd}}}}
  gov: {{type: tgov1, p_ref: 0.5, {GOVERNOR}, inputs: {{speed_deviation: gen.speed_deviation}},
        sets: {{gen.p_ref: p_mechanical}}}}
"""
    return (
        PLANT + grid + machine + fused + EVENTS.replace("AVR", "gen").replace("GOV", "gen"),
        PLANT + grid + machine + apart + EVENTS.replace("AVR", "avr").replace("GOV", "gov"),
    )


@pytest.fixture
def ask(gridwave, tmp_path):
    """The JSON that a command prints for a case."""

    def run(command, case, *arguments):
        (tmp_path / "asked.yaml").write_text("format: 1\n" + case)
        return json.loads(gridwave(command, "asked.yaml", "--json", *arguments).stdout)

    return run


def eigenvalues(found):
    return np.sort_complex([complex(mode["real"], mode["imag"]) for mode in found["modes"]])


@pytest.mark.parametrize("start", DISPATCHES)
def test_blocks_run_as_the_fused_controllers_do_through_a_fault_and_their_limits(simulate, start):
    fused, apart = map(simulate, both_ways(*DISPATCHES[start]))
    assert fused["gen.efd"].max() > 2.99
    for name, values in fused.items():
        assert apart[name] == pytest.approx(values, abs=1e-7), name
    for name in "gen.p", "gen.v", "gen.f", "gen.efd":
        assert np.ptp(apart[name][apart.time <= 0.1]) < 1e-9


def test_an_exciter_with_no_lag_of_its_own_adds_no_delay(simulate):
    fused, apart = map(simulate, both_ways(GRID, "", EXCITER + ", te: 0"))
    assert apart["gen.efd"] == pytest.approx(fused["gen.efd"], abs=1e-7)


@pytest.mark.parametrize("at", ["0", "0.2"])
@pytest.mark.parametrize("start", DISPATCHES)
def test_blocks_have_the_modes_of_the_fused_controllers(ask, start, at):
    fused, apart = (ask("modes", case, "--at", at) for case in both_ways(*DISPATCHES[start]))
    assert {"avr.exciter_field", "gov.valve"} <= {*apart["states"]}
    assert eigenvalues(apart) == pytest.approx(eigenvalues(fused), rel=1e-6, abs=1e-6)


def test_blocks_have_the_response_of_the_fused_controllers(ask):
    fused, apart = both_ways(*DISPATCHES["p and v"])
    tones = "--from", "0.1", "--to", "10", "--points", "5"
    expected = ask("response", fused, "--input", "gen.v_ref", "--output", "gen.q,gen.efd", *tones)
    found = ask("response", apart, "--input", "avr.v_ref", "--output", "gen.q,avr.efd", *tones)
    for theirs, ours in zip(expected["responses"], found["responses"], strict=True):
        for part in "real", "imag":
            assert ours[part] == pytest.approx(theirs[part], rel=1e-6, abs=1e-7)


def test_a_dispatch_solves_for_the_references_of_the_controllers(ask):
    fused, apart = (
        ask("flow", case)["units"]["gen"]["references"]
        for case in both_ways(*DISPATCHES["p and v"])
    )
    assert apart["avr.v_ref"] == pytest.approx(fused["v_ref"])
    assert apart["gov.p_ref"] == pytest.approx(fused["p_ref"])
    assert "p_ref" not in apart
