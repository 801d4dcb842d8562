"""Files of each released format open, whole. They are never regenerated."""

import csv
from pathlib import Path

import h5py
import pytest

FORMAT_1 = Path(__file__).parent / "1"


@pytest.mark.parametrize("stored", ["case.yaml", "result.h5"])
def test_a_case_of_format_1_still_gives_its_stored_result(gridwave, stored):
    assert "2 of 2 met" in gridwave("run", FORMAT_1 / stored, "-o", "again.h5").stdout
    gridwave("compare", "again.h5", FORMAT_1 / "result.h5", "--abs-tol", "1e-4")


def test_a_result_of_format_1_opens_with_all_its_samples_and_events(gridwave, tmp_path):
    gridwave("export", FORMAT_1 / "result.h5", "-o", "out.csv")
    gridwave("plot", FORMAT_1 / "result.h5", "-o", "out.html")
    with (tmp_path / "out.csv").open() as file:
        names, *rows = csv.reader(file)
    page = (tmp_path / "out.html").read_text()
    with h5py.File(FORMAT_1 / "result.h5") as result:
        stored = {
            f"{owner}.{quantity}": list(values)
            for owner, group in result["signals"].items()
            for quantity, values in group.items()
        }
        assert [text for text in result["events/text"].asstr() if text not in page] == []
    exported = {
        name.split()[0]: [float(row[k]) for row in rows] for k, name in enumerate(names) if k > 0
    }
    assert exported == stored


def test_a_study_of_format_1_keeps_its_scenarios_and_their_limits(gridwave, tmp_path):
    gridwave("sweep", FORMAT_1 / "study.yaml", "-o", "out")
    stored, table = (
        list(csv.DictReader(path.read_text().splitlines()))
        for path in (FORMAT_1 / "scenarios.csv", tmp_path / "out/table.csv")
    )
    assert [{name: row[name] for name in stored[0]} for row in table] == stored
