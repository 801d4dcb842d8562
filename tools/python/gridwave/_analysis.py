"""The steady state of a case, and its small-signal behaviour."""

from __future__ import annotations

from typing import NamedTuple

from gridwave import _core
from gridwave._case import Case, FilePath, as_case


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
