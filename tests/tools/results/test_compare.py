"""`gridwave compare`: what passes, what never does, and the reports."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

TIME = np.arange(1001) * 1e-3
WAVE = np.sin(2 * np.pi * TIME)


def bumped(values, row, by):
    changed = np.array(values, float)
    changed[row] += by
    return changed


@pytest.fixture
def compare(gridwave):
    """Compares a.h5 with b.h5, and returns the report of each signal by its name."""

    def run(*options, status=0):
        done = gridwave("compare", "a.h5", "b.h5", *options, "--json", status=status)
        report = json.loads(done.stdout)
        assert report["passed"] == (status == 0)
        return {signal["name"]: signal for signal in report["comparisons"][0]["signals"]}

    return run


def test_the_worst_error_and_its_time_are_printed_for_each_signal(gridwave, result):
    result("a.h5", TIME, {"inv.p": bumped(WAVE, 123, 0.02), "inv.f": 60})
    result("b.h5", TIME, {"inv.p": WAVE, "inv.f": 60})
    rows = [row.split() for row in gridwave("compare", "a.h5", "b.h5", status=1).stdout.split("\n")]
    assert rows[2][:6] == ["inv.p", "2.000e-02", "0.123", "1.000e-06", "pu", "FAIL:"]
    assert rows[3] == ["inv.f", "0.000e+00", "0", "1.000e-06", "Hz", "ok"]


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("--abs-tol 0.061", 0),
        ("--abs-tol 0.059", 1),
        ("--rel-tol 1.01e-3", 0),
        ("--rel-tol 0.099%", 1),
        ("--abs-tol 0.031 --rel-tol 5e-4", 0),
        ("--abs-tol inv.f=0.1 --abs-tol 0", 0),
        ("--abs-tol *.f=0.01 --abs-tol 1", 1),
        ("--abs-tol inv.p=1", 1),
        ("--signals inv.p", 0),
        ("--to 499ms", 0),
        ("--from 0.5 --to 0.5", 1),
    ],
)
def test_an_error_of_60_mhz_passes_only_where_it_is_allowed(compare, result, options, status):
    result("a.h5", TIME, {"inv.p": WAVE, "inv.f": bumped(60 + 0 * TIME, 500, 0.06)})
    result("b.h5", TIME, {"inv.p": WAVE, "inv.f": 60})
    compare(*options.split(), status=status)


def test_a_time_tolerance_forgives_a_late_step_but_not_a_spike(compare, result):
    rows = np.arange(len(TIME))
    result("a.h5", TIME, {"inv.p": rows >= 503})
    result("b.h5", TIME, {"inv.p": rows >= 500})
    compare("--time-tol", "inv.p=3ms")
    compare("--time-tol", "2ms", status=1)
    for spiked, flat in (("a.h5", "b.h5"), ("b.h5", "a.h5")):
        result(spiked, TIME, {"inv.p": rows == 500})
        result(flat, TIME, {"inv.p": 0})
        assert compare("--time-tol", "10ms", status=1)["inv.p"]["error"] == 1


@pytest.mark.parametrize("files", [("a.h5", "b.h5"), ("b.h5", "a.h5")])
def test_the_finer_run_is_interpolated_at_the_instants_of_the_coarser(compare, result, files):
    coarse = np.linspace(0, 1, 38)
    result(files[0], TIME, {"inv.p": WAVE})
    result(files[1], coarse, {"inv.p": np.sin(2 * np.pi * coarse)})
    expected = np.abs(np.interp(coarse, TIME, WAVE) - np.sin(2 * np.pi * coarse)).max()
    assert compare("--abs-tol", "1e-5")["inv.p"]["error"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("side", ["a.h5", "b.h5"])
@pytest.mark.parametrize(
    ("time", "signals", "status", "cause"),
    [
        (TIME, {"x.p": bumped(WAVE, 7, np.nan), "x.f": 60}, "complete", "NaN"),
        (TIME, {"x.p": bumped(WAVE, 7, np.inf), "x.f": 60}, "complete", "infinite"),
        (TIME, {"x.p": WAVE}, "complete", "missing from"),
        (TIME[:-1], {"x.p": WAVE[:-1], "x.f": 60}, "complete", "shorter"),
        (TIME[1:], {"x.p": WAVE[1:], "x.f": 60}, "complete", "starts at"),
        (TIME[:0], {"x.p": 0, "x.f": 60}, "complete", "no samples"),
        (TIME, {"x.p": WAVE, "x.f": 60}, "diverged", "diverged"),
    ],
)
def test_no_tolerance_lets_a_broken_run_pass(gridwave, result, side, time, signals, status, cause):
    for name in ("a.h5", "b.h5"):
        result(name, TIME, {"x.p": WAVE, "x.f": 60})
    result(side, time, signals, status=status)
    done = gridwave("compare", "a.h5", "b.h5", "--abs-tol", 1e9, "--time-tol", 1, status=1)
    assert cause in done.stdout


def test_a_nan_does_not_equal_itself(gridwave, result):
    result("a.h5", TIME, {"inv.p": np.nan})
    gridwave("compare", "a.h5", "a.h5", status=1)


def test_a_shorter_run_fails_however_seldom_it_is_sampled(gridwave, result):
    result("a.h5", [0, 0.6], {"inv.f": 60})
    result("b.h5", TIME, {"inv.f": 60})
    assert "shorter" in gridwave("compare", "a.h5", "b.h5", status=1).stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--abs-tol inv.pp=1", "did you mean 'inv.p'"),
        ("--signals gen.*", "no signal is named"),
        ("--abs-tol -1", "negative"),
        ("--abs-tol nan", "not a number"),
        ("--time-tol 3kg", "not a time"),
        ("--from 2 --to 1", "later than"),
        ("--junit b.h5", "b.h5"),
        ("--html a.h5", "a.h5"),
    ],
)
def test_a_mistaken_option_is_refused(gridwave, result, options, cause):
    before = result("a.h5", TIME, {"inv.p": WAVE}).read_bytes()
    reference = result("b.h5", TIME, {"inv.p": WAVE})
    assert cause in gridwave("compare", "a.h5", "b.h5", *options.split(), status=2).stderr
    assert reference.read_bytes() == before


def test_a_folder_of_small_baselines_guards_a_folder_of_results(gridwave, result, tmp_path):
    (tmp_path / "baselines/sub").mkdir(parents=True)
    for name in ("one", "sub/two"):
        result(f"out/{name}.h5", TIME, {"inv.p": WAVE, "inv.f": 60})
        thinly = ["--signals", "*.p", "--every", 30, "--digits", 7]
        gridwave("export", f"out/{name}.h5", "-o", f"baselines/{name}.csv", *thinly)
        assert (tmp_path / f"baselines/{name}.csv").stat().st_size < 600
    assert "PASS: 2 signals" in gridwave("compare", "out", "baselines").stdout

    result("out/sub/two.h5", TIME, {"inv.p": WAVE * 1.0001})
    assert "FAIL: 1 problem" in gridwave("compare", "out", "baselines", status=1).stdout
    (tmp_path / "out/sub/two.h5").unlink()
    assert "two.h5 is missing" in gridwave("compare", "out", "baselines", status=1).stdout
    (tmp_path / "out/sub/two.h5").write_text("not a result")
    assert "not a result" in gridwave("compare", "out", "baselines", status=1).stdout


def test_two_empty_folders_do_not_pass(gridwave, tmp_path):
    gridwave("compare", tmp_path, tmp_path, status=2)


def test_junit_has_a_case_for_each_signal_and_keeps_names_as_text(gridwave, result, tmp_path):
    name = '<a b="&">.p'
    result("a.h5", TIME, {name: WAVE + 1, "inv.f": 60})
    result("b.h5", TIME, {name: WAVE, "inv.f": 60})
    gridwave("compare", "a.h5", "b.h5", "--junit", "r.xml", "--json", "r.json", status=1)
    suite = ElementTree.parse(tmp_path / "r.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [(case.get("name"), len(case)) for case in suite] == [(name, 1), ("inv.f", 0)]
    assert json.loads((tmp_path / "r.json").read_text())["passed"] is False


def test_a_file_that_is_no_result_is_named_with_the_cause(gridwave, result, tmp_path):
    whole = result("a.h5", TIME, {"inv.p": WAVE}).read_bytes()
    (tmp_path / "cut.h5").write_bytes(whole[: len(whole) // 2])
    result("newer.h5", TIME, {"inv.p": WAVE}, format=2)
    assert "cut short" in gridwave("compare", "a.h5", "cut.h5", status=4).stderr
    assert "upgrade" in gridwave("compare", "a.h5", "newer.h5", status=2).stderr
    assert "absent.h5" in gridwave("compare", "a.h5", "absent.h5", status=4).stderr
