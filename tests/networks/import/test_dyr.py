"""What becomes of each kind of DYR record, and what the import says of it."""

import json
import re

import numpy as np
import pytest

TWO_BUSES = """0, 100.0, 33, 0, 1, 60.0
A plant on a stiff grid

1,'GRID',220,3
2,'PLANT',220,2
0
0
0
1,'1',0,0,999,-999,1.0,0,100,0,0.0001
2,'1',160,0,999,-999,1.0,0,200,0,0.5
2,'X',10,0,999,-999,1.0,0,50,0,0.5,0,0,1,0
0
1,2,'1',0.001,0.1
Q
"""
GRID = "1 'GENCLS' 1 0 0 /\n"
GENROU = "2 'GENROU' 1 8 0.03 0.4 0.05 3.5 0 1.8 1.7 0.3 0.55 0.25 0.2 0.1 0.4 /\n"
SEXS = "2 'SEXS' 1 1 1 40 0.05 -5 5 /\n"
INVERTERS = {"gfl_inverter", "gfm_inverter", "regc_a", "regfm_a1", "regfm_b1"}
OWN_EXCITER = """format: 1
models:
  myex1:
    inputs: [v]
    parameters: {v_ref: 1, k: 1, t: 1 s, ceiling: 9}
    references: {reactive: v_ref}
    dyr: t - k ceiling:max
    equations: |
      x' = (k * (v_ref - v) - x) / t
      efd = min(x, ceiling)
"""


@pytest.fixture
def plant(imported, tmp_path):
    (tmp_path / "two.raw").write_text(TWO_BUSES)

    def read(records, *options):
        (tmp_path / "two.dyr").write_bytes(records.encode())
        return imported("two.raw", "--dyr", "two.dyr", *options)

    return read


def row_of(case, model):
    """Records and megawatts kept, replaced and dropped, and then records out of service."""
    return [int(x) for x in re.search(rf" {re.escape(model)}  +(.*)", case.notes)[1].split()]


def test_a_classical_machine_swings_behind_the_raw_files_reactance(plant, eigenvalues):
    case = plant(GRID + "2 'GENCLS' 1 3.5 0 /")
    far = np.exp(1j * np.arcsin(0.8 * 0.2))
    behind = far + 0.5 * (far - 1) / 0.2
    swing = min(eigenvalues(case.path), key=abs)
    assert swing.imag == pytest.approx(np.sqrt(120 * np.pi * behind.real / 0.7 / 7), rel=3e-3)


def test_the_table_counts_records_and_megawatts_by_model(plant):
    others = "2 'TWDM1T' 1 1 2 /\n2 'PSS9Z' 1 1 /\n2 'SEXS' X 1 1 40 1 -5 5 /\n9 'SEXS' 1 1 /\n"
    case = plant(GRID + GENROU + SEXS + others)
    assert row_of(case, "GENROU") == [1, 160, 0, 0, 0, 0, 0]
    assert row_of(case, "SEXS") == [1, 160, 0, 0, 1, 0, 1]
    assert row_of(case, "TWDM1T") == [0, 0, 1, 160, 0, 0, 0]
    assert row_of(case, "PSS9Z") == [0, 0, 0, 0, 1, 160, 0]
    assert row_of(case, "all records") == [3, 1, 2, 1]
    assert "the case is stable at rest" in case.notes
    assert "#   GENROU " in case.text


def test_a_fast_exciter_without_a_stabiliser_is_called_unstable(plant, tmp_path):
    (tmp_path / "two.raw").write_text(TWO_BUSES.replace("0.001,0.1", "0.001,0.3"))
    case = plant(GRID + GENROU + "2 'SEXS' 1 1 1 300 0.02 -9 9 /")
    mode = json.loads(case.gridwave("modes", case.path, "--json").stdout)["modes"][0]
    said = re.search(r"warning: the case is unstable at rest: .* grows at (\S+)/s", case.notes)
    assert float(said[1]) == pytest.approx(mode["real"], rel=1e-2)


@pytest.mark.parametrize("gain", [10, 300])
def test_the_search_in_a_large_case_agrees_with_its_modes(imported, tmp_path, gain):
    plants = range(2, 36)
    raw = [
        *TWO_BUSES.splitlines()[:4],
        *(f"{k},'P',220,2" for k in plants),
        "0\n0\n0\n1,'1',0,0,9999,-9999,1.0,0,100,0,0.0001",
        *(f"{k},'1',{50 + k},0,999,-999,1.0,0,100,0,0.5" for k in plants),
        "0",
        *(f"1,{k},'1',0.002,{0.6 if k == 30 else 0.1}" for k in plants),
        "Q",
    ]
    dyr = [
        f"{k}{GENROU[1:]}{k} 'SEXS' 1 1 1 {gain if k == 30 else 10} 0.02 -9 9 /\n" for k in plants
    ]
    (tmp_path / "many.raw").write_text("\n".join(raw))
    (tmp_path / "many.dyr").write_text(GRID + "".join(dyr))
    case = imported("many.raw", "--dyr", "many.dyr")
    growth = json.loads(case.gridwave("modes", case.path, "--json").stdout)["modes"][0]["real"]
    if gain == 10:
        assert growth < 0
        assert "finds no mode that grows" in case.notes
    else:
        said = re.search(r"grows at (\S+)/s, mainly in gen30\.", case.notes)
        assert float(said[1]) == pytest.approx(growth, rel=1e-2)


