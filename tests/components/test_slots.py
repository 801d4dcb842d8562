"""A machine's exciter, governor and stabiliser, as types of controller in its slots."""

import json
import textwrap

import h5py
import numpy as np
import pytest

MODELS = """
models:
  static:
    inputs: [v]
    parameters: {set_point: 1, ka: 50, ta: 50 ms}
    references: {reactive: set_point}
    equations: efd' = (ka * (set_point - v) - efd) / ta
  damper:
    inputs: [speed_deviation]
    parameters: {gain: 5}
    equations: |
      slow' = (speed_deviation - slow) / 2
      vs = gain * (speed_deviation - slow)
  push:
    parameters: {by: 0}
    equations: out = by
"""
GOVERNOR = "droop: 0.04, t1: 0.2, t2: 1, t3: 3, p_max: 190 MW"
EXCITER = "gain: 50, ta: 0, tb: 0, te: 0.05"
FUSED = f"exciter: {{{EXCITER}}}, governor: {{{GOVERNOR}}}"
TYPED = f"exciter: {{type: sexs, {EXCITER}}}, governor: {{type: tgov1, {GOVERNOR}}}"
DISPATCH = "dispatch: {p: 160 MW, v: 1.02}"
STEPS = "events: [{at: 0.1, set: {sg.v_ref: 1.08, sg.p_ref: 200 MW, sg.exciter.gain: 70}}]"


def plant(keys, rest="", others="", start=DISPATCH, signals="sg.p, sg.v, sg.efd"):
    return MODELS + textwrap.dedent(f"""
        base: {{power: 100 MVA, voltage: 20 kV, frequency: 50 Hz}}
        simulation: {{stop: 1 s, step: 100 us}}
        record: {{every: 5 ms, signals: [{signals}]}}
        components:
          grid: {{type: source, bus: b, r: 0.01, x: 0.15}}
          sg: {{type: synchronous_machine, bus: b, rating: 200 MVA, {start}, {keys}}}
          {others}
        {rest}
        """)


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "plant.yaml").write_text("format: 1\n" + text, encoding="utf-8")
        return tmp_path / "plant.yaml"

    return write


def assert_same(one, other, tolerance=1e-8):
    assert one.keys() == other.keys()
    for name in one:
        np.testing.assert_allclose(one[name], other[name], atol=tolerance, err_msg=name)


@pytest.mark.parametrize("start", [DISPATCH, "p_ref: 150 MW, v_ref: 21 kV"])
def test_typed_sexs_and_tgov1_answer_to_the_names_of_the_built_in_ones(simulate, start):
    signals = "sg.*, sg.valve, sg.exciter_field, sg.v_ref, sg.p_ref, sg.governor.droop"
    fused, typed = (simulate(plant(k, STEPS, start=start, signals=signals)) for k in (FUSED, TYPED))
    assert fused["sg.valve"][-1] == pytest.approx(0.95, abs=0.01)
    assert_same(fused, typed)


def test_a_users_exciter_in_a_slot_has_the_modes_of_the_same_built_in_one(eigenvalues, written):
    built_in = eigenvalues(written(plant(f"exciter: {{{EXCITER}}}")))
    np.testing.assert_allclose(eigenvalues(written(plant("exciter: static"))), built_in, rtol=1e-6)


@pytest.mark.parametrize("exciter", ["static", f"{{{EXCITER}}}", f"{{type: sexs, {EXCITER}}}"])
def test_a_stabiliser_adds_to_the_voltage_reference_of_any_exciter(simulate, exciter):
    kick = "events: [{at: 0.1, set: {sg.p_ref: 0.9}}]"
    wired = (
        "pss: {type: damper, gain: 20, inputs: {speed_deviation: sg.speed_deviation}, "
        "adds: {sg.v_ref: vs}}"
    )
    by_hand = simulate(plant(f"exciter: {{{EXCITER}}}", kick, wired))
    assert np.ptp(by_hand["sg.efd"]) > 1
    keys = f"exciter: {exciter}, stabiliser: {{type: damper, gain: 20}}"
    assert_same(by_hand, simulate(plant(keys, kick)))


