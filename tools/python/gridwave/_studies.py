"""Sweeps on this machine. `gridwave.cluster` runs them on many."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from gridwave import _core
from gridwave._case import Case, FilePath, as_path
from gridwave._errors import DICT_NAME, FindingError, warn
from gridwave._interrupts import interruptible
from gridwave._yaml import Verbatim, to_settings, to_yaml

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Stricter than `float`, which would take a bus named 1_2 for twelve.
_NUMBER = re.compile(r"|[-+]?(inf|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)")


def sweep(
    study: FilePath | Mapping[str, object],
    folder: FilePath,
    *,
    overrides: Mapping[str, object] | None = None,
    jobs: int = 0,
    restart: bool = False,
    strict: bool = False,
    allow_code: bool = False,
) -> dict[str, NDArray[Any]]:
    """Runs a study into a folder, as `gridwave sweep` does, and returns its table by columns.

    `study` is a file, or a dict of a file's keys whose `case` may be a Case. A column holds
    numbers, with NaN where there is none, or else texts. `jobs` is the number of threads, by
    default one a core. A stopped sweep resumes, unless `restart` discards it. With `strict`, a
    finding in any scenario raises FindingError once the table is written. `allow_code` is as in
    `load`.
    """
    assignments = ["=".join(each) for each in to_settings({} if overrides is None else overrides)]
    if isinstance(study, Mapping):
        if isinstance(case := study.get("case"), Case):
            study = {**study, "case": Verbatim(_core.stated_yaml(case._native))}
        native = interruptible(
            _core.Study.parse, to_yaml(study), DICT_NAME, assignments, allow_code
        )
    else:
        native = interruptible(_core.Study.load, as_path(study), assignments, allow_code)
    warn(native.warnings())
    table, findings = interruptible(native.sweep, as_path(folder), jobs, bool(restart))
    if strict and findings:
        raise FindingError(f"{table}: {findings}")
    rows = _core.table_rows(table)
    return {name: _column(name, cells) for name, *cells in zip_longest(*rows, fillvalue="")}


def _column(name: str, cells: Sequence[str]) -> NDArray[Any]:
    import numpy as np

    if name == "scenario":
        return np.array(cells, dtype=np.int64)
    if name != "message" and all(map(_NUMBER.fullmatch, cells)):
        return np.array([float(cell or "nan") for cell in cells])
    return np.array(cells, dtype=object)
