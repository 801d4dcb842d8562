"""An electromagnetic-transient simulator for power networks full of inverters.

`run(load("case.yaml"))["inv.p"]` is a signal as a NumPy array. docs/python.md is the manual.
"""

from gridwave import _core
from gridwave._analysis import (
    BusFlow,
    Flow,
    Modes,
    RootLocus,
    StabilityLimit,
    UnitFlow,
    flow,
    modes,
    response,
    root_locus,
)
from gridwave._case import Case, load
from gridwave._errors import CaseWarning, Error, FileError, FindingError, InputError, SolveError
from gridwave._files import cases_path, program_path, schema_path
from gridwave._result import Event, Finding, Result, Unit, open_result
from gridwave._simulation import Simulation, run
from gridwave._studies import sweep
from gridwave._waveforms import Comparison, FileComparison, SignalComparison, compare, plot

__version__: str = _core.version

__all__ = [
    "BusFlow",
    "Case",
    "CaseWarning",
    "Comparison",
    "Error",
    "Event",
    "FileComparison",
    "FileError",
    "Finding",
    "FindingError",
    "Flow",
    "InputError",
    "Modes",
    "Result",
    "RootLocus",
    "SignalComparison",
    "Simulation",
    "SolveError",
    "StabilityLimit",
    "Unit",
    "UnitFlow",
    "cases_path",
    "compare",
    "flow",
    "load",
    "modes",
    "open_result",
    "plot",
    "program_path",
    "response",
    "root_locus",
    "run",
    "schema_path",
    "sweep",
]
