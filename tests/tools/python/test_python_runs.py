"""Running, pausing, changing and copying a simulation from Python."""

import copy
import os
from concurrent.futures import ThreadPoolExecutor

import gridwave as gw
import numpy as np
import pytest

FAULT = {"bus": "pcc", "phases": "ab", "r": 0.05, "duration": "2 cycles"}
ENDLESS = {"simulation.stop": 1e5, "record": {"every": 10, "signals": ["inv.p"]}}


def test_a_run_has_the_bits_of_the_commands(simulate, case_file, assert_same_bits):
    events = [{"at": 0.1, "fault": FAULT}]
    expected = simulate(case_file, f"events={events}")
    result = gw.run(gw.load(case_file, {"events": events}))
    assert_same_bits(result, expected)
    assert [event[:2] for event in result.events] == expected.events
    assert result.status == "complete"


def test_changes_during_a_run_equal_events_in_the_case(description, assert_same_bits):
    simulation = gw.Simulation(gw.Case(description))
    simulation.add_event({"at": "300.02 ms", "fault": FAULT})
    simulation.advance_to(0.1)
    simulation.set({"inv.p_ref": 0.8, "inv.mu": 4})
    simulation.add_event({"open": "load"})
    for time in np.linspace(0.1, 0.2, 37):
        simulation.advance_to(time)
    simulation.set({"inv.p_ref": 0.2}, over=0.05)
    simulation.advance_to(0.4)

    description["events"] = [
        {"at": 0.1, "set": {"inv.p_ref": 0.8, "inv.mu": 4}, "open": "load"},
        {"at": 0.2, "over": 0.05, "set": {"inv.p_ref": 0.2}},
        {"at": "300.02 ms", "fault": FAULT},
    ]
    result = simulation.result()
    assert np.interp(0.225, result.time, result["inv.p_ref"]) == pytest.approx(0.5)
    assert_same_bits(result, gw.run(gw.Case(description)))
    assert_same_bits(result, gw.run(result.case))


def test_a_controller_in_python_closes_a_loop(divider):
    simulation = gw.Simulation(gw.Case(divider))
    for time in np.arange(1, 41) * 5e-4:
        error = 1 - simulation.value("mid.v")
        simulation.set({"grid.voltage": simulation.value("grid.voltage") + error})
        simulation.advance_to(time)
    assert simulation.value("grid.voltage") == pytest.approx(1.25)


@pytest.mark.parametrize("duplicate", [gw.Simulation.snapshot, copy.copy, copy.deepcopy])
def test_snapshots_on_threads_equal_runs_from_the_start(description, duplicate, assert_same_bits):
    case = gw.Case(description)
    trunk = gw.Simulation(case)
    trunk.advance_to(0.25)

    def branch(power):
        simulation = duplicate(trunk)
        simulation.set({"inv.p_ref": power})
        simulation.advance_to(case.stop)
        return simulation.result()

    powers = [0.1, 0.7, 0.9]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(branch, powers))
    for power, result in zip(powers, results, strict=True):
        events = [{"at": 0.25, "set": {"inv.p_ref": power}}]
        assert_same_bits(result, gw.run(case.override({"events": events})))
    assert trunk.time == 0.25


def test_a_result_does_not_follow_its_run(case_file):
    simulation = gw.Simulation(case_file)
    simulation.advance_to(0.00012)
    early = simulation.result()
    simulation.advance_to(0.4)
    assert (early.status, list(early.time)) == ("running", [0, 0.0001])


def test_threads_run_meanwhile_and_ctrl_c_pauses_the_run(description, ctrl_c, assert_same_bits):
    case = gw.Case(description).override(ENDLESS)
    simulation = gw.Simulation(case)
    with ctrl_c():
        simulation.advance_to(case.stop)
    assert 0 < simulation.time < 1000

    end = simulation.time + 10
    simulation.advance_to(end)
    assert_same_bits(simulation.result(), gw.run(case.override({"simulation.stop": end})))


def test_ctrl_c_ends_a_run_up(description, ctrl_c):
    with ctrl_c():
        gw.Simulation(gw.Case(description).override({"simulation.run_up": 1e5}))


def test_the_interpreter_ends_cleanly_while_a_daemon_thread_runs_a_case(python, case_file):
    script = f"""
import gridwave, sys, threading, time
case = gridwave.load(sys.argv[1], {ENDLESS})
threading.Thread(target=gridwave.run, args=[case], daemon=True).start()
time.sleep(0.1)
class SlowToEnd:
    def __del__(self, sleep=time.sleep): sleep(0.3)
sys.keepsake = SlowToEnd()
"""
    done = python("-c", script, case_file)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda s: s.advance_to(0.05), "the run is at 0.1 s"),
        (lambda s: s.advance_to(-np.inf), "the run is at 0.1 s"),
        (lambda s: s.advance_to(np.inf), "the case stops at 0.4 s"),
        (lambda s: s.advance_to(np.nan), "not a time"),
        (lambda s: s.value("inv.pp"), "did you mean"),
        (lambda s: s.set({"inv.p_ref": 0.9, "inv.muu": 1}), "did you mean 'mu'"),
        (lambda s: s.set({"inv.bus": "infinite"}), "bus"),
        (lambda s: s.set({"inv.p_ref": 0.9}, over=-1), "over"),
        (lambda s: s.set({"tie.r": 0, "tie.x": 0}), "tie"),
        (lambda s: s.add_event({"at": 0.05, "open": "load"}), "too late"),
        (lambda s: s.add_event({"close": "load"}), "already connected"),
        (lambda s: s.add_event({}), "does nothing"),
    ],
)
def test_a_refused_call_leaves_the_run_as_it_was(case_file, mistake, message, assert_same_bits):
    simulation = gw.Simulation(case_file)
    simulation.advance_to(0.1)
    with pytest.raises(gw.InputError, match=message):
        mistake(simulation)
    simulation.advance_to(0.4)
    assert_same_bits(simulation.result(), gw.run(case_file))
    assert simulation.result().case.to_yaml() == gw.load(case_file).to_yaml()


