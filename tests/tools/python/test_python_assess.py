import gridwave
import pytest

SUITE = """\
format: 1
let: {most: 0.6}
simulation: {stop: 0.1 s}
components:
  grid: {type: source, bus: poi, scr: 5}
  plant: {plant: $plant, bus: poi, dispatch: {p: 0.5, v: 1}}
measures:
  power: {final: plant.p1, at_most: $most}
"""


def test_a_plant_is_assessed_as_by_the_command(tmp_path):
    plant, suite = gridwave.cases_path() / "plants/battery.yaml", tmp_path / "mine.yaml"
    suite.write_text(SUITE)
    result = gridwave.assess(plant, suite, tmp_path / "out")
    (row,) = result.criteria
    assert result.passed
    assert (row.test, row.criterion, row.at_most, row.unit) == ("mine", "power", 0.6, "pu")
    assert row.measured == pytest.approx(0.5, abs=1e-4)
    assert "screening" in result.report.read_text(encoding="utf-8")
    assert not gridwave.assess(plant, [suite], tmp_path / "out", let={"most": "40 MW"})
    with pytest.raises(gridwave.InputError, match="unknown suite 'ercot'"):
        gridwave.assess(plant, "ercot", tmp_path / "out")
