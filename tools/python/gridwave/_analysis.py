"""The steady state of a case, and its small-signal behaviour."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from gridwave import _core
from gridwave._case import Case, FilePath, as_case, as_list
from gridwave._errors import warn

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class BusFlow(NamedTuple):
    """A bus's voltage in per unit, its angle in degrees and its frequency in Hz."""

    v: float
    angle: float
    f: float


class UnitFlow(NamedTuple):
    """What a unit feeds into its bus, on its own rating, and the references of its `dispatch`."""

    p_bus: float
    q_bus: float
    signals: dict[str, float]
    references: dict[str, float]


class Flow(NamedTuple):
    """The steady state at a case's start, by name."""

    buses: dict[str, BusFlow]
    units: dict[str, UnitFlow]


def flow(case: Case | FilePath) -> Flow:
    """Solves a case's power flow."""
    buses, units = _core.flow(as_case(case)._native)
    return Flow(
        {name: BusFlow(*values) for name, values in buses.items()},
        {name: UnitFlow(*values) for name, values in units.items()},
    )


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
    return Modes(*_core.modes(_for_linear_model(case), at))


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
    points, limits, without_equilibrium = _core.root_locus(
        _for_linear_model(case), as_list(parameters), list(map(float, values)), at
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
    return _core.response(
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
