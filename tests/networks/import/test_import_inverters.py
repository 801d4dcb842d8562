"""WECC's inverter and plant records: against PSS/E and ANDES, and as files really have them."""

import csv

import numpy as np
import pytest

from tests.components.wecc.plants import (
    ANDES,
    CURVES,
    DIP,
    LOOPS,
    ORDER,
    PLANTS,
    RAW,
    REGC,
    REPC,
    reec_a,
    reec_b,
    write_files,
)

A1 = "1 1 .01 .01 .01 2 1.15 0 .9 0 .44 -.44 .01 .05 .01 .1 3 20 0 5.86"
B1 = "0 0 1 1 1 1 .05 0 5 .02 .05 -.05 .265 2.65 .2 -.2 0 .5 0 100 50 1 .9 2 1.5 .02 .02 0 0 1 .05"
STORAGE = f"0 0 0 0 0 {DIP} {LOOPS} {ORDER} {CURVES} 900 0.6 0.9 0.1"


@pytest.fixture
def plant(imported, tmp_path):
    def read(records):
        raw, dyr = write_files(tmp_path, records)
        return imported(raw, "--dyr", dyr)

    return read


def assert_flat(simulate, case):
    run = simulate(case.path, "simulation.stop=0.2")
    assert run["gen3.p"] == pytest.approx(0.7, abs=1e-6)
    assert np.ptp(run["gen3.q"]) < 1e-6


@pytest.mark.parametrize("name", PLANTS)
def test_faults_and_dips_agree_with_andes(plant, simulate, name):
    records, x = PLANTS[name]
    fault = f"events=[{{at: 0.1, fault: {{bus: b2, x: {x}, r: {x / 5}, duration: 0.296}}}}]"
    run = simulate(plant(records).path, fault)
    with (ANDES).open() as file:
        rows = [row for row in csv.DictReader(file) if row["plant"] == name]
    errors = [
        [run.at(f"gen3.{k}", float(row["time"])) - float(row[k]) for k in "vpq"] for row in rows
    ]
    print(name, "largest errors in V, P and Q:", np.abs(errors).max(axis=0))
    assert np.all(np.abs(errors) < [0.002, 0.01, 0.01])


@pytest.mark.parametrize(
    ("dyr", "trace", "columns"),
    [
        ("DEFAULT_FLAG", "DEFAULT_FLAGS", {"p": 1, "q": 2, "v": 3}),
        ("NOFREQFLAG_with_REF_FLAG", "NOFREQ_REF_FLAG", {"v": 2}),
    ],
)
def test_a_line_trip_agrees_with_psse(imported, simulate, shared, dyr, trace, columns):
    folder = shared / "references/psse/RENA"
    case = imported(folder / "ThreeBusRenewable.raw", "--dyr", folder / f"ThreeBus_REN_A_{dyr}.dyr")
    table = np.genfromtxt(folder / f"TEST_RENA_{trace}.csv", delimiter=",")
    table = table[table[:, 0] >= 0]
    run = simulate(
        case.path, "events=[{at: 1, open: line101_103}]", f"simulation.stop={table[-1, 0]:.2f}"
    )
    later = table[:, 0] >= 1.1
    for quantity, column in columns.items():
        wanted = table[:, column] - table[0, column]
        ours = np.interp(
            table[:, 0], run.time, run[f"gen103.{quantity}"] - run[f"gen103.{quantity}"][0]
        )
        error = np.abs(ours - wanted)[later].max()
        print(trace, quantity, f"error {error:.2g} pu, swing {np.ptp(wanted):.2g} pu")
        assert error < (0.1 * np.ptp(wanted) if quantity == "v" else 0.002)


@pytest.mark.parametrize(
    ("records", "wanted"),
    [
        (f"3 'REGFMA1' 1 {A1} /", {"type": "regfm_a1", "kiv": 5.86, "kiqmax": 20}),
        (f"3 'REGFMA1' 1 {A1[2:]} /", {"type": "regfm_a1", "kiv": 5.86, "qvflag": 0}),
        (f"3 'USRMDL' 1 'REGFMB1U' 101 1 6 25 14 17 {B1} /", {"type": "regfm_b1", "d2": 100}),
        (f"3 'REGFMA1' 1 {A1} /\n{REPC.replace('0.02 4 20', '0.02 0 2')}", {"type": "regfm_a1"}),
        ("3 'WT3G2' 1 1 /", {"type": "regc_a", "pll": {"kp": 15, "ki": 50}}),
        (REGC.format(1), {"type": "regc_a", "rrpwr": 99, "reec": {"type": "none"}}),
    ],
)
def test_each_record_becomes_its_own_model(plant, simulate, records, wanted):
    case = plant(records + "\n")
    assert {key: case.components["gen3"][key] for key in wanted} == wanted
    assert_flat(simulate, case)


