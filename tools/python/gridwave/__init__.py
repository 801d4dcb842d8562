"""An electromagnetic-transient simulator for power networks full of inverters.

`run(load("case.yaml"))["inv.p"]` is a signal as a NumPy array. docs/python.md is the manual.
"""

from gridwave import _core
from gridwave._analysis import (
    BusFlow,
    Flow,
    Intake,
    Modes,
    RootLocus,
    StabilityLimit,
    StateSpace,
    UnitFlow,
    diagram,
    flow,
    modes,
    response,
    root_locus,
    state_space,
)
from gridwave._assess import Assessment, Criterion, assess
from gridwave._case import Case, load
from gridwave._errors import CaseWarning, Error, FileError, FindingError, InputError, SolveError
from gridwave._files import cases_path, program_path, schema_path
from gridwave._importing import import_grid
from gridwave._result import Event, Finding, Result, Unit, open_result
from gridwave._simulation import Simulation, run
from gridwave._studies import sweep
from gridwave._waveforms import Comparison, FileComparison, SignalComparison, compare, export, plot

__version__: str = _core.version

__all__ = [
    "Assessment",
    "BusFlow",
    "Case",
    "CaseWarning",
    "Comparison",
    "Criterion",
    "Error",
    "Event",
    "FileComparison",
    "FileError",
    "Finding",
    "FindingError",
    "Flow",
    "InputError",
    "Intake",
    "Modes",
    "Result",
    "RootLocus",
    "SignalComparison",
    "Simulation",
    "SolveError",
    "StabilityLimit",
    "StateSpace",
    "Unit",
    "UnitFlow",
    "assess",
    "cases_path",
    "compare",
    "diagram",
    "export",
    "flow",
    "import_grid",
    "load",
    "modes",
    "open_result",
    "plot",
    "program_path",
    "response",
    "root_locus",
    "run",
    "schema_path",
    "state_space",
    "sweep",
]
