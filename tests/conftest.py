"""Fixtures for the tests that drive the built program."""

import os
import subprocess
from pathlib import Path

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
            "timeout": 300,
        }
        done = subprocess.run([program, *map(str, arguments)], check=False, **defaults | options)
        assert status is None or done.returncode == status, f"{done.stdout}\n{done.stderr}"
        return done

    return run
