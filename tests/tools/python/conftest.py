"""Fixtures for the Python package, which `gridwave_python` assembles in build/python."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest
import yaml

INVERTER = """
format: 1
simulation: {step: 50 us, stop: 0.4 s}
components:
  grid: {type: source, bus: infinite}
  tie:  {type: line, from: infinite, to: pcc, r: 0.01, x: 0.1}
  load: {type: load, bus: pcc, p: 0.5, q: 250 kvar}
  inv:  {type: unified_inverter, bus: pcc, mode: vf, p_ref: 0.5}
record: {every: 100 us, signals: [inv.*, pcc.*, inv.p_ref]}
"""


@pytest.fixture
def description():
    """An inverter and a load on a weak grid, as a dict."""
    return yaml.safe_load(INVERTER)


@pytest.fixture
def case_file(tmp_path):
    """The same as a file."""
    path = tmp_path / "inverter.yaml"
    path.write_text(INVERTER)
    return path


@pytest.fixture
def divider():
    """Two resistors across an ideal source: `mid.v` is 1 / (1 + line.r * load.p)."""
    return {
        "format": 1,
        "simulation": {"stop": 0.02},
        "components": {
            "grid": {"type": "source", "bus": "top"},
            "line": {"type": "line", "from": "top", "to": "mid", "r": 0.25, "x": 0},
            "load": {"type": "load", "bus": "mid", "p": 1, "q": 0},
        },
    }


@pytest.fixture
def assert_same_bits():
    """Checks that two results have the same samples."""

    def check(result, expected):
        assert result.time.tobytes() == expected.time.tobytes()
        assert sorted(result) == sorted(expected)
        for name in expected:
            assert result[name].tobytes() == expected[name].tobytes(), name

    return check


@pytest.fixture
def ctrl_c():
    """A block that Ctrl-C must end. The key comes from a thread, which needs the GIL for it."""

    @contextmanager
    def pressed_soon(delay=0.05):
        timer = threading.Timer(delay, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
        try:
            with pytest.raises(KeyboardInterrupt):
                timer.start()
                yield
        finally:
            timer.cancel()

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield pressed_soon
    signal.signal(signal.SIGINT, earlier)


@pytest.fixture
def python():
    """Runs another interpreter that can import the package, and returns the finished process."""

    def run(*arguments):
        return subprocess.run(
            [sys.executable, *map(str, arguments)],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )

    return run