def test_a_governor_at_its_stop_gains_no_headroom(plant, simulate):
    case = plant(GRID + GENROU + SEXS + "2 'TGOV1' 1 0.05 0.1 0.8 0 1 1 0 /")
    assert "gen2 (p_max from 0.8 to 0.802" in case.notes
    assert "the case is stable at rest" in case.notes
    run = simulate(case.path, "events=[{at: 0, set: {gen2.p_ref: 1}}]", "record.signals=gen2.valve")
    assert run["gen2.valve"].max() - run["gen2.valve"][0] < 2e-4


@pytest.mark.parametrize(
    ("record", "limits"),
    [
        ("'SEXS' 1 1 1 40 0.05 {1} {0}", (5, -4)),
        ("'IEESGO' 1 5 5 0.1 0.2 0 0 25 0 0 {} {}", (0.9, 0.05)),
        ("'ESAC1A' 1 0 0 0 400 0.02 14 -14 0.8 0.03 1 0.2 0.4 1 0 0 0 0 {} {}", (6, -5)),
    ],
)
def test_limits_in_the_wrong_order_are_swapped(plant, record, limits):
    right = plant(f"{GRID}{GENROU}2 {record.format(*limits)} /")
    wrong = plant(f"{GRID}{GENROU}2 {record.format(*reversed(limits))} /")
    assert wrong.components == right.components
    assert "in the wrong order are swapped: gen2" in wrong.notes
    assert "swapped" not in right.notes


def test_a_limit_of_zero_that_is_a_code_is_not_swapped(plant):
    values = "0 0 20 0.1 0 0.2 1 -1 0 0.3 0.3 1" + " 0" * 23 + " 2"
    governor = plant(f"{GRID}{GENROU}2 'WSIEG1' 1 {values} /").components["gen2"]["governor"]
    assert (governor["pmax"], governor["pmin"]) == (0, 0.3)


@pytest.mark.parametrize(("power", "voltage"), [(-40, 1.0), (40, 1.12)])
def test_an_inverter_outside_its_typical_limits_does_not_stop_the_import(
    plant, tmp_path, power, voltage
):
    renewable = (
        f"2,'W',{power},0,999,-999,{voltage},0,100,0,1,0,0,1,1,100,100,0,1,1,0,1,0,1,0,1,1,1"
    )
    raw = TWO_BUSES.replace("160,0,999,-999,1.0", f"160,0,999,-999,{voltage}")
    (tmp_path / "two.raw").write_text(raw.replace("2,'X'", renewable + "\n2,'X'"))
    case = plant(GRID + GENROU + "2 'SEXS' 1 1 1 40 0.05 -1 1 /")
    assert case.components["gen2_w"]["type"] == "regc_a"
    assert "gen2 (e_max from 1 to " in case.notes
    assert "the case is stable at rest" in case.notes


def test_lags_that_the_step_cannot_follow_are_bypassed(plant):
    case = plant(GRID + GENROU + "2 'SEXS' 1 0 0 40 1e-5 -5 5 /")
    assert "SEXS's te is too short for the step, and is bypassed: gen2" in case.notes
    assert "a time constant of zero are bypassed: SEXS's tb" in case.notes
    assert case.components["gen2"]["exciter"]["te"] == 0


@pytest.mark.parametrize(
    "records",
    [
        "Dynamic data\n" + GENROU,
        "39 bus system\n2018 summer peak case\n" + GENROU,
        "# Bob's units\n" + GENROU.replace(" 1.8", "\n# reactances\n1.8"),
        "\ufeff" + GENROU.replace(" ", ",\t").replace("\n", " a remark\r\n"),
        GENROU.replace("'GENROU' 1", "genrou '1 '").replace("3.5", "0.35D+01"),
    ],
)
def test_titles_comments_and_spelling_change_nothing(plant, records):
    assert plant(records + GRID).components == plant(GENROU + GRID).components


