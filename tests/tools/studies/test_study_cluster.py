"""Sweeps on a real Dask scheduler and worker processes, which this file starts on loopback."""

import contextlib
import importlib
import json
import math
import os
import signal
import subprocess
import sys
import time

import pytest

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WITH_DASK = os.environ | {"GRIDWAVE_PYTHON": sys.executable}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client, and its two workers' processes by name. They work in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    contact = folder / "scheduler.json"
    processes = {}

    def start(name, role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *options]
        processes[name] = subprocess.Popen(
            [*command, "--scheduler-file", contact],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)},
            stderr=subprocess.DEVNULL,
        )

    try:
        start("scheduler", "scheduler", "--port", "0")
        for name in ("kept", "lost"):
            start(name, "worker", "--name", name, "--nthreads", "1", "--no-nanny")
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        with distributed.Client(json.loads(contact.read_text())["address"]) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


def test_the_table_is_the_local_one_though_a_worker_is_lost(
    gridwave, program, many_faults, cluster, tmp_path
):
    client, processes = cluster
    workers = client.scheduler_info()["workers"]
    (lost,) = (address for address, worker in workers.items() if worker["name"] == "lost")
    gridwave("sweep", many_faults, "-o", "local", "--set", "draws=150")
    command = [program, "sweep", many_faults, "-o", "far", "--set", "draws=150"]
    command += ["--scheduler", client.scheduler.address]
    with subprocess.Popen(command, cwd=tmp_path, env=WITH_DASK) as sweep:
        # Frozen with a chunk in hand, it cannot finish that before it is killed.
        def frozen_at_work():
            processes["lost"].send_signal(signal.SIGSTOP)
            time.sleep(0.1)
            if any("run_chunk" in key for key in client.processing()[lost]):
                return True
            processes["lost"].send_signal(signal.SIGCONT)
            assert sweep.poll() is None
            return False

        try:
            wait_until(frozen_at_work)
            time.sleep(2)  # longer than the driver waits for a chunk at a time
            processes["lost"].kill()
            assert sweep.wait(timeout=120) == 0
        finally:
            sweep.kill()
    assert len(client.nthreads()) == 1
    assert (tmp_path / "far/table.csv").read_bytes() == (tmp_path / "local/table.csv").read_bytes()


def test_python_resumes_on_its_own_client_and_gets_the_waveforms(
    gridwave, study, cluster, tmp_path
):
    on_cluster = importlib.import_module("gridwave.cluster")  # the fixture has the package's name
    path = tmp_path / study("vary: {load.p: [0.1, -1, 0.3]}\nmeasures: {v: {min: far.v}}")
    gridwave("sweep", path, "-o", "out", "--waveforms", status=1)
    whole = (tmp_path / "out/table.csv").read_bytes()
    (tmp_path / "out/table.csv").unlink()
    (tmp_path / "out/table.partial.csv").write_bytes(b"".join(whole.splitlines(True)[:2]))
    (tmp_path / "out/waveforms/3.h5").rename(tmp_path / "local.h5")

    columns = on_cluster.sweep(path, tmp_path / "out", cluster[0], overrides={"waveforms": "all"})
    assert list(columns["status"]) == ["ok", "invalid", "ok"]
    assert (tmp_path / "out/table.csv").read_bytes() == whole
    gridwave("compare", "local.h5", "out/waveforms/3.h5", "--abs-tol", 0, "--rel-tol", 0)
    with pytest.raises(ValueError, match="has changed"):
        on_cluster.sweep(path, tmp_path / "out", cluster[0])


