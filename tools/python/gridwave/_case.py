"""Loading, building and overriding cases."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from gridwave import _core
from gridwave._errors import DICT_NAME, UnknownNameError, warn
from gridwave._interrupts import interruptible
from gridwave._yaml import to_settings, to_yaml

FilePath: TypeAlias = str | os.PathLike[str]


class Case:
    """A checked case. It never changes, so threads may share it."""

    __slots__ = ("_native",)

    def __init__(self, description: Mapping[str, object], *, allow_code: bool = False) -> None:
        """Builds a case from a dict with the keys of a case file.

        An `include` or a `library` is relative to the working directory. `allow_code` is as in
        `load`.
        """
        if not isinstance(description, Mapping):
            raise TypeError("Case takes a dict; gridwave.load reads a file")
        self._native = interruptible(_core.Case.parse, to_yaml(description), DICT_NAME, allow_code)
        warn(self._native.warnings())

    @classmethod
    def _of(cls, native: _core.Case) -> Case:
        case = object.__new__(cls)
        case._native = native
        return case

    def override(self, values: Mapping[str, object]) -> Case:
        """This case with other values, at the paths of `--set`: `{"inv.mu": 30}`."""
        native = interruptible(self._native.override, to_settings(values))
        known = set(self._native.warnings())
        warn(message for message in native.warnings() if message not in known)
        return Case._of(native)

    def to_yaml(self) -> str:
        """The text of a case file with every value stated and nothing included."""
        return self._native.yaml()

    def values(self, pattern: str = "*", *, si: bool = False) -> dict[str, Any]:
        """The values whose paths fit a pattern such as `*.x`, with the defaults.

        Numbers are in per unit of their component's rating, or in s, Hz or degrees. With `si`,
        per unit becomes V, W, ohm and so on.
        """
        fits = as_expression(pattern).fullmatch
        found = {k: v for k, v in _core.case_values(self._native, bool(si)).items() if fits(k)}
        if not found:
            near = difflib.get_close_matches(pattern, self.values(), 1)
            hint = f"; did you mean '{near[0]}'?" if near else ""
            raise UnknownNameError(f"the case has no value for '{pattern}'{hint}")
        return found

    def value(self, path: str, *, si: bool = False) -> Any:
        """One of `values`, such as `inv.mu`."""
        found = self.values(path, si=si)
        if path not in found:
            raise UnknownNameError(f"'{path}' is a pattern; name one value, or call values()")
        return found[path]

    @property
    def step(self) -> float:
        """The time step, in seconds."""
        return self._native.step()

    @property
    def stop(self) -> float:
        """The end of a run, in seconds."""
        return self._native.stop()

    def __reduce__(self) -> tuple[Callable[[str, bool], Case], tuple[str, bool]]:
        # As it was stated, so that an override of a preset still acts; with its includes inside.
        return _unpickle, (_core.stated_yaml(self._native), self._native.allows_code())

    def __repr__(self) -> str:
        return f"<gridwave.Case: {self.stop:g} s in steps of {self.step:g} s>"


def _unpickle(yaml: str, allow_code: bool = False) -> Case:
    return Case._of(interruptible(_core.Case.parse, yaml, DICT_NAME, allow_code))


def load(
    path: FilePath, overrides: Mapping[str, object] | None = None, *, allow_code: bool = False
) -> Case:
    """Reads a YAML case, or the case that a result file holds.

    `allow_code` lets it load and run its compiled controllers, which can do all that you can.
    """
    settings = to_settings({} if overrides is None else overrides)
    native = interruptible(_core.Case.load, as_path(path), settings, allow_code)
    warn(native.warnings())
    return Case._of(native)


def as_case(case: Case | FilePath, allow_code: bool = False) -> Case:
    """Functions that take a case also take its file."""
    if isinstance(case, Mapping):
        raise TypeError("expected a Case or a path; gridwave.Case builds one from a dict")
    return case if isinstance(case, Case) else load(case, allow_code=allow_code)


def as_path(path: FilePath) -> str:
    """Raises Python's own errors for what is no path, which read better than the binding's."""
    text = os.fsdecode(path)
    if "\0" in text:
        raise ValueError("embedded null byte")
    return text


def as_list(names: str | Iterable[str]) -> list[str]:
    """Functions that take names also take one alone."""
    return [names] if isinstance(names, str) else list(names)


def as_expression(pattern: str) -> re.Pattern[str]:
    """In a pattern, `*` stands for any run of characters."""
    return re.compile(".*".join(map(re.escape, pattern.split("*"))))