@pytest.mark.parametrize(
    ("model", "head"),
    [
        ("GENTPJ1", "'GENTPJ1' 1"),
        ("GENQEC", "'GENQEC' 1 1"),
        ("GENQECU", "'USRMDL' 1 'GENQECU' 1 1 1 16 6 1 1"),
    ],
)
def test_a_machine_of_another_model_keeps_its_data(plant, model, head):
    case = plant(f"{GRID}2 {head} 6 .04 .5 .06 6.5 0 1.8 1.7 0.3 0.55 0.25 0.27 0.2 0 0 0 /")
    machine = case.components["gen2"]
    assert (machine["inertia"], machine["xqpp"], machine["xl"]) == (6.5, 0.27, 0.2)
    assert row_of(case, model)[2] == 1


def test_an_exciter_is_told_from_a_load_model_by_its_name(plant):
    case = plant(GRID + GENROU + "2 'EXTLBL' 1 1 2 /\n2 'OEX12T' 1 0.02 99 /")
    assert "EXTLBL is left out" in case.notes
    assert "OEX12T is replaced by a typical exciter: gen2" in case.notes


def test_unknown_regulators_become_typical_ones_by_their_usrmdl_class(plant):
    records = "2 'USRMDL' 1 'ACME1' 4 0 0 2 1 0 1 2 /\n2 'USRMDL' 1 'ACME2' 5 0 0 1 1 0 1 /"
    case = plant(GRID + GENROU + records)
    assert "ACME1 is replaced by a typical exciter: gen2" in case.notes
    assert "ACME2 is replaced by a typical governor: gen2" in case.notes
    assert {"exciter", "governor"} <= case.components["gen2"].keys()


@pytest.mark.parametrize(
    "record", ["'CSVGN1' 1 1 2", "'WT3G2' 1 1", "'USRMDL' 1 'ACME' 101 1 0 1 0 0 5", "'REGFMZ' 1 1"]
)
def test_no_inverter_or_compensator_becomes_a_machine(plant, record):
    assert plant(f"{GRID}2 {record} /").components["gen2"]["type"] in INVERTERS


@pytest.mark.parametrize("record", ["'MYEX1' 1", "'USRMDL' 1 'MYEX1' 4 0 0 4 1 0"])
def test_a_users_equations_serve_for_a_missing_model(plant, eigenvalues, tmp_path, record):
    expected = eigenvalues(plant(GRID + GENROU + "2 'SEXS' 1 0 0 40 0.05 -5 5 /").path)
    (tmp_path / "own.yaml").write_text(OWN_EXCITER)
    case = plant(f"{GRID}{GENROU}2 {record} 0.05 7 40 1 /", "--models", "own.yaml")
    (tmp_path / "own.yaml").unlink()
    assert row_of(case, "MYEX1")[:2] == [1, 160]
    assert "gen2 (ceiling from 1 to " in case.notes
    np.testing.assert_allclose(eigenvalues(case.path), expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("t - k", "t - kk", "own.yaml:7:10: myex1: 'dyr' names an unknown parameter 'kk'"),
        (":max", ":top", "unknown mark ':top'"),
        ("efd =", "out =", "name its output 'efd'"),
        ("references: {reactive: v_ref}", "", "references: {reactive: v_ref}"),
        ("t - k", "t k", "two.dyr:1: MYEX1 takes 3 values, but this record has 4; the first"),
    ],
)
def test_a_mistake_in_a_users_model_is_named(gridwave, tmp_path, old, new, message):
    (tmp_path / "own.yaml").write_text(OWN_EXCITER.replace(old, new))
    (tmp_path / "two.raw").write_text(TWO_BUSES)
    (tmp_path / "two.dyr").write_text("2 'MYEX1' 1 0.05 7 40 5 /")
    done = gridwave("import", "two.raw", "--dyr", "two.dyr", "--models", "own.yaml", status=2)
    assert message in done.stderr


def test_a_stabiliser_senses_the_bus_that_its_record_names(plant):
    record = "2 'IEEEST' 1 2 {} 0 0 0 0 0 0 0.1 0.03 1 1 1.4 1.4 5 0.2 -0.2 0 0 /"
    remote = plant(GRID + GENROU + SEXS + record.format(1)).components["gen2"]["stabiliser"]
    assert remote["inputs"] == {"frequency_1": "b1.frequency"}
    assert "senses a bus that is missing" in plant(GRID + GENROU + SEXS + record.format(7)).notes


def test_a_regulator_that_cannot_work_is_replaced_and_its_line_is_named(plant):
    case = plant(GRID + GENROU + "2 'IEEET1' 1 0 0 0.04 7 -7 1 0.8 0.03 1 0 0 0 0 0 /")
    assert "two.dyr:3: IEEET1: its 'ka' is 0" in case.notes
    assert row_of(case, "IEEET1")[:4] == [0, 0, 1, 160]