def test_workers_play_a_trace_from_its_path(gridwave, cluster, tmp_path):
    rows = [
        [k / 2000, *(math.cos(2 * math.pi * (0.03 * k - phase / 3)) for phase in range(3))]
        for k in range(100)
    ]
    (tmp_path / "trace.csv").write_text("t,a,b,c\n" + "\n".join(str(row)[1:-1] for row in rows))
    (tmp_path / "study.yaml").write_text("""
format: 1
simulation: {stop: 40 ms}
components:
  grid: {type: source, bus: pcc, x: 0.1, trace: {file: trace.csv}}
  load: {type: load, bus: pcc, p: 1}
vary: {load.p: [1, 2]}
measures: {v: {final: pcc.v}}
""")
    scheduler = "--scheduler", cluster[0].scheduler.address
    gridwave("sweep", "study.yaml", "-o", "far", *scheduler, env=WITH_DASK)
    gridwave("sweep", "study.yaml", "-o", "local")
    assert (tmp_path / "far/table.csv").read_bytes() == (tmp_path / "local/table.csv").read_bytes()


def test_workers_get_the_libraries_that_a_study_is_allowed(
    gridwave, program, compiled, cluster, tmp_path
):
    client = cluster[0]
    library = tmp_path / "counter.so"
    library.write_bytes(compiled("counter.c", "-DIN_HEAP").read_bytes())
    (tmp_path / "study.yaml").write_text("""
format: 1
simulation: {stop: 20 ms}
components:
  grid: {type: source, bus: pcc}
  load: {type: load, bus: pcc, p: 1}
  ctl: {type: external_controller, library: counter.so, inputs: {u: 1}}
events: [{at: 0.0051, set: {ctl.inputs.u: $u}}]
vary: {ctl.parameters.trouble: [print, abort], u: [2, 3, 4]}
measures: {sum: {final: ctl.sum}}
""")
    far = "sweep", "study.yaml", "-o", "far", "--scheduler", client.scheduler.address
    assert "--allow-code" in gridwave(*far, status=2, env=WITH_DASK).stderr
    gridwave(*far, "--allow-code", status=1, env=WITH_DASK)
    gridwave("sweep", "study.yaml", "-o", "local", "--allow-code", status=1)
    table = (tmp_path / "local/table.csv").read_bytes()
    assert (tmp_path / "far/table.csv").read_bytes() == table
    assert table.count(b"crashed with an abort") == 3

    # The workers share this disk, so the file goes once it has been read.
    @contextlib.contextmanager
    def without_the_file():
        library.unlink()
        yield client

    drive = importlib.import_module("gridwave._dask_driver").drive
    study, folder = str(tmp_path / "study.yaml"), tmp_path / "apart"
    drive(without_the_file, str(program), study, folder, ["--allow-code"], None)
    assert (folder / "table.csv").read_bytes() == table


@pytest.mark.parametrize("python_path", ["", ":/absent"])
def test_the_driver_imports_nothing_from_the_working_folder(
    gridwave, study, cluster, tmp_path, python_path
):
    for name in ("signal", "sitecustomize", "__future__", "linecache", "distributed"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('this file was run')")
    path = study("vary: {load.p: [0.1]}")
    environment = WITH_DASK | {"PYTHONPATH": python_path}
    gridwave("sweep", path, "--scheduler", cluster[0].scheduler.address, env=environment)


def test_a_workers_waveforms_do_not_replace_a_protected_file(gridwave, study, cluster, tmp_path):
    command = ["sweep", study("vary: {load.p: [0.1]}\nwaveforms: all"), "-o", "out"]
    gridwave(*command)
    (tmp_path / "out/table.csv").unlink()
    (tmp_path / "out/waveforms/1.h5").chmod(0o444)
    command += ["--scheduler", cluster[0].scheduler.address]
    assert "write-protected" in gridwave(*command, status=4, env=WITH_DASK).stderr


def test_a_missing_python_is_named(gridwave, many_faults, tmp_path):
    without = os.environ | {"GRIDWAVE_PYTHON": str(tmp_path / "python")}
    done = gridwave("sweep", many_faults, "--scheduler", "unused.json", status=2, env=without)
    assert "GRIDWAVE_PYTHON" in done.stderr