def test_overrides_events_and_controllers_reach_a_parts_keys(simulate):
    case = plant(
        "exciter: {type: static}",
        "events: [{at: 0.2, set: {sg: {exciter: {ta: 20 ms}}, extra.by: 5}}]",
        "extra: {type: push, adds: {sg.exciter.ka: out}}",
        signals="s*.exciter.ka, sg.exciter.ta, sg.exciter.*, sg.efd",
    )
    run = simulate(case, "sg.exciter.ka=30")
    assert set(run) == {"sg.exciter.ka", "sg.exciter.ta", "sg.exciter.efd", "sg.efd"}
    assert run["sg.exciter.ka"][[0, -1]] == pytest.approx([30, 35])
    assert run["sg.exciter.ta"][[0, -1]] == pytest.approx([0.05, 0.02])
    np.testing.assert_array_equal(run["sg.exciter.efd"], run["sg.efd"])


def test_an_exciter_regulates_the_input_that_it_is_given(gridwave, written):
    keys = "exciter: {type: static, ka: 1000, inputs: {v: far.v}}"
    others = "tie: {type: line, from: b, to: far, r: 0, x: 0.1}\n          "
    others += "town: {type: load, bus: far, p: 0.5, q: 0.5}"
    case = written(plant(keys, others=others, start="v_ref: 0.99"))
    buses = json.loads(gridwave("flow", case, "--json").stdout)["buses"]
    assert buses["far"]["v"] == pytest.approx(0.99, abs=3e-3)
    assert buses["b"]["v"] > 1.02


@pytest.mark.parametrize("keys", [TYPED, "exciter: static"])
def test_the_case_that_a_result_stores_runs_the_same(simulate, tmp_path, keys):
    rest = "events: [{at: 0.1, set: {sg.v_ref: 1.08, sg.stabiliser.gain: 9}}]"
    first = simulate(plant(keys + ", stabiliser: damper", rest, start="p_ref: 0.7, v_ref: 1.04"))
    (tmp_path / "out.h5").rename(tmp_path / "first.h5")
    assert_same(first, simulate(tmp_path / "first.h5"), 0)


def test_a_study_varies_a_parts_key(gridwave, simulate, written, tmp_path):
    case = written(plant(TYPED, "events: [{at: 0.1, set: {sg.v_ref: 1.08}}]"))
    (tmp_path / "s.yaml").write_text(
        "format: 1\ncase: plant.yaml\nvary: {sg.exciter.gain: [40, 80]}\n"
        "measures: {peak: {max: sg.exciter.efd}}\n"
    )
    gridwave("sweep", "s.yaml", "-o", "study")
    table = np.genfromtxt(tmp_path / "study/table.csv", delimiter=",", names=True)
    for gain, peak in zip((40, 80), table["peak"], strict=True):
        alone = simulate(case, f"sg.exciter.gain={gain}", "record.every=100 us")
        assert peak == pytest.approx(alone["sg.efd"].max(), rel=1e-5)


def test_a_parts_signal_is_stored_under_its_machine_and_on_its_rating(simulate, tmp_path):
    simulate(plant(TYPED, signals="sg.governor.p_mechanical, sg.p_mechanical"))
    with h5py.File(tmp_path / "out.h5") as file:
        group = file["signals/sg"]
        assert group["governor.p_mechanical"].attrs["to_si"] == 200e6


@pytest.mark.parametrize(
    ("keys", "rest", "message"),
    [
        ("exciter: tgov1", "", "sg.exciter: 'tgov1' is no exciter"),
        ("exciter: {type: sexz}", "", "did you mean 'sexs'"),
        ("exciter: {type: sexs, gian: 1}", "", "sg.exciter: unknown key 'gian'"),
        ("stabiliser: damper", "", "acts through an exciter"),
        ("exciter: {}, stabiliser: {gain: 1}", "", "'stabiliser' needs a 'type'"),
        ("exciter: sexs, field_voltage: 2", "", "either 'field_voltage' or an exciter"),
        ("v_ref: 1, exciter: {type: sexs, v_ref: 1}", "", "give only one"),
        ("governor: {type: tgov1, rating: 3}", "", "its machine's 'rating'"),
        ("h: 3, inertia: 4", "", "'h' is another name for 'inertia'"),
        ("exciter: sexs", "events: [{at: 0, set: {sg.exciter.type: static}}]", "during a run"),
        ("exciter: sexs", "events: [{at: 0, set: {sg.field_voltage: 1}}]", "'sg.exciter.efd'"),
        ("exciter: static", "expect: [{signal: sg.exciter_field, min: 0}]", "has no signal"),
    ],
)
def test_mistakes_in_slots_are_refused_by_line(gridwave, written, keys, rest, message):
    error = gridwave("check", written(plant(keys, rest)), status=2).stderr
    assert message in error
    assert "plant.yaml:" in error
