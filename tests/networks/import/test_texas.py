"""The synthetic 2,000-bus Texas system, with its own machine models."""

import re

import numpy as np
import pytest


def test_texas_starts_flat_and_recovers_from_a_fault(imported, simulate, shared):
    folder = shared / "grids/psse"
    dyr = folder / "ACTIVSg2000_dynamics.dyr"
    case = imported(folder / "ACTIVSg2000.RAW", "--dyr", dyr, "--skip-stability")
    kept, replaced, dropped, idle = map(int, re.search("all records(.*)", case.notes)[1].split())
    assert (replaced, dropped) == (0, 0)
    assert kept + idle == dyr.read_text().count("/")
    run = simulate(
        case.path,
        "simulation.stop=1.5",
        "record={every: 10 ms, signals: [gen*.p, gen*.v, gen*.f, b5015.v]}",
        "events=[{at: 0.1, fault: {bus: b5015, r: 0.001, duration: 6 cycles}}]",
    )
    assert max(np.ptp(signal[run.time < 0.1]) for signal in run.values()) < 1e-8
    assert run.at("b5015.v", 0.18) < 0.3
    assert not [text for _, text in run.events if "synchronism" in text]
    for name, signal in run.items():
        if name.endswith(".v"):
            assert np.abs(signal[run.time > 0.7] - 1).max() < 0.1, name
        if name.endswith(".f"):
            assert signal[-1] == pytest.approx(60, abs=0.3), name
