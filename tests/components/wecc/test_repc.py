"""The plant controller REPC_A."""

import h5py
import numpy as np
import pytest

PLANT = """
    base: {power: 100 MVA, voltage: 34.5 kV, frequency: 50 Hz}
    simulation: {stop: 6 s}
    components:
      grid: {type: source, bus: poi, r: 0.03, x: 0.3}
      tie: {type: line, from: poi, to: mv, rating: 200 MVA, r: 0.01, x: 0.2}
      ppc: {type: repc_a, bus: poi, branch: tie, units: [one, two], dispatch: {p: 40 MW, v: 1.01}}
      one: {type: regc_a, bus: mv, rating: 50 MVA}
      two: {type: regc_a, bus: mv, rating: 30 MVA}
    record: {every: 10 ms, signals: [poi.v, tie.p, tie.q, one.p_bus, two.p_bus, ppc.*, ppc.v_ref]}
"""
KINDS = ["regc_a", "regfm_a1", "regfm_b1", "gfl_inverter", "gfm_inverter", "unified_inverter"]


def exported(run):
    """On the plant's 80 MVA."""
    return -(run["tie.p"] + 1j * run["tie.q"]) * 200 / 80


def event(text):
    return f"events=[{{at: 0.1, set: {{{text}}}}}]"


@pytest.mark.parametrize("kind", KINDS)
def test_it_starts_flat_at_its_dispatch_and_moves_units_of_any_type(simulate, kind):
    run = simulate(
        PLANT, f"two.type={kind}", event("ppc.v_ref: 1.03, ppc.p_ref: 48 MW"), "simulation.stop=15"
    )
    before = run.time <= 0.1
    assert exported(run).real[before] == pytest.approx(0.5, abs=1e-7)
    assert run["poi.v"][before] == pytest.approx(1.01, abs=1e-7)
    assert run["ppc.q_ext"][before] == pytest.approx(0, abs=1e-7)
    assert run["one.p_bus"][0] == pytest.approx(run["two.p_bus"][0], abs=1e-7)
    assert run["poi.v"][-1] == pytest.approx(1.03, abs=5e-4)
    assert exported(run).real[-1] == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize(
    "tie", ["{type: line, from: mv, to: poi, x: 0.1}", "{type: breaker, from: poi, to: mv}"]
)
def test_the_flow_counts_away_from_the_units(simulate, tie):
    run = simulate(
        PLANT,
        f"tie={tie}",
        "ppc.dispatch={p: 40 MW, q: 8 Mvar}",
        "ppc.refflag=0",
        event("ppc.q_ref: -8 Mvar"),
        "record.signals=[grid.p, grid.q]",
    )
    assert [run["grid.p"][0], run["grid.q"][0]] == pytest.approx([-0.4, -0.08], abs=1e-7)
    assert [run["grid.p"][-1], run["grid.q"][-1]] == pytest.approx([-0.4, 0.08], abs=1e-4)


def test_it_takes_its_references_from_units_that_have_their_own_dispatch(simulate):
    own = [f"{unit}.dispatch={{p: {p}, q: 0.1}}" for unit, p in (("one", 0.9), ("two", 0.2))]
    run = simulate(PLANT, "ppc.dispatch=null", *own, "simulation.stop=1")
    assert run["one.p_bus"] == pytest.approx(0.9, abs=1e-7)
    assert run["ppc.v_ref"] == pytest.approx(run["poi.v"], abs=1e-7)


def test_stated_references_are_met_from_the_start(simulate):
    run = simulate(PLANT, "ppc.dispatch=null", "ppc.v_ref=1.02", "ppc.p_ref=0.7")
    assert run["poi.v"] == pytest.approx(1.02, abs=1e-7)
    assert exported(run).real == pytest.approx(0.7, abs=1e-7)


@pytest.mark.parametrize("keys", ["kc=0.05", "vcflag=1"])
def test_the_compensated_voltage_is_held(simulate, keys):
    run = simulate(PLANT, f"ppc.{keys}", "ppc.xc=0.1", "ppc.ki=10", event("grid.voltage: 0.98"))
    v, s = run["poi.v"], exported(run)
    held = v + 0.05 * s.imag if keys == "kc=0.05" else np.abs(v - 0.1j * s.conj() / v)
    assert abs(v[-1] - v[0]) > 0.002
    assert held[-1] == pytest.approx(held[0], abs=5e-5)


@pytest.mark.parametrize(
    ("hertz", "change"), [(49.8, 10 * 0.0034), (50.2, -20 * 0.0034), (50.02, 0)]
)
def test_power_droops_outside_the_deadband(simulate, hertz, change):
    run = simulate(PLANT, "ppc.dup=10", event(f"grid.frequency: {hertz}"))
    assert exported(run).real[-1] == pytest.approx(0.5 + change, abs=2e-4)


def test_its_limits_are_on_the_whole_order(simulate):
    run = simulate(
        PLANT,
        "ppc.pmax=0.6",
        "ppc.qmin=-0.1",
        event("ppc.p_ref: 0.9, ppc.v_ref: 0.9"),
        "record.signals=[one.p, one.q]",
    )
    assert [run["one.p"][-1], run["one.q"][-1]] == pytest.approx([0.6, -0.1], abs=2e-4)


def test_its_integral_freezes_in_a_dip(simulate):
    run = simulate(
        PLANT, event("grid.voltage: 0.5"), "record.signals=[ppc.q_integral]", "simulation.stop=0.5"
    )
    assert np.abs(run["ppc.q_integral"]).max() < 2e-3


def test_it_has_modes_and_the_stored_case_runs_again(simulate, eigenvalues, tmp_path):
    run = simulate(PLANT, event("ppc.v_ref: 1.03"), "simulation.stop=0.5")
    assert eigenvalues(tmp_path / "case.yaml").real.max() < -0.3
    with h5py.File(tmp_path / "out.h5") as file:
        (tmp_path / "stored.yaml").write_text(file.attrs["case"])
    assert np.array_equal(simulate(tmp_path / "stored.yaml")["poi.v"], run["poi.v"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("ppc.v_ref=1", "'v_ref' contradicts its 'dispatch'"),
        ("ppc.pmax=0.4", "above 'pmax' at 0.4"),
        ("one.reec.pmax=0.4", "above 'reec.pmax' at 0.4"),
        ("ppc.units=[one, tie]", "'tie' is a line"),
        ("ppc.units=[one, one]", "'one' is named twice"),
        ("ppc.units=[grid]", "'grid' has no 'q_ref' or 'v_ref'"),
        ("ppc.branch=one", "'branch' must name a line"),
        ("ppc.bus=nowhere", "nothing is connected to the bus 'nowhere'"),
    ],
)
def test_contradictions_are_refused_by_name(gridwave, simulate, change, words):
    simulate(PLANT, "simulation.stop=0.01")
    done = gridwave("flow", "case.yaml", f"--set={change}", status=None)
    assert done.returncode != 0
    assert words in done.stderr


def test_it_needs_no_bus_and_has_no_admittance(simulate, gridwave):
    simulate(PLANT, "ppc.bus=null", "ppc.branch=null", "simulation.stop=0.1")
    no_bus = ["--set=ppc.bus=null", "--set=ppc.branch=null"]
    refused = gridwave("response", "case.yaml", *no_bus, "--admittance", "ppc", status=2)
    assert "'ppc' is a controller; name a bus" in refused.stderr
