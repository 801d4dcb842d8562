"""Measures against formulas and against the waveforms, and forks against whole runs."""

import math

import h5py
import numpy as np
import pytest

ALL_MEASURES = """
    simulation: {stop: 0.4 s}
    record: {every: 100 us, signals: [inv.*, inv.theta, grid.theta, far.v, pcc.v]}
    events:
      - {at: 0.01 s, over: 0.1 s, set: {inv.p_ref: 0.7}}
      - {at: 0.02 s, fault: {bus: far, phases: a, r: 0.5, duration: 40 ms}}
      - {at: $at, fault: {bus: pcc, phases: $phases, r: 0.05, duration: 50 ms}}
    expect: [{signal: inv.f, min: 1}]
    vary:
      phases: [ab, abc]
      at: [0.1 s, 0.05003 s, 0.12 s, 0.12 s, 0.015 s]
    measures:
      lowest: {min: [far.v, pcc.v]}
      highest: {max: inv.*, except: inv.f, from: 0.2 s, to: 0.3 s}
      peak: {peak: inv.ia, from: $at}
      last: {final: inv.p}
      rocof: {rocof: inv.f, window: 20 ms}
      settling: {settling_time: inv.p, within: 0.05}
      recovery: {recovery_time: "*.v", except: [inv, grid, infinite], above: 0.9}
      spread: {angle_spread: "*"}
"""


@pytest.mark.parametrize("shared_measures", [True, False])
def test_a_forked_run_equals_the_run_from_the_start_bit_for_bit(
    sweep, gridwave, tmp_path, shared_measures
):
    text = ALL_MEASURES.replace(
        "$at}\n      last", "0}\n      last" if shared_measures else "$at}\n      last"
    )
    for row in sweep(text, "-j", 1):
        case = gridwave("sweep", "test.study.yaml", "--print-case", row["scenario"]).stdout
        (tmp_path / "one.yaml").write_text(case)
        gridwave("run", "one.yaml")
        with h5py.File(tmp_path / "one.h5") as file:
            time = file["time"][:]
            inv = {name: values[:] for name, values in file["signals/inv"].items()}
            voltage = np.minimum(file["signals/far/v"], file["signals/pcc/v"])
        first, start = 100, 0.01  # the first event
        late = (time >= 0.2) & (time <= 0.3)
        peak_from = 0 if shared_measures else float(row["at"].split()[0])
        assert float(row["lowest"]) == voltage[first:].min()
        assert float(row["highest"]) == max(
            values[late].max() for name, values in inv.items() if name not in ("f", "theta")
        )
        assert float(row["peak"]) == abs(inv["ia"][time >= peak_from]).max()
        assert float(row["last"]) == inv["p"][-1]
        change = abs(inv["f"][first + 200 :] - inv["f"][first:-200]).max()
        assert float(row["rocof"]) == pytest.approx(change / 0.02, rel=1e-14)
        unsettled = np.flatnonzero(abs(inv["p"] - inv["p"][-1]) > 0.05)[-1]
        assert float(row["settling"]) == pytest.approx(time[unsettled + 1] - start, abs=1e-9)
        low = np.flatnonzero(voltage < 0.9)[-1]
        assert float(row["recovery"]) == pytest.approx(time[low + 1] - start, abs=1e-9)
        gained = abs(inv["theta"][first:] - inv["theta"][first]).max()
        assert float(row["spread"]) == pytest.approx(math.degrees(gained), rel=1e-14)