def test_a_change_is_checked_together_with_earlier_ones(case_file):
    simulation = gw.Simulation(case_file)
    simulation.set({"tie.r": 0})
    simulation.add_event({"open": "load"})
    simulation.advance_to(0.1)
    with pytest.raises(gw.InputError, match="tie"):
        simulation.set({"tie.x": 0})
    with pytest.raises(gw.InputError, match="already open"):
        simulation.add_event({"open": "load"})


def test_a_diverged_run_keeps_its_samples(case_file):
    simulation = gw.Simulation(case_file)
    simulation.advance_to(0.1)
    simulation.set({"grid.voltage": 1e7})
    with pytest.raises(gw.SolveError, match="diverged") as raised:
        simulation.advance_to(0.4)
    result = raised.value.result
    assert result.status == "diverged"
    assert 0.1 <= result.time[-1] < 0.4
    assert np.isfinite(result["inv.p"]).all()
    with pytest.raises(gw.SolveError, match="diverged"):
        simulation.advance_to(0.4)


@pytest.mark.skipif(
    os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") > 6e11, reason="they fit"
)
def test_samples_that_cannot_fit_in_memory_are_refused_at_once(description):
    record = {"signals": ["pcc.*", "inv.p", "inv.q"]}
    case = gw.Case(description).override({"simulation.stop": 5e5, "record": record})
    with pytest.raises(gw.InputError, match="raise record.every"):
        gw.run(case)


def test_a_failed_expectation_is_listed_and_warned_of(divider):
    divider["expect"] = [{"signal": "mid.v", "min": 0.7}, {"signal": "mid.v", "min": 0.9}]
    with pytest.warns(gw.CaseWarning, match="mid.v"):
        result = gw.run(gw.Case(divider))
    (message,) = result.failed_expectations
    assert "0.9" in message


def test_a_trace_a_motor_and_a_fault_on_a_line_survive_a_snapshot(tmp_path, assert_same_bits):
    time = np.arange(0, 0.2, 5e-4)
    phases = [np.cos(377 * time - k * 2 * np.pi / 3) + 0.1 * time for k in range(3)]
    table = tmp_path / "trace.csv"
    np.savetxt(table, np.transpose([time, *phases]), delimiter=",", header="t,a,b,c", comments="")
    components = {
        "grid": {"type": "source", "bus": "a", "scr": 10, "trace": {"file": str(table)}},
        "tie": {"type": "line", "from": "a", "to": "b", "r": 0.01, "x": 0.05},
        "town": {"type": "load", "bus": "b", "p": 0.5, "shares": {"power": 1}},
        "pump": {"type": "induction_motor", "bus": "b", "load": {"torque": 0.5}},
    }
    fault = {"line": "tie", "position": 0.5, "x": 0.1, "duration": 0.05}
    case = gw.Case(
        {
            "format": 1,
            "simulation": {"stop": 0.15},
            "components": components,
            "events": [{"at": 0.02, "fault": fault}],
        }
    )
    simulation = gw.Simulation(case)
    simulation.advance_to(0.04)
    with pytest.raises(gw.InputError, match="put it among the case's events"):
        simulation.add_event({"fault": fault | {"position": 0.2}})
    fork = simulation.snapshot()
    fork.advance_to(case.stop)
    assert_same_bits(fork.result(), gw.run(case))


def test_a_fault_after_the_stop_keeps_its_place_for_a_fork(assert_same_bits):
    components = {
        "grid": {"type": "source", "bus": "a", "scr": 10},
        "tie": {"type": "line", "from": "a", "to": "b", "r": 0.01, "x": 0.05},
        "town": {"type": "load", "bus": "b", "p": 0.5},
    }
    fault = {"name": "f", "line": "tie", "position": 0.5, "x": 0.1}
    case = gw.Case({"format": 1, "components": components, "events": [{"at": 9, "fault": fault}]})
    simulation = gw.Simulation(case)
    simulation.advance_to(0.04)
    simulation.add_event({"fault": fault | {"phases": "a", "trip": 0.05}})
    simulation.advance_to(case.stop)
    result = simulation.result()
    assert result["f.ia"].max() > 3
    assert_same_bits(result, gw.run(result.case))


@pytest.mark.filterwarnings("ignore::gridwave.CaseWarning")
def test_a_snapshot_keeps_what_a_plants_relay_has_added_up(root):
    plant = {"plant": root / "cases/plants/solar.yaml", "bus": "b", "rating": 0.5}
    case = gw.Case(
        {
            "format": 1,
            "simulation": {"step": "200 us", "stop": 0.7},
            "components": {
                "grid": {"type": "source", "bus": "b", "x": 0.2},
                "pv": plant,
                "pv/voltage": {"window": 10},
            },
            "events": [{"at": at, "fault": {"bus": "b", "duration": 0.2}} for at in (0.05, 0.35)],
            "record": {"every": "1 ms", "signals": ["pv.p"]},
        }
    )
    whole = gw.run(case)
    assert [finding.owner for finding in whole.findings] == ["pv/main", "pv/inverters"]
    trunk = gw.Simulation(case)
    for time in (0.3, whole.findings[0].time):
        trunk.advance_to(time)
        branch = trunk.snapshot()
        branch.advance_to(0.7)
        assert branch.result().findings == whole.findings
        assert np.array_equal(branch.result()["pv.p"], whole["pv.p"])
