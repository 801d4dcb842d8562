"""An electromagnetic-transient simulator for power networks full of inverters.

`run(load("case.yaml"))["inv.p"]` is a signal as a NumPy array. docs/python.md is the manual.
"""

from gridwave import _core
from gridwave._analysis import BusFlow, Flow, UnitFlow, flow
from gridwave._case import Case, load
from gridwave._errors import CaseWarning, Error, FileError, InputError, SolveError
from gridwave._files import cases_path, program_path, schema_path
from gridwave._result import Event, Result, Unit, open_result
from gridwave._simulation import Simulation, run

__version__: str = _core.version

__all__ = [
    "BusFlow",
    "Case",
    "CaseWarning",
    "Error",
    "Event",
    "FileError",
    "Flow",
    "InputError",
    "Result",
    "Simulation",
    "SolveError",
    "Unit",
    "UnitFlow",
    "cases_path",
    "flow",
    "load",
    "open_result",
    "program_path",
    "run",
    "schema_path",
]
