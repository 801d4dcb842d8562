"""Checks a peer's waveforms against gridwave's."""

from pathlib import Path

import numpy as np

from .circuit import PHASES, Netlist, Sag
from .process import Failure
from .program import Array, Gridwave, only_until, read_signals

TOLERANCE = 1e-3
"""Per unit, at every sample of every phase."""


def our_waveforms(gridwave: Gridwave, circuit: Path, netlist: Netlist, sag: Sag) -> Array:
    """A row for each step after t = 0, and a column for each phase of each bus of the sag."""
    names = [f"{bus}.v{phase}" for bus in sag.buses for phase in PHASES]
    ramp = f"[{{at: {sag.begin}, over: {sag.length}, set: {{{sag.source}.voltage: 0}}}}]"
    record = f"record={{signals: [{', '.join(names)}]}}"
    gridwave.run(circuit, *only_until(sag.steps * netlist.step, ramp), record)
    signals = read_signals(gridwave.result)
    return np.column_stack([signals[name][1:] for name in names])


def require_agreement(ours: Array, theirs: Array) -> float:
    """Returns the largest difference."""
    if ours.shape != theirs.shape:
        raise Failure(f"its waveforms have the shape {theirs.shape}, and ours {ours.shape}")
    difference = float(np.max(np.abs(ours - theirs)))
    if not difference <= TOLERANCE:
        raise Failure(f"its waveforms differ from ours by {difference:.2g} pu")
    return difference
