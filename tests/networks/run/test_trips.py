"""Any controller can work a breaker, and a trip is the same in a fork, a sweep and a repeat."""

import csv

import numpy as np
import pytest

RECLOSER = """
simulation: {step: 100 us, stop: 0.6 s}
models:
  recloser:
    inputs: [i]
    accumulating: [since]
    equations: |
      trip = i > 2
      since' = trip or since > 0
      again = since > 0.2
components:
  grid: {type: source, bus: a, x: 0.05}
  tie: {type: line, from: a, to: b, r: 0.05, x: 0.1}
  load: {type: load, bus: b, p: 0.5}
  ctl: {type: recloser, inputs: {i: tie.i1}, opens: {tie: trip}, closes: {tie: again}}
events:
  - {at: 0.1, fault: {bus: b, r: 0.05, duration: 0.1}}
record: {every: 1 ms, signals: [load.p]}
"""


def commands(run):
    return [text for _, text in run.events if " by " in text]


def test_equations_open_a_breaker_and_close_it_again(simulate):
    run = simulate(RECLOSER)
    assert commands(run) == [
        "tie is tripped by ctl: its output 'trip' is high",
        "tie is closed by ctl: its output 'again' is high",
    ]
    assert run.at("load.p", 0.25) == 0
    assert run["load.p"][-1] == pytest.approx(run["load.p"][0])


def test_a_breaker_that_closes_onto_a_fault_trips_again_and_stays_open(simulate):
    run = simulate(RECLOSER, "events.0.fault.duration=null")
    assert [text.split()[2] for text in commands(run)] == ["tripped", "closed", "tripped"]


def test_an_event_may_close_what_has_tripped(simulate):
    run = simulate(RECLOSER, "ctl.closes=null", "events.1={at: 0.4, close: tie}")
    assert run.at("load.p", 0.39) == 0
    assert run["load.p"][-1] == pytest.approx(run["load.p"][0])


def test_a_compiled_controller_opens_a_breaker_a_step_after_its_output_rises(simulate, compiled):
    controller = (
        f"ctl={{type: external_controller, library: '{compiled('counter.c')}', "
        "inputs: {u: 0.0003}, parameters: {gain: 1}, opens: {load: sum}}"
    )
    run = simulate(RECLOSER, controller, "events=[]", allow_code=True)
    # Its sum passes one half at the 1,667th call, and it is called every 200 us from 0.
    assert run.events[0] == (pytest.approx(1666 * 200e-6 + 100e-6), commands(run)[0])


GUARDED = """\
format: 1
base: {power: 100 MVA}
simulation: {step: 100 us, stop: 0.5 s}
components:
  grid: {type: source, bus: b, r: 0.01, x: 0.1}
  one: {type: gfm_inverter, bus: b, rating: 50 MVA, dispatch: {p: 30 MW, q: 0}, i_max: 1.2}
  two: {type: gfl_inverter, bus: b, rating: 20 MVA, dispatch: {p: 15 MW, q: 0}, i_max: 1.2}
  slow: {type: voltage_relay, bus: b, under: {v1: 0.8, t1: 0.2}, breaker_time: 0.05, opens: one}
  fast: {type: voltage_relay, bus: b, under: {v1: 0.8, t1: 0.1}, opens: two}
events:
  - {at: 0.05, set: {grid.voltage: 0.6}}
  - {at: 0.45, set: {grid.voltage: 1}}
record: {every: 1 ms, signals: [b.v]}
"""


def test_a_sweep_counts_the_megawatts_lost_and_gives_the_bits_of_single_runs(
    gridwave, simulate, tmp_path
):
    # The later ones fork while a relay is timing, or while its breaker is about to open.
    ends = [0.1, 0.12, 0.14, 0.18, 0.2, 0.22, 0.28, 0.29, 0.3, 0.4]
    (tmp_path / "guarded.yaml").write_text(GUARDED)
    (tmp_path / "study.yaml").write_text(
        f"format: 1\ncase: guarded.yaml\nvary: {{events.1.at: {ends}}}\n"
        "measures:\n  lost: {lost_power: [one, two], at_most: 0.02 GW}\n"
        "  count: {trips: '*'}\n  last: {final: b.v}\n"
    )
    gridwave("sweep", "study.yaml", "-o", "out", status=1)
    with (tmp_path / "out/table.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    lost = [float(row["lost"]) for row in rows]
    assert lost == pytest.approx([0] * 3 + [15] * 3 + [45] * 4, abs=1e-3)
    assert [row["count"] for row in rows] == list("0001112222")
    assert [row["status"] for row in rows] == ["ok"] * 6 + ["failed"] * 4
    assert "two is tripped by fast" in rows[3]["message"]
    for end, row in zip(ends, rows, strict=True):
        alone = simulate(tmp_path / "guarded.yaml", f"events.1.at={end}")
        assert float(row["last"]) == pytest.approx(alone["b.v"][-1], abs=1e-9)


def test_a_result_repeats_its_trips(gridwave, simulate, tmp_path):
    for case in (RECLOSER, GUARDED.removeprefix("format: 1\n")):
        first = simulate(case)
        resolved = gridwave("check", "case.yaml", "--resolved").stdout
        again = simulate(resolved.removeprefix("format: 1\n"))
        assert again.events == first.events
        assert all(np.array_equal(again[name], first[name]) for name in first)
