"""Fixtures that make packages from the build which the tests run in."""

import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def build(program):
    """The build folder."""
    return program.parent


@pytest.fixture(scope="session")
def call():
    """Runs a command in `cwd` with no view of the checkout, and returns all that it printed."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(*command, cwd, status=0):
        done = subprocess.run(
            list(map(str, command)),
            cwd=cwd,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
            check=False,
        )
        assert done.returncode == status, done.stdout
        return done.stdout

    return run


@pytest.fixture(scope="session")
def system_packages(root):
    """The Debian packages of the libraries that gridwave uses."""
    lines = (root / "tools" / "packages.txt").read_text().splitlines()
    return {line for line in lines if not line.startswith("#")} - {"cmake", "g++", "ninja-build"}