@pytest.mark.parametrize("start", ["steady", "zero"])
def test_a_row_is_the_same_whichever_scenarios_ran_before_it(gridwave, study, tmp_path, start):
    path = study("""
        simulation: {stop: 0.1 s}
        record: {every: 700 us}
        events:
          - {at: $ramp, over: 30 ms, set: {load.p: 0.8}}
          - {at: $at, fault: {bus: far, phases: bc, r: 0.2, duration: 15 ms}}
          - {at: 60 ms, open: {component: spur, phases: $pole}}
        expect: [{signal: inv.p, from: $watched, min: 5}]
        draws: 40
        vary:
          ramp: {choice: [0, 0, 7 ms, 0.2 s]}
          at: {choice: [21 ms, 21 ms, 35.05 ms, 70 ms]}
          pole: {choice: [a, b]}
          watched: {choice: [0, 21 ms, 21 ms, 21 ms, 80 ms]}
        measures:
          rocof: {rocof: inv.f, window: 5 ms}
          settling: {settling_time: inv.p, within: 0.1, from: 0}
          peak: {peak: spur.ia, from: 21 ms, to: 90 ms}
    """)
    options = ["sweep", path, "--set", f"simulation.start={start}"]
    gridwave(*options, "-j1", status=1)
    alone = [gridwave(*options, "--part", k, k + 1).stdout for k in range(40)]
    assert (tmp_path / "test/table.csv").read_text().splitlines(True)[1:] == alone


def test_scenarios_that_diverge_in_their_shared_stretch_all_say_so(sweep):
    rows = sweep(
        """
        events: [{at: 10 ms, set: {inv.gamma: 1e7}}, {at: 0.2 s, set: {load.p: $p}}]
        vary: {p: [0.1, 0.2, 0.3]}
        """,
        "-j1",
        status=1,
    )
    assert {row["status"] for row in rows} == {"diverged"}
    assert len({row["message"] for row in rows}) == 1


def test_the_table_does_not_depend_on_the_number_of_jobs(gridwave, many_faults, tmp_path):
    for jobs in (1, 2, 7):
        gridwave("sweep", many_faults, "-o", f"j{jobs}", "-j", jobs)
    tables = {(tmp_path / f"j{jobs}/table.csv").read_bytes() for jobs in (1, 2, 7)}
    assert len(tables) == 1 and tables.pop().count(b"\n") == 121


def test_kept_waveforms_are_those_of_a_plain_run(sweep, gridwave):
    sweep("events: [{at: 0.1, open: $line}]\nvary: {line: {each: line}}", "--waveforms", folder="o")
    gridwave("run", "feeder.yaml", "--set", "events=[{at: 0.1, open: spur}]")
    gridwave("compare", "feeder.h5", "o/waveforms/1.h5", "--abs-tol", 0, "--rel-tol", 0)


def test_a_frequency_ramp_has_its_slope_and_its_times(sweep):
    """The ramp is 20,000 samples long, so the settling time is found from thinned crests."""
    rows = sweep("""
        simulation: {stop: 2.5 s}
        record: {every: 100 us}
        events: [{at: 0.1 s, over: 2 s, set: {grid.frequency: $f}}]
        vary: {f: [59, 61]}
        measures:
          rocof: {rocof: grid.f}
          settling: {settling_time: grid.f, within: 0.25 Hz}
          never: {recovery_time: grid.f, above: 59.5, below: 60.5}
          undisturbed: {recovery_time: grid.f, above: 50}
          in_step: {loss_of_synchronism: [grid, inv]}
    """)
    for row in rows:
        assert float(row["rocof"]) == pytest.approx(0.5, rel=1e-9)
        assert float(row["settling"]) == pytest.approx(1.5, abs=0.001 * 0.25 / 0.5 + 1e-4)
        assert (row["never"], row["undisturbed"], row["in_step"]) == ("", "0", "0")


def test_units_are_out_of_step_once_half_a_turn_apart(sweep):
    rows = sweep("""
        components: {other: {type: source, bus: far, r: 0.1, x: 1}}
        events: [{at: 0.1 s, set: {other.frequency: $f}}]
        vary: {f: [62.4, 62.6]}
        measures:
          spread: {angle_spread: [grid, other]}
          lost: {loss_of_synchronism: [grid, other]}
    """)
    assert [float(row["spread"]) for row in rows] == pytest.approx([172.8, 187.2], abs=0.01)
    assert [row["lost"] for row in rows] == ["0", "1"]


def test_a_measure_beyond_its_limit_fails_its_scenario(sweep):
    rows = sweep(
        "vary: {grid.frequency: [60, 59]}\nmeasures: {nadir: {min: grid.f, at_least: 59.5 Hz}}",
        status=1,
    )
    assert [(row["status"], row["message"]) for row in rows] == [
        ("ok", ""),
        ("failed", "nadir is 59, below 59.5"),
    ]
