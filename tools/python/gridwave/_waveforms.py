"""Comparing, exporting and drawing results and other tools' records."""

from __future__ import annotations

import json
import math
import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeAlias

from gridwave import _core
from gridwave._case import FilePath, as_list, as_path
from gridwave._errors import Error, InputError, warn
from gridwave._interrupts import interruptible
from gridwave._result import Result
from gridwave._wording import in_python_terms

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
    differences: list[str] = field(default_factory=list, repr=False)
    """Between the cases of the results."""

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


def compare(
    result: Result | FilePath,
    reference: Result | FilePath,
    *,
    abs_tol: float | str | Iterable[str] | Mapping[str, float | str] = 1e-6,
    rel_tol: BySignal = 0,
    time_tol: BySignal = 0,
    signals: str | Iterable[str] = (),
    start: float = -math.inf,
    stop: float = math.inf,
    map: Mapping[str, str] | None = None,
    scale: BySignal | None = None,
    shift: float = 0,
    html: FilePath | None = None,
    junit: FilePath | None = None,
) -> Comparison:
    """Checks a result against a reference, as `gridwave compare` does.

    Each is a Result, a file of any kind that the command reads, or a folder. `map` gives the other
    tool's column for each signal, and for "time". Times are in seconds. `abs_tol` may have units,
    as in `["0.5 MW", "0.01 Hz"]`. `html` and `junit` are files for those reports.
    """
    options = waveform_options(signals, start, stop, map, scale, shift)
    tolerances = [_factors(each) for each in (rel_tol, time_tol)]
    if any(value < 0 for each in tolerances for _, value in each):
        raise InputError("a tolerance cannot be negative")
    with as_files([result, reference], ["result", "reference"]) as (paths, folder):
        reports = interruptible(
            options.compare,
            paths[0],
            paths[1],
            _absolute(abs_tol),
            tolerances[0],
            tolerances[1],
            html is not None,
        )
    data, text, xml, page = (each.replace(folder, "") for each in reports)
    for path, contents in ((html, page), (junit, xml)):
        if path is not None:
            _core.write_report(as_path(path), contents, contents is page)
    report = json.loads(data)
    files, differences = [], []
    for each in report["comparisons"]:
        warn(each.pop("warnings"))
        differences += each.pop("differences")
        each["messages"] = [in_python_terms(message) for message in each["messages"]]
        for row in each["signals"]:
            row["message"] = in_python_terms(row["message"])
        each["signals"] = {row["name"]: SignalComparison(**row) for row in each["signals"]}
        files.append(FileComparison(**each))
    return Comparison(report["passed"], files, in_python_terms(text), differences)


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
    """Writes a page, an SVG or a PNG, as `gridwave plot` does, and returns its path.

    The inputs and the options that it shares with `compare` mean the same as there.
    """
    options = waveform_options(signals, start, stop, map, scale, shift)
    given = [inputs] if isinstance(inputs, Result | str | bytes | os.PathLike) else list(inputs)
    if not given:
        raise InputError("there is no input to draw")
    page = Path(as_path(output))
    with as_files(given, [f"run{k + 1}" for k in range(len(given))]) as (paths, folder):
        if len(given) > 1 and not title:
            title = ", ".join(path.removeprefix(folder) for path in paths)
        notes = interruptible(options.plot, paths, str(page), x, bool(si), title)
    warn(note.replace(folder, "") for note in notes)
    return page


def export(
    result: Result | FilePath,
    output: FilePath,
    *,
    signals: str | Iterable[str] = (),
    start: float = -math.inf,
    stop: float = math.inf,
    si: bool = False,
    every: int = 1,
    digits: int | None = None,
    unit_row: bool = False,
    binary: bool = False,
) -> Path:
    """Writes CSV, COMTRADE or the stored case, as `gridwave export` does, and returns its path."""
    if not 1 <= operator.index(every) <= 10**9:
        raise InputError("`every` must be from 1 to 1000000000")
    if digits is not None and not 1 <= operator.index(digits) <= 17:
        raise InputError("`digits` must be from 1 to 17")
    options = waveform_options(signals, start, stop)
    path = as_path(output)
    with as_files([result], ["result"]) as (paths, folder):
        notes = interruptible(
            options.export,
            paths[0],
            path,
            every,
            bool(si),
            bool(unit_row),
            digits or 0,
            bool(binary),
        )
    warn(note.replace(folder, "") for note in notes)
    return Path(path)


def _absolute(
    given: float | str | Iterable[str] | Mapping[str, float | str],
) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, Iterable) and not isinstance(given, str):
        pairs = [("", each) for each in given]
    else:
        pairs = [("", given)]
    return [
        (pattern, value if isinstance(value, str) else repr(_factors(value)[0][1]))
        for pattern, value in pairs
    ]


def _factors(given: BySignal | None) -> list[tuple[str, float]]:
    by_pattern = given if isinstance(given, Mapping) else {} if given is None else {"": given}
    factors = [(pattern, float(value)) for pattern, value in by_pattern.items()]
    if not all(math.isfinite(value) for _, value in factors):
        raise InputError("a tolerance or a scale must be a finite number")
    return factors


def waveform_options(
    signals: str | Iterable[str],
    start: float,
    stop: float,
    columns: Mapping[str, str] | None = None,
    scale: BySignal | None = None,
    shift: float = 0,
) -> _core.WaveformOptions:
    if not start <= stop:
        raise InputError("start must be a time that is not later than stop")
    if not math.isfinite(shift):
        raise InputError("shift must be a finite number of seconds")
    pairs = [(signal, str(column)) for signal, column in (columns or {}).items()]
    return _core.WaveformOptions(as_list(signals), start, stop, pairs, _factors(scale), shift)


@contextmanager
def as_files(
    inputs: Sequence[Result | FilePath], names: Sequence[str]
) -> Iterator[tuple[list[str], str]]:
    """The inputs' paths, and the folder in which each Result has been saved for the while."""
    with TemporaryDirectory(prefix="gridwave-", ignore_cleanup_errors=True) as folder:
        paths = [
            as_path(each.save(Path(folder, f"{name}.h5")) if isinstance(each, Result) else each)
            for each, name in zip(inputs, names, strict=True)
        ]
        try:
            yield paths, folder + os.sep
        except Error as error:
            raise type(error)(str(error).replace(folder + os.sep, "")) from None
