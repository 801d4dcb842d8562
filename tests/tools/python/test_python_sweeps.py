"""Sweeps from Python."""

import gridwave as gw
import numpy as np
import pytest
import yaml


@pytest.fixture
def study(divider):
    return {
        "format": 1,
        "case": divider,
        "vary": {"line.r": [0.25, 1, -1, 3]},
        "measures": {"v": {"final": "mid.v", "at_least": 0.4}},
    }


def test_a_sweep_obeys_ohms_law_and_a_bad_scenario_is_a_row(study, tmp_path):
    table = gw.sweep(study | {"case": gw.Case(study["case"])}, tmp_path / "étude")
    assert list(table) == ["scenario", "line.r", "status", "v", "message"]
    assert list(table["scenario"]) == [1, 2, 3, 4]
    assert list(table["line.r"]) == [0.25, 1, -1, 3]
    assert list(table["status"]) == ["ok", "ok", "no_steady_state", "failed"]
    assert table["v"] == pytest.approx([0.8, 0.5, np.nan, 0.25], nan_ok=True)
    assert [bool(message) for message in table["message"]] == [False, False, True, True]


def test_a_sweep_writes_the_commands_table(gridwave, study, tmp_path):
    path = tmp_path / "divider.study.yaml"
    path.write_text(yaml.safe_dump(study))
    gridwave("sweep", path, "-o", "command", "--set", "load.p=2 MW", status=1)
    table = gw.sweep(path, tmp_path / "python", overrides={"load.p": "2 MW"}, jobs=1)
    assert table["v"][0] == pytest.approx(1 / 1.5)
    assert (tmp_path / "python/table.csv").read_text() == (
        tmp_path / "command/table.csv"
    ).read_text()


def test_names_that_look_like_numbers_stay_names(study, tmp_path):
    study["scenarios"] = [{"name": "1_2", "load.p": 1}]
    assert set(gw.sweep(study, tmp_path)["name"]) == {"1_2"}


def test_another_studys_folder_is_kept_unless_the_sweep_restarts(study, tmp_path):
    gw.sweep(study, tmp_path)
    study["vary"] = {"line.r": [4]}
    with pytest.raises(gw.InputError, match="restart"):
        gw.sweep(study, tmp_path)
    assert gw.sweep(study, tmp_path, restart=True)["v"] == pytest.approx([0.2])


def test_ctrl_c_stops_a_sweep_and_leaves_it_to_be_resumed(study, tmp_path, ctrl_c):
    for _ in range(2):
        with ctrl_c(0.3):
            gw.sweep(study, tmp_path, overrides={"simulation.stop": 1e5}, jobs=1)
    assert (tmp_path / "table.partial.csv").exists()
    assert not (tmp_path / "table.csv").exists()
