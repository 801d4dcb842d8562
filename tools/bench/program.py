"""Drives `gridwave` and `gridwave-bench`."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from . import casefile
from .process import Failure, Finished, execute

ROOT = Path(__file__).resolve().parents[2]
PAPER = ROOT / "cases/ieee39/paper.yaml"

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Timing:
    """One run of any simulator, in seconds and bytes."""

    start: float
    step: float
    peak_bytes: int


@dataclass(frozen=True)
class Run(Timing):
    """One `gridwave run`. All of its time that is not stepping counts as its start."""

    seconds: float


@dataclass(frozen=True)
class Round:
    """One round of `gridwave-bench`, in seconds."""

    matrix: int
    steps: int
    read: float
    start: float
    step: float
    klu_solve: float


def only_until(stop: float, events: str = "[]") -> list[str]:
    """Overrides that replace a case's own story."""
    return [f"simulation.stop={stop:.9g}", f"events={events}", "expect=[]"]


def read_signals(result: Path) -> dict[str, Array]:
    with h5py.File(result) as file:
        return {
            f"{owner}.{quantity}": values[:]
            for owner, group in file["signals"].items()
            for quantity, values in group.items()
        }


@dataclass(frozen=True)
class Gridwave:
    program: Path
    scratch: Path

    @property
    def result(self) -> Path:
        """Where the latest run has put its samples."""
        return self.scratch / "result.h5"

    def command(self, *arguments: str | Path, cores: int | None = None) -> Finished:
        return execute([self.program, *arguments], cores=cores)

    def resolved(self, case: Path) -> casefile.Case:
        return casefile.parse(self.command("check", case, "--resolved").output)

    def flow(self, case: Path) -> Any:
        return json.loads(self.command("flow", case, "--json").output)

    def run(self, case: Path, *overrides: str, cores: int | None = None) -> Run:
        self.result.unlink(missing_ok=True)
        settings = [f"--set={each}" for each in overrides]
        done = self.command("run", case, "-o", self.result, *settings, cores=cores)
        summary = re.search(r"in (\d+) steps, took (\S+) s", done.output)
        if not summary:
            raise Failure(f"gridwave run printed no time: {done.output}")
        steps, stepping = int(summary[1]), float(summary[2])
        return Run(done.seconds - stepping, stepping / steps, done.peak_bytes, done.seconds)

    def round(
        self, case: Path, *overrides: str, write: bool = False, cores: int | None = None
    ) -> Round:
        self.result.unlink(missing_ok=True)
        bench = self.program.with_name("gridwave-bench")
        output = [self.result] if write else []
        times = json.loads(execute([bench, case, "1", *output, *overrides], cores=cores).output)
        step, klu_solve = times["step"][0], times["klu_solve"][0]
        return Round(
            times["matrix"], times["steps"], times["read"], times["start"], step, klu_solve
        )
