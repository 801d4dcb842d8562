"""What every section of the benchmark is given."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from . import casefile
from .process import Failure, usable_cores
from .program import PAPER, Gridwave

Key = TypeVar("Key")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Setting:
    gridwave: Gridwave
    grids: Path
    rounds: int
    budget: float

    @property
    def scratch(self) -> Path:
        return self.gridwave.scratch

    @property
    def long_rounds(self) -> int:
        """For measurements that take seconds each."""
        return (self.rounds + 1) // 2

    def mesh(self, tiles: int) -> Path:
        """The mixed 39-bus case, tiled."""
        path = self.scratch / f"mesh-{tiles}.yaml"
        if not path.exists():
            casefile.write(casefile.tiled(casefile.read(PAPER), tiles), path)
        return path


def in_turns(
    rounds: int, contenders: Mapping[Key, Callable[[], Result]]
) -> dict[Key, list[Result]]:
    results: dict[Key, list[Result]] = {key: [] for key in contenders}
    for _ in range(rounds):
        for key, measure in contenders.items():
            results[key].append(measure())
    return results


def require_two_cores() -> None:
    if len(usable_cores()) < 2:
        raise Failure("there is only one core")


def progress(text: str) -> None:
    print(f"measuring {text}", file=sys.stderr, flush=True)
