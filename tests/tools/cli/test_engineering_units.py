"""Numbers in MW, Mvar and kV, or as the case wrote them: in flow, run and compare."""

import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import termios

import numpy as np
import pytest

FEEDER = """
format: 1
base: {power: 100 MVA, voltage: 132 kV, frequency: 50 Hz}
simulation: {stop: 60 ms}
components:
  grid: {type: source, bus: a, rating: 500 MVA}
  tie: {type: line, from: a, to: b, r: 3 ohm, x: 20 ohm, rating: 40 MVA}
  spare: {type: line, from: a, to: b, x: 20 ohm, closed: false}
  coupler: {type: breaker, from: b, to: c}
  town: {type: load, bus: c, p: 50 MW, q: 20 Mvar}
record: {signals: [town.p, town.q, b.v, b.f]}
"""
MIXED = """
format: 1
components:
  grid: {type: source, bus: a, scr: 10, frequency: 59.5}
  three:
    {type: three_winding_transformer, from: a, to: b, tertiary: c, x12: 0.1, x13: 0.2, x23: 0.15}
  cable: {type: line, from: b, to: d, r: 0.01, x: 0.05, b: 0.1}
  motor: {type: induction_motor, bus: c, rating: 200 kVA}
  mixed: {type: load, bus: d, p: 0.3, q: 0.1, shares: {power: 0.5}}
  bank: {type: shunt, bus: d, b: 0.1}
  inv: {type: gfl_inverter, bus: d, rating: 300 kVA, dispatch: {p: 0.5, q: 0}}
events: [{at: 0.5, fault: {line: cable, position: 0.3, r: 0.1, duration: 0.05}}]
"""


@pytest.fixture
def feeder(tmp_path):
    def write(more=""):
        (tmp_path / "feeder.yaml").write_text(FEEDER + more)
        return "feeder.yaml"

    return write


def power(entry):
    return complex(entry["mw"], entry["mvar"])


def test_branch_flows_follow_ohms_law_whatever_the_ratings(gridwave, feeder):
    line, load = 3 + 20j, 132**2 / (50 - 20j)
    current = 132 / (line + load)
    sent, drawn = 132 * current.conjugate(), load * abs(current) ** 2
    flow = json.loads(gridwave("flow", feeder(), "--json").stdout)
    tie, coupler, spare = (flow["branches"][name] for name in ("tie", "coupler", "spare"))
    assert flow["kv"]["b"] == pytest.approx(abs(current * load))
    assert [power(tie[key]) for key in ("from", "to", "loss")] == pytest.approx(
        [sent, -drawn, sent - drawn]
    )
    assert [power(coupler[key]) for key in ("from", "to")] == pytest.approx([drawn, -drawn])
    assert (power(spare["from"]), spare["closed"]) == (0, False)
    assert power(flow["generation"]["grid"]) == pytest.approx(sent)
    assert power(flow["loads"]["town"]) == pytest.approx(drawn)
    table = gridwave("flow", feeder()).stdout
    assert re.search(
        rf"^tie +a +b +{sent.real:.3f} +{sent.imag:.3f} +-{drawn.real:.3f} ", table, re.M
    )
    assert re.search(rf"^b +{abs(current * load):.4f} +132$", table, re.M)
    assert "its own rating" in table


def test_the_flows_balance_at_every_bus(gridwave, root, tmp_path):
    (tmp_path / "mixed.yaml").write_text(MIXED)
    names = ["ieee39/machines", "ieee39/all-inverter", "subsynchronous/first-benchmark"]
    cases = [root / f"cases/{name}.yaml" for name in names]
    for case in [*cases, "mixed.yaml"]:
        flow = json.loads(gridwave("flow", case, "--json").stdout)
        surplus = dict.fromkeys(flow["buses"], 0j)
        ends = [
            end
            for each in flow["branches"].values()
            for key, end in each.items()
            if key in ("from", "to", "tertiary")
        ]
        for sign, entries in [
            (1, flow["generation"].values()),
            (-1, flow["loads"].values()),
            (-1, ends),
        ]:
            for entry in entries:
                surplus[entry["bus"]] += sign * power(entry)
        assert ends
        assert np.abs(list(surplus.values())).max() < 1e-5, (case, surplus)


@pytest.mark.parametrize(
    ("band", "said"),
    [
        ("signal: town.p, min: 60 MW", r"least 60 MW, but it is 46\.\d+ MW at 0\.02 s"),
        ("signal: town.p, min: 1 kW, max: 0.4", r"most 0\.4, but it is 0\.46\d+ at"),
        ("signal: b.v, equals: 132 kV, within: 1 %", r"least 130\.68 kV, but it is 127\.\d+ kV"),
    ],
)
def test_a_failed_expectation_answers_in_its_own_unit(gridwave, feeder, band, said):
    assert re.search(
        said, gridwave("run", feeder(f"expect: [{{at: 0.02, {band}}}]"), status=1).stderr
    )


def test_times_and_events_keep_their_units(gridwave, feeder, simulate, tmp_path):
    case = feeder("expect: [{signal: b.v, at: 20 ms, min: 2}]")
    assert "at 0.02 s (20 ms)" in gridwave("run", case, status=1).stderr
    case = feeder("events: [{at: 0.01, over: 2 cycles, set: {town.p: 60 MW}}]")
    assert simulate(tmp_path / case).events[0][1] == "ramp over 2 cycles to town.p = 60 MW"


def test_compare_takes_tolerances_with_units_and_lists_what_differs(gridwave, feeder):
    gridwave("run", feeder(), "-o", "old.h5")
    gridwave(
        "run", feeder("events: [{at: 0.06, close: spare}]"), "-o", "new.h5", "--set=town.p=51 MW"
    )

    def compare(*tolerances, status):
        options = [f"--abs-tol={each}" for each in tolerances]
        return gridwave("compare", "new.h5", "old.h5", "--json", *options, status=status)

    report = json.loads(compare("1MW", "200 kvar", "0.1 kV", status=0).stdout)["comparisons"][0]
    assert [(s["unit"], s["allowed"]) for s in report["signals"]] == [
        ("MW", 1),
        ("kvar", 200),
        ("kV", 0.1),
        ("Hz", 1e-6),
    ]
    assert report["signals"][0]["error"] == pytest.approx(0.9, abs=0.03)
    assert report["differences"][0] == "town.p: 0.51 against 0.5"
    assert re.fullmatch("events: .*spare.* only in the result", report["differences"][1])
    assert len(report["differences"]) == 2
    compare("1", "town.p=800 kW", status=1)
    assert "no signal that fits 'b.v' can be in MW" in compare("b.v=1 MW", status=2).stderr
    assert "known unit" in compare("1 furlong", status=2).stderr
    assert (
        "\n    town.p: 0.51 against 0.5\n"
        in gridwave("compare", "new.h5", "old.h5", status=1).stdout
    )


@pytest.mark.parametrize("columns", [20, 40, 100])
def test_the_progress_bar_fits_its_terminal_and_shows_the_time_left(
    program, feeder, tmp_path, columns
):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    command = [program, "run", feeder(), "--set=simulation.stop=9000", "--set=record.every=1 s"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=theirs) as run:
        os.close(theirs)
        shown = b""
        while shown.count(b"left\x1b[K") < 2:
            shown += os.read(ours, 1000)
        run.kill()
    os.close(ours)
    lines = re.findall("\r(.*?)\x1b", shown.decode())
    assert max(map(len, lines)) < columns
    assert re.search(r"\d%.* \d+:\d\d:\d\d left$", lines[-1])
    assert lines[-1].startswith("[") == (columns > 20)
