"""Recorded signals, from a run or from a file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from gridwave import _core
from gridwave._case import Case, FilePath, as_expression, as_list, as_path
from gridwave._errors import InputError, UnknownNameError, without_dict_position
from gridwave._interrupts import interruptible

if TYPE_CHECKING:
    import numpy as np
    import pandas
    from matplotlib.figure import Figure
    from numpy.typing import NDArray


class Unit(NamedTuple):
    """A signal's unit, such as `pu`. Its values times `to_si` are in `si_symbol`."""

    symbol: str
    si_symbol: str
    to_si: float


class Event(NamedTuple):
    """Something that happened in a run, at the time at which it really did."""

    time: float
    text: str
    warning: bool


class Finding(NamedTuple):
    """Something that a run noticed about itself, such as the `kind` `lost_synchronism`."""

    kind: str
    owner: str
    time: float
    text: str


class Result:
    """The recorded signals of a run: `result["inv.p"]` is a NumPy array over `result.time`.

    One comes from `run`, `Simulation.result` or `open_result`, and never changes.
    """

    def __init__(self, native: _core.Result) -> None:
        if not isinstance(native, _core.Result):
            raise TypeError("gridwave.open_result opens a result file")
        self._native = native

    @cached_property
    def time(self) -> NDArray[np.float64]:
        """The recorded instants, in seconds. The array is read-only."""
        time = self._native.time()
        time.flags.writeable = False
        return time

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The signals, such as `inv.p`."""
        return tuple(self._native.names())

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        """A signal's values, in a new array."""
        try:
            return self._native.values(name)
        except InputError as error:
            raise UnknownNameError(str(error)) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def unit(self, name: str) -> Unit:
        """A signal's unit, and its factor to SI."""
        return Unit(*self._native.unit(name))

    @property
    def status(self) -> Literal["complete", "running", "interrupted", "diverged"]:
        """How far the run came."""
        return self._native.status()

    @property
    def events(self) -> list[Event]:
        """What happened, in order."""
        return [Event(*event) for event in self._native.events()]

    @property
    def findings(self) -> list[Finding]:
        """What the run noticed about itself. Each is also among the events, as a warning."""
        return [Finding(*finding) for finding in self._native.findings()]

    @property
    def failed_expectations(self) -> list[str]:
        """A message for each of the case's expectations that has failed.

        A file does not hold the verdicts, so an opened result raises InputError.
        """
        return [without_dict_position(text) for text in self._native.failed_expectations()]

    @property
    def case(self) -> Case:
        """The case that repeats this result, with the changes that were made during the run."""
        return Case._of(self._native.source())

    def to_pandas(self, signals: str | Iterable[str] = (), *, si: bool = False) -> pandas.DataFrame:
        """A frame over time of signals, by name or by a pattern such as `*.v`; by default all.

        `attrs["units"]` gives each column's unit.
        """
        import pandas

        units = {name: self.unit(name) for name in self._select(as_list(signals))}
        columns = {name: self[name] * units[name].to_si if si else self[name] for name in units}
        frame = pandas.DataFrame(columns, index=pandas.Index(self.time, name="time"))
        frame.attrs["units"] = {name: u.si_symbol if si else u.symbol for name, u in units.items()}
        return frame

    def plot(
        self,
        signals: str | Iterable[str] = (),
        *,
        start: float = -math.inf,
        stop: float = math.inf,
        x: str = "",
        si: bool = False,
        title: str = "",
    ) -> Figure:
        """A Matplotlib figure with a panel for each quantity. The options are `gridwave.plot`'s."""
        from gridwave._figures import draw

        return draw(self, as_list(signals), start, stop, x, bool(si), title)

    def _select(self, patterns: list[str]) -> list[str]:
        selected = []
        for pattern in patterns or ["*"]:
            expression = as_expression(pattern)
            fitting = [name for name in self.names if expression.fullmatch(name)]
            if patterns and not fitting:
                raise UnknownNameError(f"no recorded signal fits '{pattern}'")
            selected += fitting
        return selected

    def save(self, path: FilePath) -> Path:
        """Writes a result file and returns its path.

        As with `gridwave run`, a result that is not complete goes to OUT.partial.h5 in place of
        OUT.h5.
        """
        return interruptible(self._native.save, as_path(path))

    def __repr__(self) -> str:
        size = f"{len(self.names)} signals, {len(self.time)} samples"
        return f"<gridwave.Result: {self.status}, {size}>"


def open_result(path: FilePath) -> Result:
    """Opens a result file. Samples are read when they are asked for."""
    return Result(_core.Result.open(as_path(path)))
