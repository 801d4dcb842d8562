import csv
import itertools
import textwrap

import pytest

FEEDER = """\
format: 1
simulation: {step: 100 us, stop: 0.3 s}
components:
  grid: {type: source, bus: infinite, r: 0.002, x: 0.02}
  tie: {type: line, from: infinite, to: pcc, r: 0.02, x: 0.1}
  spur: {type: line, from: pcc, to: far, r: 0.02, x: 0.1}
  load: {type: load, bus: far, p: 0.5}
  inv: {type: unified_inverter, bus: pcc, mode: vf, p_ref: 0.5}
record: {every: 1 ms}
"""


@pytest.fixture
def study(tmp_path):
    """Writes a study of a small feeder from the keys after `case`, and returns its name."""
    (tmp_path / "feeder.yaml").write_text(FEEDER)

    def write(text, name="test.study.yaml"):
        whole = "format: 1\ncase: feeder.yaml\n" + textwrap.dedent(text).lstrip("\n")
        (tmp_path / name).write_text(whole, encoding="utf-8")
        return name

    return write


@pytest.fixture
def table(tmp_path):
    """Reads the rows of a folder's table."""

    def read(folder):
        with (tmp_path / folder / "table.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture
def sweep(gridwave, study, table):
    """Sweeps a study of the feeder, into a new folder unless one is named, and returns its rows."""
    folders = (f"out{k}" for k in itertools.count())

    def run(text, *options, status=0, folder=None):
        folder = folder or next(folders)
        gridwave("sweep", study(text), "-o", folder, *options, status=status)
        return table(folder)

    return run


@pytest.fixture
def many_faults(study):
    """Random faults, so that scenarios differ in length and fork at different steps."""
    return study("""
        events:
          - {at: 0.02 s, set: {inv.p_ref: 0.6}}
          - {at: $at, fault: {bus: $bus, phases: $phases, r: 0.05, duration: $duration}}
        draws: 60
        vary:
          inv.mu: [3, 30]
          at: {uniform: [0.03 s, 0.15 s]}
          bus: {choice: {each: bus}}
          phases: {choice: [a, bc, abc]}
          duration: {log_uniform: [10 ms, 0.1 s]}
        measures:
          nadir: {min: inv.f}
          rocof: {rocof: inv.f, window: 20 ms}
          settling: {settling_time: inv.p, within: 0.02}
    """)
