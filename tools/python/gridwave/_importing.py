"""Cases from MATPOWER and PSS/E files."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable
from typing import Literal

from gridwave import _core
from gridwave._case import Case, FilePath, as_path
from gridwave._errors import DICT_NAME, InputError, warn
from gridwave._interrupts import interruptible


def import_grid(
    file: FilePath,
    output: FilePath | None = None,
    *,
    dyr: FilePath | None = None,
    sequence: FilePath | None = None,
    models: FilePath | Iterable[FilePath] = (),
    units: str | None = None,
    loads: Literal["impedance", "current", "power"] | None = None,
    lines: Literal["pi", "distributed"] = "pi",
    frequency: float | None = None,
    max_xr: float | None = None,
    limits: bool | None = None,
    stored_voltages: bool = False,
    skip_stability: bool = False,
) -> Case:
    """Turns a MATPOWER or PSS/E file into a case, as `gridwave import` does.

    With `output` it also writes the case's file. What was substituted or left out is a warning,
    and the table of dynamic records goes to the logger `gridwave`.
    """
    for name, word, choices in (
        ("units", units, _core.unit_types()),
        ("loads", loads, ["impedance", "current", "power"]),
        ("lines", lines, ["pi", "distributed"]),
    ):
        if word is not None and word not in choices:
            raise InputError(f"`{name}` cannot be {word!r}; choose from {', '.join(choices)}")
    for name, number, most in (("frequency", frequency, 1e4), ("max_xr", max_xr, 1e6)):
        if number is not None and not 1 <= number <= most:
            raise InputError(f"`{name}` must be from 1 to {most:.0f}")
    model_files = [models] if isinstance(models, str | os.PathLike) else list(models)
    if model_files and dyr is None:
        raise InputError("`models` is for the records of a `dyr` file; give one")
    if limits and stored_voltages:
        raise InputError("`limits` and `stored_voltages` exclude each other")
    path = as_path(output or "")
    yaml, notes, table = interruptible(
        _core.import_files,
        as_path(file),
        as_path(dyr or ""),
        path,
        as_path(sequence or ""),
        [as_path(each) for each in model_files],
        units or "",
        loads or "",
        lines,
        frequency,
        max_xr,
        None if limits is None else bool(limits),
        bool(stored_voltages),
        not skip_stability,
    )
    if path:
        _core.write_text(path, yaml)
    warn(notes)
    for line in table:
        logging.getLogger("gridwave").info("%s", line)
    return Case._of(interruptible(_core.Case.parse, yaml, path or DICT_NAME, False))
