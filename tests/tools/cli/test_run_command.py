"""What a user of `run` and `flow` sees: statuses, the summary, verdicts, progress and tables."""

import contextlib
import json
import os
import pty
import re

import numpy as np
import pytest

# The source's voltage falls from 1 to 0.5 over 0.1 s, and the bus `b` has 0.8 of it.
DIVIDER = """format: 1
simulation: {step: 100 us, stop: 0.1 s}
components:
  grid: {type: source, bus: a}
  line: {type: line, from: a, to: b, r: 0.25}
  load: {type: load, bus: b, p: 1}
events: [{at: 0, over: 0.1 s, set: {grid.voltage: 0.5}}]
record: {every: 10 ms, signals: [a.v, b.v]}
"""


@pytest.fixture
def run(gridwave, tmp_path):
    def run_divider(*arguments, expect="", **options):
        (tmp_path / "divider.yaml").write_text(f"{DIVIDER}expect: [{expect}]\n")
        return gridwave("run", "divider.yaml", *arguments, **options)

    return run_divider


def test_a_run_prints_one_line_and_names_its_result_after_its_case(run, tmp_path):
    done = run()
    summary = r"divider\.h5: 2 signals, 0\.1 s in 1000 steps, took \S+ s \(\S+ times real time\)\n"
    assert re.fullmatch(summary, done.stdout)
    assert done.stderr == ""
    assert [path.name for path in tmp_path.glob("*.h5")] == ["divider.h5"]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--set=line.rr=1"], 2, "unknown key 'rr'"),
        (["--no-such-flag"], 2, "gridwave run --help"),
        (["--set=load={type: load, bus: b, dispatch: {p: 5}}"], 3, "no steady state"),
        (["-o", "divider.yaml/out.h5"], 4, "out"),
    ],
)
def test_each_kind_of_failure_has_its_status_and_leaves_no_result(
    run, tmp_path, arguments, status, words
):
    done = run(*arguments, status=status)
    assert words in done.stderr
    assert done.stdout == ""
    assert not list(tmp_path.glob("*.h5"))


def test_expectations_that_are_met_are_counted(run):
    done = run(expect="{signal: b.v, min: 0.39, max: 0.81}, {signal: load.p, at: 0, min: 0.6}")
    assert done.stdout.endswith("expectations: 2 of 2 met\n")


def test_a_failed_expectation_names_its_line_and_worst_sample_and_keeps_the_result(run, tmp_path):
    done = run(expect="{signal: a.v, min: 0}, {signal: b.v, to: 50 ms, min: 0.7}", status=1)
    assert (
        "divider.yaml:9:33: expected b.v to be at least 0.7, but it is 0.6 at 0.05 s (50 ms)"
        in done.stderr
    )
    assert done.stdout.endswith("expectations: 1 of 2 met\n")
    assert (tmp_path / "divider.h5").exists()


@pytest.mark.parametrize(("at", "judged"), [(0.0123, 0.0123), (0.01234, 0.0123), (0.01236, 0.0124)])
def test_an_instant_between_samples_is_judged_at_its_nearest_step(run, at, judged):
    expect = "{{signal: a.v, at: {}, equals: {}, within: 1e-9}}"
    run(expect=expect.format(at, 1 - 5 * judged))
    assert f"at {judged} s" in run(expect=expect.format(at, 1), status=1).stderr


@pytest.mark.parametrize("overrides", [[], ["simulation.stop=50ms"], ["simulation.stop=0.15"]])
def test_a_window_beyond_the_stop_as_written_is_an_error(run, overrides):
    arguments = [f"--set={each}" for each in overrides]
    message = run(*arguments, expect="{signal: a.v, from: 0.2, min: 9}", status=2).stderr
    assert "divider.yaml:9:10: expect: it begins at 0.2 s" in message


def test_a_window_at_the_stop_or_within_a_later_one_is_judged(run):
    run(expect="{signal: a.v, at: 100 ms, min: 9}", status=1)
    run("--set=simulation.stop=0.2", expect="{signal: a.v, at: 0.2, min: 9}", status=1)


