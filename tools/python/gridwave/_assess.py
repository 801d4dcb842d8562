"""A plant on the test benches of a grid code."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from gridwave import _core
from gridwave._case import FilePath, as_path
from gridwave._errors import warn
from gridwave._interrupts import interruptible
from gridwave._yaml import to_settings


@dataclass(frozen=True)
class Criterion:
    """A row of the table. `measured` is NaN if there is no value, and `note` then says why."""

    suite: str
    test: str
    criterion: str
    measured: float
    at_least: float
    at_most: float
    unit: str
    passed: bool
    source: str
    note: str


@dataclass(frozen=True, repr=False)
class Assessment:
    """The verdicts, and the files that hold them. It is true if every criterion is met."""

    criteria: list[Criterion]
    table: Path
    report: Path

    @property
    def failures(self) -> list[Criterion]:
        return [each for each in self.criteria if not each.passed]

    @property
    def passed(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        met = len(self.criteria) - len(self.failures)
        return f"<Assessment: {met} of {len(self.criteria)} criteria met, see {self.report}>"


def assess(
    plant: FilePath,
    suite: FilePath | Iterable[FilePath],
    folder: FilePath,
    *,
    overrides: Mapping[str, object] | None = None,
    let: Mapping[str, object] | None = None,
    allow_code: bool = False,
) -> Assessment:
    """Puts a plant through one or more suites, as `gridwave assess` does.

    A suite is "miso-gfm", "miso-ibr" or a file. `overrides` changes values of the plant, and `let`
    those of the suites. A criterion that fails raises nothing. `allow_code` is as in `load`.
    """
    suites = [suite] if isinstance(suite, (str, bytes, os.PathLike)) else list(suite)
    output = Path(as_path(folder))
    warnings, rows = interruptible(
        _core.assess,
        as_path(plant),
        str(output),
        [as_path(each) for each in suites],
        ["=".join(each) for each in to_settings({} if overrides is None else overrides)],
        ["=".join(each) for each in to_settings({} if let is None else let)],
        allow_code,
    )
    warn(warnings)
    criteria = [Criterion(*row) for row in rows]
    return Assessment(criteria, output / "table.csv", output / "report.html")
