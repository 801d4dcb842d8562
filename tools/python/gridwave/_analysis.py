"""The steady state of a case, and its small-signal behaviour."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gridwave import _core
from gridwave._case import Case, FilePath, as_case, as_list, as_path
from gridwave._errors import InputError, warn
from gridwave._interrupts import interruptible

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


# Scripts unpack these three tuples, so what came later is an attribute and not an item.
class _BusItems(NamedTuple):
    v: float
    angle: float
    f: float


class _UnitItems(NamedTuple):
    p_bus: float
    q_bus: float
    signals: dict[str, float]
    references: dict[str, float]


class _FlowItems(NamedTuple):
    buses: dict[str, BusFlow]
    units: dict[str, UnitFlow]


class BusFlow(_BusItems):
    """A bus's voltage `v` in per unit, its `angle` in degrees and its frequency `f` in Hz."""

    kv: float


class UnitFlow(_UnitItems):
    """What a unit feeds into its bus, on its own rating, and the references of its `dispatch`."""

    mw: float
    mvar: float


class Intake(NamedTuple):
    """The power that flows from a bus into a load, or into one end of a branch."""

    bus: str
    mw: float
    mvar: float


class Flow(_FlowItems):
    """The steady state at a case's start, by name."""

    branches: dict[str, list[Intake]]
    """At `from`, at `to` and at any `tertiary`."""
    loads: dict[str, Intake]


def flow(case: Case | FilePath) -> Flow:
    """Solves a case's power flow."""
    buses, units, branches, loads, warnings = interruptible(_core.flow, as_case(case)._native)
    warn(warnings)
    solved = Flow({}, {})
    for name, (v, angle, f, kv) in buses.items():
        bus = solved.buses[name] = BusFlow(v, angle, f)
        bus.kv = kv
    for name, (p, q, signals, references, mw, mvar) in units.items():
        unit = solved.units[name] = UnitFlow(p, q, signals, references)
        unit.mw, unit.mvar = mw, mvar
    solved.branches = {name: [Intake(*end) for end in ends] for name, ends in branches.items()}
    solved.loads = {name: Intake(*ends[0]) for name, ends in loads.items()}
    return solved


def diagram(
    case: Case | FilePath,
    output: FilePath,
    *,
    around: str | Iterable[str] = (),
    depth: int = 2,
    title: str = "",
) -> Path:
    """Draws a one-line diagram with the power flow, as `gridwave diagram` does."""
    if not 0 <= depth <= 10**6:
        raise InputError("`depth` must be from 0 to 1000000")
    path = as_path(output)
    warn(interruptible(_core.diagram, as_case(case)._native, path, as_list(around), depth, title))
    return Path(path)


class Modes(NamedTuple):
    """The modes from right to left in the complex plane, with both members of each pair."""

    eigenvalues: NDArray[np.complex128]
    """In 1/s and rad/s."""
    frequencies: NDArray[np.float64]
    """In Hz."""
    damping: NDArray[np.float64]
    """The ratio: 1 for a plain decay, and negative for a mode that grows."""
    participation: list[dict[str, float]]
    """The states' shares in each mode, the largest first. Those under 0.001 are left out."""
    states: list[str]
    stable: bool


def _for_linear_model(case: Case | FilePath) -> _core.Case:
    native = as_case(case)._native
    warn(_core.approximations(native))
    return native


def modes(case: Case | FilePath, *, at: float | None = None) -> Modes:
    """The modes at the start, or of the system as its events have left it by the time `at`."""
    return Modes(*interruptible(_core.modes, _for_linear_model(case), at))


class StateSpace(NamedTuple):
    """dx/dt = a·x + b·u and y = c·x + d·u + e·du/dt, in deviations from the steady state."""

    a: NDArray[np.float64]
    b: NDArray[np.float64]
    c: NDArray[np.float64]
    d: NDArray[np.float64]
    e: NDArray[np.float64]
    """Zero unless an output follows an input's rate, such as a capacitor's current."""
    states: list[str]
    inputs: list[str]
    outputs: list[str]


def state_space(
    case: Case | FilePath,
    *,
    inputs: str | Iterable[str] = (),
    outputs: str | Iterable[str] = (),
    at: float | None = None,
) -> StateSpace:
    """The linear model from parameters to signals, which are named as for `response`.

    With neither, `a` is the matrix whose eigenvalues `modes` gives.
    """
    flat, *names = interruptible(
        _core.state_space, _for_linear_model(case), as_list(inputs), as_list(outputs), at
    )
    x, u, y = map(len, names)
    shapes = (x, x), (x, u), (y, x), (y, u), (y, u)
    matrices = [each.reshape(shape, order="F") for each, shape in zip(flat, shapes, strict=True)]
    return StateSpace._make([*matrices, *names])


class StabilityLimit(NamedTuple):
    """A value at which stability ends, and the eigenvalue that crosses there."""

    value: float
    eigenvalue: complex
    stable_below: bool
    loses_equilibrium: bool


class RootLocus(NamedTuple):
    """The modes for each value that has an equilibrium, and the limits between the values."""

    modes: dict[float, Modes]
    limits: list[StabilityLimit]
    without_equilibrium: list[float]


def root_locus(
    case: Case | FilePath,
    parameters: str | Iterable[str],
    values: Iterable[float],
    *,
    at: float | None = None,
) -> RootLocus:
    """The modes as the parameters, such as `inv.eta1`, all take each of the values in turn."""
    points, limits, without_equilibrium = interruptible(
        _core.root_locus, _for_linear_model(case), as_list(parameters), list(map(float, values)), at
    )
    return RootLocus(
        {value: Modes(*found) for value, found in points.items()},
        [StabilityLimit(*limit) for limit in limits],
        without_equilibrium,
    )


def response(
    case: Case | FilePath,
    frequencies: Iterable[float],
    *,
    inputs: str | Iterable[str] = (),
    outputs: str | Iterable[str] = (),
    admittance: str = "",
    without: str | Iterable[str] = (),
    at: float | None = None,
    scan: bool = False,
    amplitude: float = 1e-4,
) -> dict[tuple[str, str], NDArray[np.complex128]]:
    """The gain at each frequency in Hz, for each pair (input, output).

    Give parameters as `inputs` and signals as `outputs`, or else a component or a bus as
    `admittance`; a bus's leaves out the components in `without`. With `scan` the gains are measured
    by injecting tones into a run, each of `amplitude` times its input's size.
    """
    return interruptible(
        _core.response,
        _for_linear_model(case),
        list(map(float, frequencies)),
        as_list(inputs),
        as_list(outputs),
        admittance,
        as_list(without),
        at,
        bool(scan),
        amplitude,
    )