@pytest.mark.parametrize("shorter", ["simulation.stop=50ms", "simulation={stop: 50 ms}"])
def test_a_window_that_an_override_cuts_off_is_a_warning_and_the_result_reruns(
    run, gridwave, shorter
):
    done = run(f"--set={shorter}", expect="{signal: a.v, min: 0}, {signal: a.v, at: 0.09, min: 9}")
    assert "warning: divider.yaml:9:33: the run ends before the expectation of a.v" in done.stderr
    assert done.stdout.endswith("expectations: 1 of 2 met, 1 not reached\n")
    assert gridwave("run", "divider.h5", "-o", "again.h5").stdout.endswith("1 of 1 met\n")


def test_the_progress_bar_appears_on_a_terminal_only_and_is_wiped(run):
    slow = ("--real-time", "--set=simulation.stop=0.4")
    assert run(*slow).stderr == ""
    screen, terminal = pty.openpty()
    done = run(*slow, stderr=terminal)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):  # how Linux ends a terminal's output
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert re.search(rb"\r\[#* *\] +\d+%  0\.\d{3} of 0\.4 s", shown)
    assert shown.endswith(b"\r\x1b[K")
    assert "\r" not in done.stdout


def test_flow_gives_the_same_solution_as_a_table_and_as_json(gridwave, tmp_path):
    (tmp_path / "tie.yaml").write_text("""
        format: 1
        components:
          grid: {type: source, bus: a}
          tie: {type: line, from: a, to: 'b "2"', x: 0.5}
          gen: {type: source, bus: 'b "2"', rating: 2, dispatch: {p: 0.5, v: 1}}
          spare: {type: load, bus: dead, p: 1}
        """)
    flow = json.loads(gridwave("flow", "tie.yaml", "--json").stdout)
    q = (1 - np.cos(np.pi / 6)) / 0.5
    assert flow["buses"]['b "2"'] == pytest.approx({"v": 1, "angle": 30, "f": 60})
    assert flow["buses"]["dead"] == {"v": 0, "angle": 0, "f": 0}
    assert [flow["units"]["grid"][key] for key in "pq"] == pytest.approx([-1, q])
    assert flow["units"]["gen"]["references"]["angle"] == pytest.approx(30)
    table = gridwave("flow", "tie.yaml").stdout
    assert re.search(r'^b "2" +1\.000000 +30\.0000 +60\.00000$', table, re.MULTILINE)
    assert re.search(rf"^gen +0\.500000 +{q / 2:.6f} .*angle = 30$", table, re.MULTILINE)


def test_a_run_refuses_to_write_hdf5_under_another_formats_name(gridwave, root):
    case = root / "cases/infinite-bus/vf.yaml"
    assert "use 'export'" in gridwave("run", case, "-o", "out.csv", status=2).stderr


def test_a_current_source_on_an_open_circuit_ends_with_a_warning(simulate):
    run = simulate("""
        components:
          grid: {type: source, bus: a}
          tie: {type: line, from: a, to: b, r: 0.01, x: 0.1}
          inv: {type: gfl_inverter, bus: b, p_ref: 0.5}
        events: [{at: 0.1, open: tie}]
        """)
    assert run["b.v"][-1] > 2
    assert any(text.startswith("bus b has a sustained overvoltage") for _, text in run.events)


def test_a_thinned_record_hides_no_fault_from_an_expectation(gridwave, tmp_path):
    (tmp_path / "thin.yaml").write_text("""
        format: 1
        components: {grid: {type: source, bus: a, x: 0.1}}
        events: [{at: 0.102, fault: {bus: a, r: 0.01, duration: 10 ms}}]
        record: {every: 0.3 s}
        expect: {signal: a.v, min: 0.9}
        """)
    assert "expected a.v to be at least 0.9" in gridwave("run", "thin.yaml", status=1).stderr
