"""Sweeps on a Dask cluster, to the same table as on one machine."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gridwave
from gridwave._dask_driver import drive
from gridwave._yaml import to_settings

if TYPE_CHECKING:
    from distributed import Client
    from numpy.typing import NDArray

__all__ = ["sweep"]


def sweep(
    study: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    client: Client,
    *,
    overrides: Mapping[str, object] | None = None,
    restart: bool = False,
    strict: bool = False,
    allow_code: bool = False,
) -> dict[str, NDArray[Any]]:
    """Does what `gridwave.sweep` does for a study's file, on the workers of a Dask client.

    Workers need the same version of gridwave, and no files. A lost worker's scenarios run again on
    another. If the cluster fails for good, this raises FileError, and the sweep can be resumed.
    """
    assignments = ["=".join(each) for each in to_settings(overrides or {})]
    with tempfile.TemporaryFile("w+", errors="replace") as messages:
        try:
            status, _ = drive(
                lambda: contextlib.nullcontext(client),
                str(gridwave.program_path().resolve()),
                os.fspath(study),
                Path(folder),
                [f"--set={each}" for each in assignments]
                + ["--restart"] * restart
                + ["--allow-code"] * allow_code,
                messages,
            )
        except OSError as error:
            raise gridwave.FileError(str(error)) from error
        if status not in (0, 1):
            messages.seek(0)
            message = messages.read().rpartition("error: ")[2].strip()
            raise (gridwave.InputError if status == 2 else gridwave.FileError)(message)
    # This finds the sweep complete, and reads it.
    return gridwave.sweep(study, folder, overrides=overrides, strict=strict, allow_code=allow_code)
