"""Comparing and drawing results and other tools' records."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeAlias

from gridwave import _core
from gridwave._case import FilePath, as_list, as_path
from gridwave._errors import InputError, warn
from gridwave._result import Result

BySignal: TypeAlias = float | Mapping[str, float]
"""One value for all signals, or one for each name or pattern, of which the last that fits wins."""


class SignalComparison(NamedTuple):
    """`error`, `time` and `allowed` are None for a signal that could not be compared."""

    name: str
    unit: str
    passed: bool
    error: float | None
    time: float | None
    allowed: float | None
    message: str


class FileComparison(NamedTuple):
    """`messages` has the faults of the runs as a whole."""

    result: str
    reference: str
    passed: bool
    messages: list[str]
    signals: dict[str, SignalComparison]


@dataclass(frozen=True)
class Comparison:
    """It is true if all passes, and prints as the command's table."""

    passed: bool
    files: list[FileComparison]
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


def compare(
    result: Result | FilePath,
    reference: Result | FilePath,
    *,
    abs_tol: BySignal = 1e-6,
    rel_tol: BySignal = 0,
    time_tol: BySignal = 0,
    signals: str | Iterable[str] = (),
    start: float = -math.inf,
    stop: float = math.inf,
    map: Mapping[str, str] | None = None,
    scale: BySignal | None = None,
    shift: float = 0,
) -> Comparison:
    """Checks a result against a reference, as `gridwave compare` does.

    Each is a Result, a file of any kind that the command reads, or a folder. `map` gives the other
    tool's column for each signal, and for "time". Times are in seconds.
    """
    options = _options(signals, start, stop, map, scale, shift)
    tolerances = [_factors(each) for each in (abs_tol, rel_tol, time_tol)]
    if any(value < 0 for each in tolerances for _, value in each):
        raise InputError("a tolerance cannot be negative")
    with _as_files([result, reference], ["result", "reference"]) as (paths, folder):
        data, text = options.compare(paths[0], paths[1], *tolerances)
    report = json.loads(data.replace(folder, ""))
    files = []
    for each in report["comparisons"]:
        warn(each.pop("warnings"))
        each.pop("differences")
        each["signals"] = {row["name"]: SignalComparison(**row) for row in each["signals"]}
        files.append(FileComparison(**each))
    return Comparison(report["passed"], files, text.replace(folder, ""))


def plot(
    inputs: Result | FilePath | Iterable[Result | FilePath],
    output: FilePath,
    *,
    signals: str | Iterable[str] = (),
    start: float = -math.inf,
    stop: float = math.inf,
    map: Mapping[str, str] | None = None,
    scale: BySignal | None = None,
    shift: float = 0,
    x: str = "",
    si: bool = False,
    title: str = "",
) -> Path:
    """Writes an HTML page, as `gridwave plot` does, and returns its path.

    The inputs and the options that it shares with `compare` mean the same as there.
    """
    options = _options(signals, start, stop, map, scale, shift)
    given = [inputs] if isinstance(inputs, Result | str | bytes | os.PathLike) else list(inputs)
    if not given:
        raise InputError("there is no input to draw")
    page = Path(as_path(output))
    with _as_files(given, [f"run{k + 1}" for k in range(len(given))]) as (paths, folder):
        if len(given) > 1 and not title:
            title = ", ".join(path.removeprefix(folder) for path in paths)
        notes = options.plot(paths, str(page), x, bool(si), title)
    warn(note.replace(folder, "") for note in notes)
    return page


def _factors(given: BySignal | None) -> list[tuple[str, float]]:
    by_pattern = given if isinstance(given, Mapping) else {} if given is None else {"": given}
    factors = [(pattern, float(value)) for pattern, value in by_pattern.items()]
    if not all(math.isfinite(value) for _, value in factors):
        raise InputError("a tolerance or a scale must be a finite number")
    return factors


def _options(
    signals: str | Iterable[str],
    start: float,
    stop: float,
    columns: Mapping[str, str] | None,
    scale: BySignal | None,
    shift: float,
) -> _core.WaveformOptions:
    if not start <= stop:
        raise InputError("start must be a time that is not later than stop")
    if not math.isfinite(shift):
        raise InputError("shift must be a finite number of seconds")
    pairs = [(signal, str(column)) for signal, column in (columns or {}).items()]
    return _core.WaveformOptions(as_list(signals), start, stop, pairs, _factors(scale), shift)


@contextmanager
def _as_files(
    inputs: Sequence[Result | FilePath], names: Sequence[str]
) -> Iterator[tuple[list[str], str]]:
    """The inputs' paths, and the folder in which each Result has been saved for the while."""
    with TemporaryDirectory(prefix="gridwave-") as folder:
        paths = [
            as_path(each.save(Path(folder, f"{name}.h5")) if isinstance(each, Result) else each)
            for each, name in zip(inputs, names, strict=True)
        ]
        yield paths, folder + os.sep
