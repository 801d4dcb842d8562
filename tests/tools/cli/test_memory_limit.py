"""Under `ulimit -v`, a command either does its work or says that memory ran out."""

import resource
import signal
import subprocess
import sys
import textwrap
import time

import pytest

MB = 2**20


@pytest.fixture(autouse=True)
def inputs(within_2_gb, tmp_path):
    if within_2_gb is None:
        pytest.skip("a sanitizer cannot run under a limit")
    unit = "  inv: {type: unified_inverter, bus: b, mode: vf, p_ref: 0.1}\n"
    loads = "".join(f"  d{k}: {{type: load, bus: b, p: 0.001}}\n" for k in range(1500))
    lines = "".join(
        f"  l{k}: {{type: line, from: b, to: c{k}, r: 0.01, x: 0.1, b: 0.01}}\n" for k in range(30)
    )
    head = "format: 1\nsimulation: {stop: 1 ms}\n"
    grid = "components:\n  g: {type: source, bus: b, x: 0.1}\n"
    (tmp_path / "wide.yaml").write_text(head + "record: {signals: ['*.p']}\n" + grid + loads)
    (tmp_path / "small.yaml").write_text(head + grid + unit + lines)
    (tmp_path / "s.study.yaml").write_text("format: 1\ncase: small.yaml\nvary: {inv.mu: [3, 30]}")


@pytest.mark.parametrize(
    "command",
    [
        "run wide.yaml",
        "modes small.yaml",
        "sweep s.study.yaml --waveforms --restart -j 2",
        "export wide.h5 -o wide.csv",
    ],
)
def test_each_limit_gives_the_result_or_a_clear_error(gridwave, command):
    if "export" in command:
        gridwave("run", "wide.yaml")
    refusals = 0
    for size in range(16 * MB, 1000 * MB, 6 * MB):
        done = gridwave(
            *command.split(),
            status=None,
            timeout=60,
            preexec_fn=lambda size=size: resource.setrlimit(resource.RLIMIT_AS, (size, size)),
        )
        if done.returncode == 0:
            break
        # Below some size the system cannot even start the program.
        if refusals > 0 or done.returncode in (2, 4):
            assert done.returncode in (2, 4), (size, done.stderr)
            assert "error: out of memory" in done.stderr, size
            refusals += 1
    assert (done.returncode, refusals > 0) == (0, True)


def test_another_crash_is_not_put_down_to_memory(program, within_2_gb, tmp_path):
    def limit():
        within_2_gb()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    command = [program, "run", "small.yaml", "--real-time", "--set=simulation.stop=30"]
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=limit) as process:
        while not (tmp_path / "small.partial.h5").exists():
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGABRT)
    assert process.returncode == -signal.SIGABRT


def test_python_raises_memory_error_and_goes_on(tmp_path):
    script = """
        import resource, gridwave
        case = gridwave.load("wide.yaml")
        result = gridwave.run(case)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        _, most = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (used + 48 * 2**20, most))
        try:
            result.save("out.h5")
        except MemoryError as error:
            print(error)
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        print(gridwave.open_result(result.save("out.h5")).status)
    """
    command = [sys.executable, "-c", textwrap.dedent(script)]
    said = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=60).splitlines()
    assert said[0].startswith("out of memory")
    assert said[1] == "complete"