def test_records_may_be_user_models_and_stand_in_any_order(plant, simulate):
    plain = plant(REGC.format(1) + f"3 'REECC1' 1 {STORAGE} /\n" + REPC).components
    case = plant(
        REPC.replace("'REPCA1' 1", "'USRMDL' 1 'REPCAU1' 107 0 7 27 7 9")
        + f"3 'USRMDL' 1 'REECCU1' 102 0 5 45 7 6 {STORAGE} /\n"
        + REGC.format(1).replace("'REGCA1' 1", "'USRMDL' 1 'REGCAU1' 101 1 1 14 3 4")
    )
    assert case.components == plain
    assert {"type": "reec_c", "pmin": 0, "t": 900}.items() <= plain["gen3"]["reec"].items()
    assert plain["repc3"]["bus"] == "b2"
    assert_flat(simulate, case)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("99 -99 1 0 1.1", "99 -99 0 1 1.1", "'reec.pmin' of regc_a is above 'reec.pmax'"),
        ("99 -99 1 0 1.1", "99 -99 0.5 0 1.1", "'reec.pmax' of regc_a is widened"),
        ("99 -99 1 0 1.1", "99 -99 1 0 0.3", "'reec.imax' of regc_a is widened"),
        ("1.2 0.5 0.2", "1.2 1.2 1.1", "'lvpnt0' of regc_a is widened"),
        ("0 0.02 99 0.9 0.4", "1 0.02 99 1.2 1.1", "'zerox' of regc_a is widened"),
        ("-0.05 0.05", "-0.05 -0.05", "'reec.dbd2' of regc_a has the wrong sign"),
        ("0.2 0.6 0.5 0.8", "0.5 0.8 0.2 0.6", "a curve that is out of order"),
        ("0.9 1 1 1.1 /", "0 0 0 0 /", "'reec.ip2' of regc_a is widened"),
        ("0 0 9 -9 0.1", "0 0 0.01 -9 0.1", "'qmax' of repc_a is widened"),
        ("2 3 2 '1'", "2 3 1 '1'", "a plant controller's branch is missing"),
    ],
)
def test_contradictions_are_mended_with_a_warning(plant, simulate, old, new, note):
    records = REGC.format(0) + reec_a("0 0 0 0 0", "0 0 0") + REPC
    assert old in records
    case = plant(records.replace(old, new, 1))
    assert note in case.notes
    assert_flat(simulate, case)


@pytest.mark.parametrize("options", [[], ["--ignore-limits"]])
@pytest.mark.parametrize(
    ("records", "power"),
    [
        (f"3 'REGFMA1' 1 {A1.replace('.9 0', '1 -1')} /", 95),
        (f"3 'REGFMA1' 1 {A1} /", -50),
        (f"3 'REGFMB1U' 1 {B1} /", 98),
        (REGC.format(0) + f"3 'REECC1' 1 {STORAGE.replace('-99 1 0', '-99 1 -1')} /", -50),
        (REGC.format(0) + reec_b("0 0 0 0") + REPC, 115),
        ("3 'CBEST' 1 1 /", -50),
        ("3 'USRMDL' 1 'ACME' 101 1 0 1 0 0 5 /\n" + reec_b("0 0 1 0") + REPC, 115),
    ],
)
def test_a_dispatch_beyond_the_typical_limits_is_kept(
    imported, simulate, tmp_path, records, power, options
):
    raw, dyr = write_files(tmp_path, records + "\n")
    raw.write_text(RAW.replace("3,'1',70,", f"3,'1',{power},").replace("1.012", "1.001"))
    run = simulate(imported(raw, "--dyr", dyr, *options).path, "simulation.stop=0.1")
    assert run["gen3.p"] == pytest.approx(power / 100, abs=1e-6)


def test_a_curve_may_begin_at_a_negative_voltage(plant):
    curves = "-1 0.2 2 1.4 0 0 0 0 -1 1.1 2 1.1 0 0 0 0"
    case = plant(REGC.format(0) + reec_a("0 0 0 0 0", "0 0 0").replace(CURVES, curves))
    assert {"vq1": -1, "iq1": 0.2, "vq2": 2}.items() <= case.components["gen3"]["reec"].items()
    assert "reec" not in case.notes


def test_a_control_without_its_converter_is_left_out(plant):
    assert "REECB1 does not go with a synchronous_machine" in plant(reec_b("0 0 0 0")).notes


@pytest.mark.parametrize("name", ["inverter-large-mbase", "gfm"])
def test_awkward_inverters_are_stable_at_rest(imported, eigenvalues, shared, name):
    stem = shared / "faults/imports" / name
    case = imported(stem.with_suffix(".raw"), "--dyr", stem.with_suffix(".dyr"))
    assert case.components["gen2"]["type"] in ("regc_a", "regfm_a1")
    assert eigenvalues(case.path).real.max() < 0


@pytest.mark.parametrize("bus", ["b2", "b3"])
def test_a_converter_without_controls_rides_through_a_fault(imported, simulate, shared, bus):
    stem = shared / "faults/imports/inverter-fault"
    case = imported(stem.with_suffix(".raw"), "--dyr", stem.with_suffix(".dyr"))
    fault = f"events=[{{at: 0.1, fault: {{bus: {bus}, r: 0.001, duration: 5 cycles}}}}]"
    run = simulate(case.path, fault, "simulation.stop=5")
    assert run["gen2.p"][-1] == pytest.approx(0.9, abs=0.02)


def test_the_wecc_system_rides_through_faults_with_all_its_plants(imported, simulate, shared):
    folder = shared / "grids/psse"
    case = imported(
        folder / "240busWECC_2018_PSS32_fixed_shunts.raw",
        "--dyr",
        folder / "240busWECC_2018_PSS.dyr",
    )
    assert "replaced by" not in case.notes
    plants = [name for name, keys in case.components.items() if keys["type"] == "regc_a"]
    assert len(plants) == sum(keys["type"] == "repc_a" for keys in case.components.values()) == 37
    events = (
        "events=[{at: 0.1, fault: {bus: b1002, duration: 4 cycles}},"
        " {at: 0.8, fault: {bus: b2401, phases: bc, ground: false, duration: 4 cycles}}]"
    )
    run = simulate(case.path, events, "simulation.stop=3")
    assert not [text for _, text in run.events if "synchronism" in text or "volts" in text]
    for name in plants:
        power = run[f"{name}.p"]
        assert np.ptp(power[:100]) < 1e-6
        assert power[-100:].mean() == pytest.approx(power[0], abs=0.02)
