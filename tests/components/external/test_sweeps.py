"""Studies of cases with compiled controllers. Those on Dask are with the other cluster tests."""

import csv
import shutil

import pytest

MEASURE = "measures: {sum: {final: ctl.sum}}\n"


@pytest.fixture
def sweep(gridwave, tmp_path):
    def run(text, *options, status=0):
        (tmp_path / "study.yaml").write_text(f"format: 1\ncase: case.yaml\n{MEASURE}{text}\n")
        done = gridwave("sweep", "study.yaml", "-o", "out", "--allow-code", *options, status=status)
        if status > 1:
            return done.stderr
        with (tmp_path / "out/table.csv").open(encoding="utf-8") as table:
            return list(csv.DictReader(table))

    return run


@pytest.mark.parametrize("flags", [(), ("-DIN_GLOBAL",), ("-DIN_HEAP",)])
def test_scenarios_fork_from_a_shared_start(sweep, counter, flags):
    counter(*flags)
    events = "events: [{at: 0.0101, set: {ctl.inputs.u: $u}}]"
    vary = "vary: {ctl.parameters.gain: [1, 2], u: {from: 1, to: 20, step: 1}}"
    rows = sweep(f"{events}\n{vary}", "-j2", "--set=simulation.run_up=0.01")
    expected = [gain * (50 + 51 + 50 * u) for gain in (1, 2) for u in range(1, 21)]
    assert [float(row["sum"]) for row in rows] == expected


def test_a_crash_costs_one_row(sweep, counter):
    counter()
    rows = sweep("vary: {ctl.parameters.trouble: [none, stack, exit, none, nan]}", status=1)
    assert [row["status"] for row in rows] == ["ok", "diverged", "diverged", "ok", "diverged"]
    assert "crashed with a segmentation fault" in rows[1]["message"]
    assert rows[0]["sum"] == rows[3]["sum"] == "101"


def test_scenarios_that_step_together_outlive_one_that_crashes(sweep, counter):
    counter()
    settings = "set: {ctl.parameters: {trouble: overrun, when: 1}}"
    events = "events: [{at: 0.001, set: {ctl.parameters.when: $when}}]"
    rows = sweep(
        f"{settings}\n{events}\nvary: {{when: [2, 3, 0.01, 4, 5, 0.01, 6, 7]}}", "-j1", status=1
    )
    assert [row["sum"] for row in rows] == ["101", "101", "", "101", "101", "", "101", "101"]


def test_libraries_can_be_varied_and_a_changed_one_stops_a_resumption(
    sweep, counter, compiled, tmp_path
):
    counter(library="slow.so")
    shutil.copy(compiled("counter.c"), tmp_path / "slow.so")
    shutil.copy(compiled("counter.c", "-DPERIOD=100e-6"), tmp_path / "quick.so")
    both = "vary: {ctl.library: [slow.so, quick.so]}"
    assert [row["sum"] for row in sweep(both)] == ["101", "201"]
    shutil.copy(tmp_path / "slow.so", tmp_path / "quick.so")
    assert "has changed" in sweep(both, status=2)
    by_name = "set: {ctl.library: $file}\nvary: {file: [%s]}" % (tmp_path / "quick.so")
    assert "must spell out each library" in sweep(by_name, "--restart", status=2)
