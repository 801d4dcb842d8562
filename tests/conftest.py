"""Fixtures for the tests that drive the built program."""

import functools
import json
import os
import re
import resource
import subprocess
import textwrap
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def root():
    """The repository's root."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the checkout. The test is skipped without it."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def program():
    """The path of the built program."""
    return Path(os.environ.get("GRIDWAVE", ROOT / "build" / "gridwave")).resolve()


@pytest.fixture(scope="session")
def within_2_gb(program):
    """A `preexec_fn` that caps memory, except under a sanitizer, which reserves terabytes."""
    if re.search(b"__[at]san_init", program.read_bytes()):
        return None
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))


@pytest.fixture(scope="session")
def disk_of():
    """`preexec_fn=disk_of(size)` makes a write fail once its file has that many bytes."""
    return lambda size: lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.fixture
def gridwave(program, tmp_path):
    """Runs the program in `tmp_path`, checks its exit status and returns the finished process.

    `gridwave("check", case, status=2).stderr` is the message for a bad case. `status=None` accepts
    any status, and other keywords go to `subprocess.run`.
    """

    def run(*arguments, status=0, **options):
        defaults = {
            "cwd": tmp_path,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "encoding": "utf-8",
            "timeout": float(os.environ.get("GRIDWAVE_TEST_TIMEOUT", "300")),
        }
        done = subprocess.run([program, *map(str, arguments)], check=False, **defaults | options)
        assert status is None or done.returncode == status, f"{done.stdout}\n{done.stderr}"
        return done

    return run


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """`compiled("counter.c", "-DIN_HEAP")` is a library from tests/components/external."""

    @functools.cache
    def build(source, *flags):
        source = ROOT / "tests/components/external" / source
        library = tmp_path_factory.mktemp("library") / f"{source.stem}.so"
        compiler = os.environ.get(*(("CC", "cc") if source.suffix == ".c" else ("CXX", "c++")))
        options = ["-O1", "-w", "-shared", "-fPIC", f"-I{ROOT}/components/external"]
        subprocess.run([compiler, *options, source, "-o", library, "-lm", *flags], check=True)
        return library

    return build


@pytest.fixture
def eigenvalues(gridwave):
    """A case's modes in order, with one of each conjugate pair."""

    def find(case, *options):
        found = json.loads(gridwave("modes", case, "--json", *options).stdout)["modes"]
        return np.sort_complex([m["real"] + 1j * m["imag"] for m in found if m["imag"] >= 0])

    return find


class Waveforms(dict):
    """A result's signals by name, with its `time` and its `events` as (time, text) pairs."""

    def __init__(self, path):
        with h5py.File(path) as file:
            super().__init__(
                (f"{owner}.{quantity}", values[:])
                for owner, group in file["signals"].items()
                for quantity, values in group.items()
            )
            self.time = file["time"][:]
            self.events = list(zip(file["events/at"], file["events/text"].asstr(), strict=True))

    def at(self, name, time):
        return self[name][np.argmin(np.abs(self.time - time))]


@pytest.fixture
def simulate(gridwave, tmp_path):
    """Runs a case, given as a path or as YAML text after `format: 1`, with overrides."""

    def run(case, *overrides, allow_code=False):
        if isinstance(case, str):
            text = "format: 1\n" + textwrap.dedent(case)
            case = tmp_path / "case.yaml"
            case.write_text(text, encoding="utf-8")
        options = [f"--set={each}" for each in overrides] + ["--allow-code"] * allow_code
        gridwave("run", case, "-o", "out.h5", *options)
        return Waveforms(tmp_path / "out.h5")

    return run
