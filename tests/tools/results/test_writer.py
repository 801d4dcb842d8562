"""What `gridwave run` leaves on the disk, however it ends."""

import signal
import subprocess
import time

import h5py
import numpy as np
import pytest
import xarray

CASE = """\
format: 1
base: {power: 1 MVA, voltage: 10 kV, frequency: 60 Hz}
simulation: {step: 50 us, stop: 0.1 s}
components:
  grid: {type: source, bus: pcc, voltage: 1.0}
  load: {type: load, bus: pcc, p: 0.5, q: 0}
  more: {type: load, bus: pcc, p: 0.1, q: 0, closed: false}
events:
  - {at: 20.01 ms, close: more}
record: {every: 1 ms, signals: [pcc.va, load.p]}
"""
LONG_RUN = ["run", "case.yaml", "-o", "out.h5", "--set", "simulation.stop=20000"]


def checked_samples(path, status):
    """The number of samples, all of which must be those of the source and the load."""
    with h5py.File(path) as file:
        assert file.attrs["status"] == status
        t = file["time"][:]
        np.testing.assert_allclose(t, np.arange(len(t)) * 1e-3)
        va, p = (file["signals"][name][: len(t)] for name in ("pcc/va", "load/p"))
        np.testing.assert_allclose(va, np.cos(2 * np.pi * 60 * t), atol=1e-6)
        np.testing.assert_allclose(p, np.full(len(t), 0.5), atol=1e-6)
        return len(t)


@pytest.fixture(autouse=True)
def earlier(gridwave, tmp_path):
    """The bytes of a complete out.h5."""
    (tmp_path / "case.yaml").write_text(CASE)
    gridwave("run", "case.yaml", "-o", "out.h5")
    return (tmp_path / "out.h5").read_bytes()


@pytest.fixture
def running(earlier, program, tmp_path):
    """A long run aimed at out.h5, which has stored some samples."""

    def has_samples():
        try:
            with h5py.File(tmp_path / "out.partial.h5") as file:
                return len(file["time"]) > 100
        except (OSError, KeyError):
            return False

    with subprocess.Popen([program, *LONG_RUN], cwd=tmp_path) as process:
        try:
            deadline = time.monotonic() + 60
            while not has_samples():
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.02)
            yield process
        finally:
            process.kill()


def test_h5py_reads_samples_units_and_the_true_times_of_events(tmp_path):
    assert checked_samples(tmp_path / "out.h5", "complete") == 101
    assert not (tmp_path / "out.partial.h5").exists()
    with h5py.File(tmp_path / "out.h5") as file:
        units = file["signals/pcc/va"].attrs
        assert (file.attrs["format"], units["unit"], units["si_unit"]) == (1, "pu", "V")
        assert units["to_si"] == pytest.approx(1e4 * np.sqrt(2 / 3))
        assert file["events/at"][0] == pytest.approx(0.02001, abs=1e-9)
        assert "more" in file["events/text"].asstr()[0]


def test_xarray_finds_the_time_axis(tmp_path):
    with xarray.open_datatree(tmp_path / "out.h5", engine="h5netcdf") as tree:
        va = tree["signals/pcc"]["va"]
        assert float(va.sel(time=0.025, method="nearest")) == pytest.approx(-1)


def test_the_stored_case_repeats_the_result_bit_for_bit(gridwave):
    gridwave("run", "case.yaml", "-o", "out.h5", "--set", "load.q=0.3")
    gridwave("export", "out.h5", "-o", "stored.yaml")
    gridwave("run", "stored.yaml", "-o", "again.h5")
    gridwave("compare", "again.h5", "out.h5", "--abs-tol", 0)


@pytest.mark.parametrize(
    ("stop", "status"),
    [(signal.SIGINT, "interrupted"), (signal.SIGTERM, "interrupted"), (signal.SIGKILL, "running")],
)
def test_a_stopped_run_keeps_both_results(gridwave, earlier, running, tmp_path, stop, status):
    running.send_signal(stop)
    assert running.wait(timeout=60) != 0
    assert (tmp_path / "out.h5").read_bytes() == earlier
    assert checked_samples(tmp_path / "out.partial.h5", status) > 100
    assert status in gridwave("plot", "out.partial.h5").stderr

    gridwave("run", "case.yaml", "-o", "out.h5")
    assert not (tmp_path / "out.partial.h5").exists()


def test_a_write_that_finds_no_room_keeps_both_results(gridwave, disk_of, earlier, tmp_path):
    assert "cannot write" in gridwave(*LONG_RUN, status=4, preexec_fn=disk_of(1_500_000)).stderr
    assert (tmp_path / "out.h5").read_bytes() == earlier
    assert checked_samples(tmp_path / "out.partial.h5", "running") > 1_500_000 / (3 * 8) / 3


def test_a_second_run_to_one_output_is_refused_and_harms_nothing(gridwave, running, tmp_path):
    assert "another run" in gridwave("run", "case.yaml", "-o", "out.h5", status=4).stderr
    running.terminate()
    running.wait(timeout=60)
    assert checked_samples(tmp_path / "out.partial.h5", "interrupted") > 100


def test_a_run_does_not_overwrite_its_case(gridwave, tmp_path):
    (tmp_path / "link.h5").symlink_to("case.yaml")
    (tmp_path / "twin.partial.h5").hardlink_to(tmp_path / "case.yaml")
    for output in ("case.yaml", "link.h5", "twin.h5"):
        gridwave("run", "case.yaml", "-o", output, status=None)
        assert (tmp_path / "case.yaml").read_text() == CASE


def test_a_running_result_cannot_be_opened_for_writing(running, tmp_path):
    with pytest.raises(OSError, match="lock"):
        h5py.File(tmp_path / "out.partial.h5", "r+")


def test_a_writer_that_ignores_locks_does_not_reach_the_finished_result(program, tmp_path):
    command = [program, "run", "case.yaml", "-o", "out.h5", "--set=simulation.stop=1.5"]
    with subprocess.Popen([*command, "--real-time"], cwd=tmp_path) as process:
        while True:
            assert process.poll() is None
            try:
                intruder = h5py.File(tmp_path / "out.partial.h5", "r+", locking=False)
                break
            except OSError:
                time.sleep(0.02)
    intruder.attrs["note"] = "mine"
    intruder.close()
    assert checked_samples(tmp_path / "out.h5", "complete") == 1501
    assert not (tmp_path / "out.partial.h5").exists()
