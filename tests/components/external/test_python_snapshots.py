"""Compiled controllers from Python: permission, snapshots and crashes."""

import pickle
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

gw = pytest.importorskip("gridwave")  # a sanitized build has no package
pytestmark = pytest.mark.filterwarnings("ignore::gridwave.CaseWarning")


def test_code_runs_only_where_it_is_allowed(counter, tmp_path):
    path = counter()
    for refused in (gw.load, gw.run, gw.Simulation):
        with pytest.raises(gw.InputError, match="allow_code=True"):
            refused(path)
    result = gw.run(path, allow_code=True)
    case = pickle.loads(pickle.dumps(result.case.override({"ctl.parameters.gain": 2})))
    assert gw.run(case)["ctl.sum"][-1] == 202

    saved = result.save(tmp_path / "saved.h5")
    with pytest.raises(gw.InputError, match="allow_code=True"):
        _ = gw.open_result(saved).case
    assert gw.run(gw.load(saved, allow_code=True))["ctl.sum"][-1] == 101


def test_a_case_keeps_its_library_in_a_study_from_another_folder(
    counter, compiled, tmp_path, monkeypatch
):
    shutil.copy(compiled("counter.c"), tmp_path)
    counter(library="counter.so")
    monkeypatch.chdir(tmp_path)
    case = gw.load("case.yaml", allow_code=True)
    monkeypatch.chdir(tmp_path.parent)
    study = {"format": 1, "case": case, "vary": {"ctl.inputs.u": [1, 2]}}
    study["measures"] = {"sum": {"final": "ctl.sum"}}
    with pytest.raises(gw.InputError, match="allow_code=True"):
        gw.sweep(study, tmp_path / "out")
    assert list(gw.sweep(study, tmp_path / "out", allow_code=True)["sum"]) == [101, 202]


@pytest.mark.parametrize("flags", [(), ("-DIN_GLOBAL",), ("-DIN_HEAP",), ("-DIN_PACKED",)])
def test_snapshots_go_their_own_ways_wherever_the_state_is(counter, flags):
    run = gw.Simulation(counter(*flags), allow_code=True)
    run.advance_to(0.0051)
    run.set({"ctl.parameters.gain": 2})
    run.advance_to(0.0101)
    early = run.snapshot()
    run.advance_to(0.02)
    del run

    def finish(gain):
        fork = early.snapshot()
        fork.set({"ctl.parameters.gain": gain})
        fork.advance_to(0.0151)
        fork = fork.snapshot()
        fork.advance_to(0.02)
        return fork.result()["ctl.sum"][-1]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(finish, range(12))) == [26 + 25 * 2 + 50 * k for k in range(12)]


def test_thread_local_state_follows_a_run_from_thread_to_thread(counter):
    run = gw.Simulation(counter("-DIN_THREAD"), allow_code=True)
    for time in (0.005, 0.01, 0.015):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(run.advance_to, time).result()
    run.advance_to(0.02)
    assert np.array_equal(run.result()["ctl.sum"], run.result()["ctl.calls"])


def test_a_long_replay_gives_the_same_bits(counter):
    overrides = {"ctl.inputs.u": "pcc.va", "simulation.stop": 8, "record.every": 0.01}
    run = gw.Simulation(gw.load(counter("-DIN_HEAP"), overrides, allow_code=True))
    run.advance_to(7.9)
    fork = run.snapshot()
    for each in (run, fork):
        each.advance_to(8)
    assert np.array_equal(run.result()["ctl.sum"], fork.result()["ctl.sum"])


def test_a_run_outlasts_the_room_for_its_replay(counter):
    wide = counter("-DIN_HEAP", "-DCHANGE=inputs[0].width=1000")
    inputs = {f"u_{k + 1}": 1 for k in range(1000)}
    overrides = {"ctl.inputs": inputs, "simulation.stop": 7.1, "record.every": 0.1}
    run = gw.Simulation(gw.load(wide, overrides, allow_code=True))
    run.advance_to(7)  # 35,000 calls of 8 kB
    with pytest.raises(gw.SolveError, match="passed 256 MB"):
        run.snapshot().advance_to(7.1)
    run.advance_to(7.1)
    assert run.value("ctl.sum") == 35_501


def test_a_library_that_does_not_repeat_itself_has_no_snapshot(counter):
    run = gw.Simulation(counter("-DREADS_CLOCK"), allow_code=True)
    run.advance_to(0.01)
    with pytest.raises(gw.SolveError, match="gives other outputs when its calls are replayed"):
        run.snapshot().advance_to(0.02)
    run.advance_to(0.02)


def test_python_outlives_a_crash_on_any_thread(counter):
    case = gw.load(counter(), allow_code=True)

    def last_sample(trouble):
        with pytest.raises(gw.SolveError, match="crashed|exit") as caught:
            gw.run(case.override({"ctl.parameters.trouble": trouble}))
        return caught.value.result.time[-1]

    with ThreadPoolExecutor(2) as pool:
        times = list(pool.map(last_sample, ["overrun", "stack", "abort", "exit"] * 2))
    assert times == pytest.approx([0.00995] * 8)
    assert gw.run(case)["ctl.sum"][-1] == 101


def test_other_faults_still_reach_their_handler(counter, tmp_path):
    script = f"import gridwave, os; gridwave.run({str(counter())!r}, allow_code=True); os.abort()"
    command = [sys.executable, "-X", "faulthandler", "-c", script]
    done = subprocess.run(command, capture_output=True, cwd=tmp_path, check=False)
    assert done.returncode == -signal.SIGABRT
    assert b"Fatal Python error: Aborted" in done.stderr
