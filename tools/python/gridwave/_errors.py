"""What gridwave raises, and what it warns of."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from gridwave._wording import in_python_terms

if TYPE_CHECKING:
    from gridwave._result import Result

DICT_NAME = "<dict>"
"""Stands for the file in messages about a case that was built from a dict."""


def without_dict_position(message: str) -> str:
    """The user has never seen the text that a dict became, so its lines mean nothing."""
    return re.sub(rf"{DICT_NAME}(:\d+)+", DICT_NAME, message)


class Error(Exception):
    """Every failure that a case, a file or an argument can cause."""

    def __init__(self, message: str) -> None:
        super().__init__(in_python_terms(without_dict_position(message)))

    def __reduce__(self) -> tuple[type[Error], tuple[str]]:
        return type(self), (str(self),)  # a result does not cross to another process


class InputError(Error, ValueError):
    """A mistake in a file or an argument."""


class UnknownNameError(InputError, KeyError):
    """What a lookup raises, so that `except KeyError` works as it does for a dict."""

    __str__ = InputError.__str__


class SolveError(Error):
    """No steady state, or a run that diverged."""

    result: Result | None = None
    """The samples up to the divergence, if there was a run."""


class FindingError(Error):
    """A run or a sweep with `strict=True` has a finding."""

    result: Result | None = None
    """The whole result of a run. A sweep's table is in its folder."""


class FileError(Error, OSError):
    """A failed read or write."""


class CaseWarning(UserWarning):
    """A likely mistake in a case, a warning from its run, or a failed expectation."""


def warn(messages: Iterable[str]) -> None:
    """Warns in the name of the code that called the caller."""
    for message in messages:
        warnings.warn(in_python_terms(without_dict_position(message)), CaseWarning, stacklevel=3)
