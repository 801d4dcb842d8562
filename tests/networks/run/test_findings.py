"""Each finding appears when it is deserved, and stays away from a run that is just short of it."""

import csv
import textwrap

import h5py
import numpy as np
import pytest

MACHINE = """
    simulation: {stop: 2 s}
    components:
      grid: {type: source, bus: s}
      tie: {type: line, from: s, to: b, r: 0.01, x: 0.4}
      gen: {type: synchronous_machine, bus: b, dispatch: {p: 0.9, v: 1}}
    events: [{at: 0.1 s, fault: {bus: b, duration: 0.05 s}}]
    record: {every: 1 ms, signals: [gen.f]}
"""
INVERTER = """
    simulation: {stop: 0.5 s}
    components:
      grid: {type: source, bus: b, r: 0.02, x: 0.2, r0: 0.02, x0: 0.2}
      inv: {type: gfl_inverter, bus: b, dispatch: {p: 0.8, q: 0}, i_max: 1.2}
    events: [{at: 0.1 s, fault: {bus: b, phases: a, r: 0.05, duration: 0.1 s}}]
    record: {every: 50 us, signals: [inv.ia, inv.ib, inv.ic]}
"""
FEEDER = """
    simulation: {stop: 1 s}
    components:
      grid: {type: source, bus: s}
      tie: {type: line, from: s, to: b, r: 0.01, x: 0.1}
      load: {type: load, bus: b, p: 1}
"""
LATE = "events.0.fault.duration=0.5"


@pytest.fixture
def findings(gridwave, tmp_path):
    """By kind. `--strict` must fail the run exactly when there are any."""

    def run(case, *overrides):
        (tmp_path / "case.yaml").write_text("format: 1\n" + textwrap.dedent(case))
        sets = [f"--set={each}" for each in overrides]
        done = gridwave("run", "case.yaml", "--strict", *sets, status=None)
        with h5py.File(tmp_path / "case.h5") as result:
            log = result["events"]
            kinds, owners, texts = (log[name].asstr()[:] for name in ("kind", "owner", "text"))
            events = [each for each in zip(kinds, owners, log["at"], texts, strict=True) if each[0]]
        assert done.returncode == (1 if events else 0), done.stderr
        assert all(text in done.stderr for *_, text in events)
        return {each[0]: each[1:] for each in reversed(events)}

    return run


def test_a_machine_loses_synchronism_when_its_angle_has_gone_round(findings, simulate):
    assert not findings(MACHINE)
    owner, time, _ = findings(MACHINE, LATE)["lost_synchronism"]
    run = simulate(MACHINE, LATE)
    turns = np.cumsum(run["gen.f"] - 60) * 1e-3
    assert owner == "gen"
    assert time == pytest.approx(run.time[np.argmax(turns > 0.75)], abs=0.015)


def test_an_island_that_drifts_together_keeps_its_synchronism(findings):
    assert not findings(
        MACHINE,
        "grid={type: gfm_inverter, bus: s, p_ref: 0}",
        "load={type: load, bus: s, p: 1}",
        "events=[{at: 0.1, set: {load.p: 1.6}, over: 0.1}]",
        "simulation.stop=10",
    )


def test_a_stranded_follower_runs_away_and_one_on_a_slow_grid_does_not(findings):
    stranded = ["load={type: load, bus: b, p: 0.8, q: 0.3}", "events=[{at: 0.1, open: grid}]"]
    assert findings(INVERTER, *stranded)["frequency_runaway"][0] == "inv"
    assert not findings(INVERTER, "events=[{at: 0, set: {grid.frequency: 52}, over: 0.2}]")


@pytest.mark.parametrize(
    ("voltage", "seconds", "found_after"),
    [(1.2, 0.8, None), (1.3, 0.3, None), (1.3, 0.8, 0.5), (1.5, 0.05, None), (1.5, 0.2, 0.1)],
)
def test_an_overvoltage_counts_once_it_lasts(findings, voltage, seconds, found_after):
    swell = f"{{at: 0.1, set: {{grid.voltage: {voltage}}}}}"
    found = findings(FEEDER, f"events=[{swell}, {{at: {0.1 + seconds}, set: {{grid.voltage: 1}}}}]")
    if found_after is None:
        assert not found
    else:
        assert found["overvoltage"][1] == pytest.approx(0.1 + found_after + 0.015, abs=0.015)


