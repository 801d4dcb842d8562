"""The files that the package brings."""

from pathlib import Path

from gridwave import _core

# In an editable install the built files are apart from the sources.
_PACKAGE = Path(_core.__file__).absolute().parent


def program_path() -> Path:
    """The `gridwave` program of this package, whether or not it is on the PATH."""
    return _PACKAGE / "bin" / "gridwave"


def cases_path() -> Path:
    """The folder of the shipped cases."""
    return _PACKAGE / "cases"


def schema_path() -> Path:
    """The JSON Schema of a case, which gives editors completion."""
    return _PACKAGE / "case.schema.json"
