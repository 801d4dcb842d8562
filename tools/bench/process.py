"""Runs a program, and measures its time and peak memory."""

import os
import resource
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


class Failure(Exception):
    """A measurement that cannot be made or does not count. The text says why."""


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float
    peak_bytes: int


def usable_cores() -> list[int]:
    return sorted(os.sched_getaffinity(0))


def execute(
    command: Sequence[str | Path],
    *,
    folder: Path | None = None,
    cores: int | None = None,
    timeout: float | None = None,
    memory_cap: int | None = None,
) -> Finished:
    """Raises TimeoutError past `timeout`, and Failure for any exit status but 0."""

    def confine() -> None:
        if cores:
            os.sched_setaffinity(0, usable_cores()[-cores:])
        if memory_cap:
            resource.setrlimit(resource.RLIMIT_AS, (memory_cap, memory_cap))

    # A child inherits its parent's peak memory, so GNU time, which is small, is that parent.
    with (
        tempfile.NamedTemporaryFile("r") as peak,
        subprocess.Popen(
            ["time", "--format=%M", f"--output={peak.name}", *command],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            preexec_fn=confine,
            process_group=0,
        ) as child,
    ):
        start = time.perf_counter()
        try:
            output, errors = child.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            raise TimeoutError from None
        finally:
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)
        seconds = time.perf_counter() - start
        if child.returncode != 0:
            last_words = " ".join(errors.strip().splitlines()[-2:])
            raise Failure(f"{Path(command[0]).name} exited with {child.returncode}: {last_words}")
        return Finished(output, seconds, 1024 * int(peak.read()))