@pytest.mark.parametrize(
    ("change", "cause"),
    [("inv.neutral={r: 0, x: 0.05}", "'neutral'"), ("inv.type=unified_inverter", "its limiter")],
)
def test_a_phase_current_beyond_i_max_is_reported_with_its_size(findings, simulate, change, cause):
    assert not findings(INVERTER)
    owner, time, text = findings(INVERTER, change)["overcurrent"]
    run = simulate(INVERTER, change)
    cycle = (run.time > time - 1 / 60) & (run.time <= time)
    peak = max(np.abs(run[name][cycle]).max() for name in run)
    assert owner == "inv"
    assert cause in text
    assert float(text.split()[2]) == pytest.approx(peak, rel=0.03)


def test_shedding_load_by_set_spikes_and_a_ramp_or_a_breaker_does_not(findings):
    found = findings(FEEDER, "events=[{at: 0.1, set: {load.p: 0.1}}]")
    assert found["interrupted_current"][:2] == ("load", 0.1)
    for event in ("set: {load.p: 0.1}, over: 0.02", "set: {load.p: 2}", "open: load"):
        assert not findings(FEEDER, f"events=[{{at: 0.1, {event}}}]")


def test_a_ground_fault_needs_zero_sequence_data(findings):
    fault = "events=[{at: 0.1, fault: {bus: b, phases: a, r: 0.1}}]"
    assert findings(FEEDER, fault)["no_zero_sequence_data"][:2] == ("b", 0.1)
    assert not findings(FEEDER, fault, "tie.x0=0.2")
    assert not findings(FEEDER, fault, "events.0.fault.phases=abc")


@pytest.mark.parametrize("angle", [10, 100])
def test_closing_out_of_step_gives_the_angle(findings, angle):
    other = f"other={{type: source, bus: b, x: 0.001, angle: {angle}}}"
    found = findings(FEEDER, other, "tie.closed=false", "events=[{at: 0.1, close: tie}]")
    assert (f"{angle}° apart" in found["closed_out_of_step"][2]) if angle > 30 else not found


def test_growth_near_half_the_sampling_rate_is_found_before_it_diverges(findings):
    gain = ["inv.i_max=null", "events=[{at: 0.01, set: {grid.angle: 1}}]", "simulation.stop=0.3"]
    chatter = "inv={type: unified_inverter, bus: b, gamma: GAIN, bridge: {dc_voltage: 2}}"
    assert not findings(INVERTER, *gain, chatter.replace("GAIN", "1000"))
    assert "numerical_oscillation" in findings(INVERTER, *gain, chatter.replace("GAIN", "60000"))


def test_a_flat_run_of_an_unstable_start_says_so(findings, root):
    # Wang and Chen's critical gain for this plant is 3.77.
    plant = f"include: {root}/cases/small-signal/inverter.yaml"
    assert not findings(plant, "inv.eta1=3.7", "inv.eta2=3.7")
    assert findings(plant, "inv.eta1=3.85", "inv.eta2=3.85")["unstable_start"][1] == 0


def test_a_sweep_has_the_findings_of_separate_runs(findings, gridwave, tmp_path):
    _, time, text = findings(MACHINE, LATE)["lost_synchronism"]
    (tmp_path / "s.study.yaml").write_text("""
        format: 1
        case: case.yaml
        vary: {events.0.fault.duration: [0.05, 0.06, 0.07, 0.5]}
        """)
    assert "lost_synchronism in 1 scenario" in gridwave("sweep", "s.study.yaml", "-o", "a").stdout
    gridwave("sweep", "s.study.yaml", "-o", "b", "--strict", status=1)
    with (tmp_path / "a/table.csv").open() as table:
        *sound, lost = (row["message"] for row in csv.DictReader(table))
    assert sound == [""] * 3
    assert f"at {time:.9g} s [lost_synchronism]: {text}" in lost


@pytest.mark.parametrize("step", ["50 us", "250 us"])
@pytest.mark.parametrize("frequency", [55, 56.4, 58, 63])
def test_an_overvoltage_is_measured_right_off_the_base_frequency(findings, step, frequency):
    def at(voltage):
        return findings(
            FEEDER,
            f"simulation.step={step}",
            f"grid.frequency={frequency}",
            f"events=[{{at: 0.1 s, set: {{grid.voltage: {voltage}}}}}]",
        )

    assert not at(1.24)
    assert "at 1.27 pu" in at(1.27)["overvoltage"][2]
