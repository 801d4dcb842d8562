"""Loading, building and overriding cases from Python."""

import json
import os
import pickle
import types

import gridwave as gw
import jsonschema
import numpy as np
import pytest
import yaml


def test_a_case_from_a_dict_obeys_ohms_law(divider):
    assert gw.run(gw.Case(divider))["mid.v"] == pytest.approx(0.8, abs=1e-12)


def test_a_dict_is_the_same_case_as_its_file(description, case_file):
    assert gw.Case(description).to_yaml() == gw.load(case_file).to_yaml()


def test_an_override_leaves_the_original_as_it_was(divider):
    case = gw.Case(divider)
    assert gw.run(case.override({"line.r": "100 ohm"}))["mid.v"] == pytest.approx(0.5, abs=1e-12)
    assert gw.run(case)["mid.v"] == pytest.approx(0.8, abs=1e-12)


def test_overrides_mean_what_set_means(gridwave, case_file):
    overrides = {
        "inv.mode": "pq",
        "inv.p_ref": np.float64(0.1) + 0.2,
        "simulation.step": 1e-5,
        "simulation.threads": np.int64(1),
        "load": None,
        "extra": {"type": "load", "bus": "pcc", "p": 0.1, "closed": np.False_},
        "record.signals": ("*.v", "inv.p"),
    }
    options = [
        "inv.mode=pq",
        "inv.p_ref=0.30000000000000004",
        "simulation.step=1e-5",
        "simulation.threads=1",
        "load=null",
        "extra={type: load, bus: pcc, p: 0.1, closed: false}",
        "record.signals=['*.v', inv.p]",
    ]
    expected = gridwave("check", case_file, "--resolved", *(f"--set={o}" for o in options)).stdout
    assert gw.load(case_file, overrides).to_yaml() == expected
    assert gw.load(case_file).override(overrides).to_yaml() == expected


@pytest.mark.parametrize("title", ['a: "b" # {c}\\', "null", "Ωé😀", "one\ntwo\u2028three\x85"])
def test_text_stays_text(divider, title):
    assert yaml.safe_load(gw.Case(divider | {"title": title}).to_yaml())["title"] == title


def test_a_dict_can_include_a_file(case_file):
    case = gw.Case({"include": case_file, "simulation": {"stop": "3 cycles"}})
    assert (case.step, case.stop) == pytest.approx((50e-6, 0.05))


@pytest.mark.parametrize("folder", ["Études à 50 Hz", os.fsdecode(b"latin-\xe9")])
def test_paths_may_have_accents_in_any_encoding(case_file, tmp_path, folder, assert_same_bits):
    folder = tmp_path / folder
    folder.mkdir()
    result = gw.run(case_file.rename(folder / "réseau.yaml"))
    assert result.save(str(folder / "résultat.h5")) == folder / "résultat.h5"
    assert_same_bits(gw.open_result(folder / "résultat.h5"), result)
    with pytest.raises(gw.FileError, match="absent-é.yaml"):
        gw.load(folder / "absent-é.yaml")


def test_a_mistake_in_a_file_names_its_line(case_file):
    case_file.write_text(case_file.read_text().replace("p_ref: 0.5", "p_rf: 0.5"))
    with pytest.raises(gw.InputError, match=r"inverter.yaml:8:\d+: inv: .*did you mean 'p_ref'"):
        gw.load(case_file)


def test_a_mistake_in_a_dict_names_its_component(divider):
    divider["components"]["load"]["pp"] = 1
    with pytest.raises(gw.InputError, match="^<dict>: load: unknown key 'pp'"):
        gw.Case(divider)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"lin.r": 1}, "override of lin.r: .*did you mean 'line'"),
        ({"line.r": float("nan")}, "override of line.r: .*nan"),
        ({"line.r": float("inf")}, "override of line.r: .*inf"),
        ({"line.r": 1j}, "cannot hold 1j"),
    ],
)
def test_a_bad_override_is_refused(divider, overrides, message):
    with pytest.raises(gw.InputError, match=message):
        gw.Case(divider).override(overrides)


def test_an_argument_of_the_wrong_kind_is_answered_with_the_right_call(divider, case_file):
    with pytest.raises(TypeError, match="gridwave.load"):
        gw.Case(case_file)
    with pytest.raises(TypeError, match="gridwave.Case"):
        gw.run(divider)
    with pytest.raises(TypeError, match="expected a dict"):
        gw.load(case_file, ["inv.mu=30"])


def test_errors_are_also_pythons_own_and_cross_between_processes(tmp_path):
    with pytest.raises(OSError, match="absent.yaml") as raised:
        gw.load(tmp_path / "absent.yaml")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy)) == (gw.FileError, str(raised.value))
    with pytest.raises(ValueError, match="format"):
        gw.Case({})


def test_a_pickled_case_needs_no_file_and_keeps_its_presets(case_file):
    case = gw.Case({"include": case_file})
    pickled = pickle.dumps(case)
    case_file.unlink()
    preset = {"inv.mode": "pq"}
    assert pickle.loads(pickled).override(preset).to_yaml() == case.override(preset).to_yaml()


def test_a_likely_mistake_is_a_warning_at_the_callers_line(description):
    description["components"]["load"]["bus"] = "pcd"
    with pytest.warns(gw.CaseWarning, match="pcd") as caught:
        gw.Case(description)
    assert caught[0].filename == __file__


def test_a_step_that_is_too_coarse_is_a_warning(description):
    with pytest.warns(gw.CaseWarning, match="inv: a step of .* is too coarse"):
        gw.Case(description).override({"inv.gamma": 1e6})


def test_the_shipped_schema_describes_a_case(description):
    schema = json.loads(gw.schema_path().read_text())
    jsonschema.validate(description, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(description | {"simulaton": {}}, schema)


def test_the_module_is_the_command(python):
    assert python("-m", "gridwave", "--version").stdout == f"gridwave {gw.__version__}\n"
    assert python("-m", "gridwave", "check", "absent.yaml").returncode == 4


def test_the_stubs_name_all_of_the_compiled_module(root):
    module = types.ModuleType("stubs")  # since Python 3.14, only a module gathers its annotations
    stubs = vars(module)
    exec((root / "tools/python/gridwave/_core.pyi").read_text().replace("-> ", "-> 0 and "), stubs)

    def public(names):
        return {name for name in names if not name.startswith("_")}

    assert public(dir(gw._core)) <= set(stubs) | set(module.__annotations__)
    for name in ["Case", "Result", "Simulation", "Study"]:
        assert public(dir(getattr(gw._core, name))) == public(dir(stubs[name]))
