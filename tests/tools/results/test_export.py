"""`gridwave export`, read back by pandas and by the `comtrade` package."""

import csv

import comtrade
import numpy as np
import pandas as pd
import pytest

TIME = np.arange(2001) * 50e-6
SIGNALS = {"inv.p": np.tanh(40 * TIME) / 3, "inv.f": 60 + 0 * TIME, "pcc.va": np.cos(377 * TIME)}
TO_SI = {"inv.p": 2e6, "inv.f": 1, "pcc.va": 1e4 * np.sqrt(2 / 3)}


@pytest.fixture(autouse=True)
def run(result):
    return result(
        "a.h5", TIME, SIGNALS, [(0.02, "close link")], title="Pair, at 60 Hz", case="x: 1"
    )


def read_record(folder):
    return comtrade.load(str(folder / "out.cfg"), use_double_precision=True)


def test_csv_keeps_every_bit_of_the_values(gridwave, tmp_path):
    gridwave("export", "a.h5", "-o", "out.csv")
    table = pd.read_csv(tmp_path / "out.csv", dtype=str).map(float)
    assert list(table) == ["time", *SIGNALS]
    np.testing.assert_allclose(table["time"], TIME, rtol=1e-15)
    for name, values in SIGNALS.items():
        np.testing.assert_array_equal(table[name], values)


def test_csv_in_si_with_its_units_compares_equal_to_the_result(gridwave, tmp_path):
    gridwave("export", "a.h5", "-o", "out.csv", "--si", "--unit-row")
    table = pd.read_csv(tmp_path / "out.csv", header=[0, 1])
    np.testing.assert_allclose(table["inv.p", "W"], SIGNALS["inv.p"] * 2e6)
    gridwave("compare", "a.h5", "out.csv", "--abs-tol", 1e-11)


def test_thinning_keeps_both_ends_of_the_window(gridwave, tmp_path):
    gridwave("export", "a.h5", "-o", "out.csv", "--from", "10ms", "--to", "20ms", "--every", 80)
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table["time"]) == [0.01, 0.014, 0.018, 0.02]
    np.testing.assert_allclose(table["inv.p"], np.tanh(40 * table["time"]) / 3)


@pytest.mark.parametrize("si", [[], ["--si"]])
@pytest.mark.parametrize(("form", "revision"), [([], "1999"), (["--binary"], "2013")])
def test_comtrade_is_read_back_within_its_resolution(gridwave, tmp_path, si, form, revision):
    gridwave("export", "a.h5", "-o", "out.cfg", *si, *form)
    record = read_record(tmp_path)
    assert (record.rev_year, record.frequency) == (revision, 60)
    assert record.station_name == "Pair_ at 60 Hz"
    assert record.analog_channel_ids == list(SIGNALS)
    assert record.analog_phases == ["", "", "A"]
    units = [channel.uu for channel in record.cfg.analog_channels]
    assert units == (["W", "Hz", "V"] if si else ["pu", "Hz", "pu"])
    assert record.trigger_time == pytest.approx(0.02)
    np.testing.assert_allclose(record.time, TIME, atol=1e-12)
    for read, (name, values) in zip(record.analog, SIGNALS.items(), strict=True):
        expected = values * (TO_SI[name] if si else 1)
        np.testing.assert_allclose(read, expected, rtol=1e-7, atol=np.ptp(expected) / 399_000)


def test_comtrade_keeps_uneven_times_and_gaps(gridwave, result, tmp_path):
    time = [0, 0.25e-6, 1e-3, 0.5]
    result("a.h5", time, {"inv.p": [1, np.nan, 2, 3]})
    gridwave("export", "a.h5", "-o", "out.cfg")
    record = read_record(tmp_path)
    np.testing.assert_allclose(record.time, time, atol=1e-12)
    np.testing.assert_allclose(record.analog[0], [1, np.nan, 2, 3], atol=1e-5)


def test_comtrade_thinned_evenly_keeps_its_sampling_rate(gridwave, tmp_path):
    gridwave("export", "a.h5", "-o", "out.cfg", "--every", 3)
    assert read_record(tmp_path).cfg.sample_rates == [[pytest.approx(20000 / 3), 667]]


def test_names_stay_text_and_make_no_file(gridwave, result, tmp_path):
    names = ["=1+1.p", "@x.p", 'a,"b".p', "../x.p", "</script>.p"]
    result("a.h5", TIME, dict.fromkeys(names, 1), title="../x\n2,2A,0D")
    gridwave("export", "a.h5", "-o", "out.csv")
    with open(tmp_path / "out.csv", newline="") as file:
        assert next(csv.reader(file)) == ["time", "'=1+1.p", "'@x.p", *names[2:]]
    assert "PASS: 5 signals" in gridwave("compare", "a.h5", "out.csv").stdout
    gridwave("export", "a.h5", "-o", "out.cfg")
    assert read_record(tmp_path).analog_channel_ids == [name.replace(",", "_") for name in names]
    assert {path.stem for path in tmp_path.iterdir()} == {"a", "out"}


def test_the_stored_case_comes_out_as_it_is(gridwave, tmp_path):
    gridwave("export", "a.h5", "-o", "case.yaml")
    assert (tmp_path / "case.yaml").read_text() == "x: 1"


@pytest.mark.parametrize(("link", "output"), [("x.csv", "x.csv"), ("x.dat", "x.cfg")])
def test_the_input_is_not_overwritten_under_another_name(gridwave, run, tmp_path, link, output):
    before = run.read_bytes()
    (tmp_path / link).symlink_to(run)
    gridwave("export", "a.h5", "-o", output, status=2)
    assert run.read_bytes() == before


@pytest.mark.parametrize("output", ["out.csv", "out.cfg"])
def test_a_failed_write_leaves_the_earlier_export_and_no_litter(
    gridwave, disk_of, tmp_path, output
):
    gridwave("export", "a.h5", "-o", output, "--to", "1ms")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    gridwave("export", "a.h5", "-o", output, status=4, preexec_fn=disk_of(10_000))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o out.xlsx", "must end in .csv"),
        ("-o out.csv --binary", "--binary cannot be used"),
        ("-o out.csv --from 5", "no sample lies between"),
        ("-o out.csv --signals inv.q", "no signal is named 'inv.q'"),
    ],
)
def test_a_mistaken_option_is_refused(gridwave, options, cause):
    assert cause in gridwave("export", "a.h5", *options.split(), status=2).stderr
