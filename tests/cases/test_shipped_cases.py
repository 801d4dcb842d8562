"""Every case under cases/ meets its expectations and gives what it gave before.

A baseline guards against change; the evidence that a result is right is in the other tests. After a
change that is meant, or for a new case, run this file with UPDATE_BASELINES=1 and read the diff.
"""

import os
from pathlib import Path

import h5py
import pytest

CASES = Path(__file__).resolve().parents[2] / "cases"
BASELINES = Path(__file__).resolve().parent / "baselines"
NAMES = sorted(
    str(path.relative_to(CASES)).removesuffix(".yaml")
    for path in CASES.rglob("*.yaml")
    if not path.name.endswith(".study.yaml") and "\nplant:" not in path.read_text()
)


def write_baseline(gridwave, result, baseline):
    with h5py.File(result) as file:
        samples = len(file["time"])
        signals = sum(len(owner) for owner in file["signals"].values())
    rows = max(3, min(60, 1200 // signals))
    baseline.parent.mkdir(parents=True, exist_ok=True)
    # An odd stride keeps the samples off round times, where the events are.
    gridwave("export", result, "-o", baseline, "--every", samples // rows | 1, "--digits", 6)


@pytest.mark.parametrize("name", NAMES)
def test_a_shipped_case_meets_its_expectations_and_its_baseline(gridwave, tmp_path, name):
    result, baseline = tmp_path / "out.h5", BASELINES / f"{name}.csv"
    done = gridwave("run", CASES / f"{name}.yaml", "-o", result)
    assert "not reached" not in done.stdout
    if os.environ.get("UPDATE_BASELINES"):
        write_baseline(gridwave, result, baseline)
    assert baseline.exists(), "write its baseline with UPDATE_BASELINES=1"
    gridwave("compare", result, baseline, "--abs-tol", 1e-4, "--rel-tol", 1e-5)


def test_every_baseline_has_its_case():
    kept = {str(path.relative_to(BASELINES))[: -len(".csv")] for path in BASELINES.rglob("*.csv")}
    assert kept <= set(NAMES)
