"""A sweep's folder survives stops, rivals and full disks."""

import os
import signal
import subprocess
import time

import pytest


@pytest.fixture
def whole(gridwave, many_faults, tmp_path):
    """The table of an undisturbed sweep, which is in `whole`."""
    gridwave("sweep", many_faults, "-o", "whole")
    return (tmp_path / "whole/table.csv").read_bytes()


@pytest.fixture
def under_way(program, many_faults, tmp_path):
    """A sweep into `out` that has written some rows, and is suspended."""
    command = [program, "sweep", many_faults, "-o", "out", "-j1"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        partial = tmp_path / "out/table.partial.csv"
        while not (partial.exists() and partial.read_bytes().count(b"\n") > 1):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        yield process
        process.kill()


def test_a_killed_sweep_resumes_to_the_same_table(
    gridwave, many_faults, under_way, whole, tmp_path
):
    under_way.kill()
    under_way.wait()
    assert "done before" in gridwave("sweep", many_faults, "-o", "out").stdout
    assert (tmp_path / "out/table.csv").read_bytes() == whole


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_long_sweep_stops_at_once_and_says_how_to_resume(program, study, tmp_path, stop):
    command = [program, "sweep", study("vary: {simulation.stop: [1 ms, 100 h]}"), "-j2"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        partial = tmp_path / "test/table.partial.csv"
        while not (partial.exists() and "1 ms" in partial.read_text()):
            assert process.poll() is None
            time.sleep(0.005)
        process.send_signal(stop)
        assert "stopped after 1 of 2" in process.communicate(timeout=60)[1]
    assert process.returncode == 128 + stop
    assert not (tmp_path / "test/table.csv").exists()


@pytest.mark.parametrize(("kept", "tail"), [(20, b""), (5000, b""), (5000, b"\0\0\0\n")])
def test_a_torn_row_is_made_again(gridwave, many_faults, whole, tmp_path, kept, tail):
    (tmp_path / "whole/table.csv").unlink()
    (tmp_path / "whole/table.partial.csv").write_bytes(whole[:kept] + tail)
    gridwave("sweep", many_faults, "-o", "whole")
    assert (tmp_path / "whole/table.csv").read_bytes() == whole


def test_a_second_sweep_keeps_out_of_a_folder(gridwave, many_faults, under_way, whole, tmp_path):
    said = gridwave("sweep", many_faults, "-o", "out", "--restart", status=4).stderr
    assert "another sweep is writing" in said
    under_way.send_signal(signal.SIGCONT)
    assert under_way.wait() == 0
    assert (tmp_path / "out/table.csv").read_bytes() == whole


def test_a_full_disk_is_reported_and_the_sweep_resumes(
    gridwave, disk_of, many_faults, whole, tmp_path
):
    said = gridwave("sweep", many_faults, "-o", "out", status=4, preexec_fn=disk_of(4000)).stderr
    assert "cannot write 'out/table.partial.csv'" in said
    assert "done before" in gridwave("sweep", many_faults, "-o", "out").stdout
    assert (tmp_path / "out/table.csv").read_bytes() == whole


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("test.study.yaml", "[1, 2]", "[1, 3]"), ("feeder.yaml", "p: 0.5", "p: 0.6")],
)
def test_a_changed_study_or_case_is_refused(gridwave, study, tmp_path, name, old, new):
    path = study("vary: {inv.mu: [1, 2]}\nmeasures: {v: {min: far.v}}\nwaveforms: all")
    gridwave("sweep", path)
    before = (tmp_path / "test/table.csv").read_bytes()
    text = (tmp_path / name).read_text()
    (tmp_path / name).write_text("# a comment changes nothing\n" + text)
    assert "2 of them done before" in gridwave("sweep", tmp_path / path).stdout

    (tmp_path / name).write_text(text.replace(old, new))
    assert "has changed" in gridwave("sweep", path, status=2).stderr
    assert (tmp_path / "test/table.csv").read_bytes() == before
    (tmp_path / "test/waveforms/notes.h5").touch()
    gridwave("sweep", path, "--restart", "--set", "waveforms=none")
    assert (tmp_path / "test/table.csv").read_bytes() != before
    assert os.listdir(tmp_path / "test/waveforms") == ["notes.h5"]


def test_the_study_in_a_folder_repeats_its_table_by_itself(gridwave, whole, tmp_path):
    (tmp_path / "feeder.yaml").unlink()
    gridwave("sweep", "whole/resolved.study.yaml", "-o", "again")
    assert (tmp_path / "again/table.csv").read_bytes() == whole


def test_a_sweep_overwrites_neither_its_input_nor_a_foreign_table(gridwave, study, tmp_path):
    path = study("vary: {inv.mu: [1]}", name="resolved.study.yaml")
    assert "overwrite the input" in gridwave("sweep", path, "-o", ".", "--restart", status=2).stderr
    (tmp_path / "out").mkdir()
    (tmp_path / "out/table.csv").write_text("mine\n")
    assert "unknown study" in gridwave("sweep", path, "-o", "out", status=2).stderr
    assert (tmp_path / "out/table.csv").read_text() == "mine\n"
    assert "cannot write" in gridwave("sweep", path, "-o", "feeder.yaml", status=4).stderr
