"""Results in Python: arrays, frames and files."""

import gc

import gridwave as gw
import h5py
import numpy as np
import pytest


@pytest.fixture
def result(case_file):
    return gw.run(gw.load(case_file, {"events": [{"at": 0.1, "open": "load"}]}))


def test_a_saved_result_is_the_commands_file(gridwave, result, tmp_path):
    gridwave("run", result.save(tmp_path / "saved.h5"), "-o", "again.h5")
    with h5py.File(tmp_path / "saved.h5") as saved, h5py.File(tmp_path / "again.h5") as again:
        assert dict(saved.attrs) == dict(again.attrs)
        paths = []
        again.visit(paths.append)
        datasets = [path for path in paths if isinstance(again[path], h5py.Dataset)]
        assert len(datasets) > len(result.names)
        for path in datasets:
            assert np.array_equal(saved[path][:], again[path][:]), path
            assert saved[path].attrs.get("to_si") == again[path].attrs.get("to_si")


def test_a_result_survives_saving_and_opening_twice(result, tmp_path, assert_same_bits):
    first = gw.open_result(result.save(tmp_path / "first.h5"))
    second = gw.open_result(first.save(tmp_path / "second.h5"))
    assert_same_bits(second, result)
    assert (second.status, second.events) == ("complete", result.events)
    assert second.unit("inv.p") == result.unit("inv.p") == ("pu", "W", 1e6)
    assert_same_bits(gw.run(second.case), result)
    assert_same_bits(gw.run(tmp_path / "second.h5"), result)


def test_saving_keeps_another_kind_of_file_and_a_protected_one(result, tmp_path):
    notes, link = tmp_path / "notes.txt", tmp_path / "link.h5"
    notes.write_text("the only copy")
    with pytest.raises(gw.InputError, match="would overwrite"):
        result.save(notes)
    assert notes.read_text() == "the only copy"

    stored = result.save(tmp_path / "stored.h5")
    link.symlink_to(stored)
    stored.chmod(0o440)
    with pytest.raises(gw.FileError, match="write-protected"):
        result.save(link)
    stored.chmod(0o640)
    result.save(link)
    assert (link.is_symlink(), stored.stat().st_mode & 0o777) == (True, 0o640)


def test_an_unfinished_result_replaces_no_finished_one(result, case_file, tmp_path):
    path = result.save(tmp_path / "out.h5")
    assert gw.Simulation(case_file).result().save(path) == tmp_path / "out.partial.h5"
    assert gw.open_result(tmp_path / "out.partial.h5").status == "interrupted"
    assert gw.open_result(path).status == "complete"


def test_saving_never_replaces_the_case(result, case_file):
    text = case_file.read_text()
    with pytest.raises(gw.InputError, match="inverter.yaml"):
        result.save(case_file)
    assert case_file.read_text() == text


def test_a_file_that_cannot_be_used_is_named(result, case_file, tmp_path):
    with pytest.raises(gw.FileError, match="nowhere"):
        result.save(tmp_path / "nowhere" / "out.h5")
    with pytest.raises(gw.InputError, match="inverter.yaml"):
        gw.open_result(case_file)


def test_an_opened_result_claims_no_verdicts(result, tmp_path):
    with pytest.raises(gw.InputError, match="no verdicts"):
        _ = gw.open_result(result.save(tmp_path / "out.h5")).failed_expectations


def test_an_array_is_the_callers_own(divider):
    result = gw.run(gw.Case(divider))
    result["mid.v"][:] = 0
    values = result["mid.v"]
    del result
    gc.collect()
    assert values == pytest.approx(0.8)


def test_an_unknown_signal_is_a_key_error_with_a_suggestion(result):
    assert "inv.p" in result
    assert "inv.pp" not in result
    with pytest.raises(KeyError, match="^no signal 'inv.pp' was recorded; did you mean 'inv.p'"):
        result["inv.pp"]
    with pytest.raises(gw.InputError, match=r"fits 'gen\*'"):
        result.to_pandas("gen*")


def test_a_frame_holds_the_chosen_signals_over_time(result):
    assert tuple(result.to_pandas().columns) == result.names
    frame = result.to_pandas(["inv.p", "*.v", "inv.v"], si=True)
    assert frame.attrs["units"] == {"inv.p": "W", "inv.v": "V", "pcc.v": "V"}
    assert list(frame.columns) == ["inv.p", "inv.v", "pcc.v"]
    assert frame.loc[0.3, "pcc.v"] == 10e3 * result["pcc.v"][3000]
