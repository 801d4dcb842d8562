"""`gridwave import --lines distributed`."""

import numpy as np
import pytest

TOWN = {
    "buses": ["1,'A',345,3", "2,'B',345,1", "3,'C',345,1"],
    "loads": ["3,'1',1,1,1,300,50"],
    "generators": ["1,'1',300,0,999,-999,1.0,0,500"],
    "branches": ["1,2,'1',0.008,0.09,1.6", "2,3,'1',0.001,0.01,0"],
}


def test_distributed_lines_keep_the_power_flow_of_the_file(imported, raw_file, simulate):
    lumped = imported(raw_file(**TOWN)).flow()
    case = imported(raw_file(**TOWN), "--lines", "distributed")
    long, short = case.components["line1_2"], case.components["line2_3"]
    assert long["model"] == "distributed"
    assert "model" not in short
    assert "stays a π section" in case.notes
    z = long["r"] + 1j * long["x"]
    angle = np.sqrt(z * 1j * long["b"])
    assert z * np.sinh(angle) / angle == pytest.approx(0.008 + 0.09j, abs=1e-8)
    # A real line's π section also has a little conductance, which the file lacks.
    for bus, solved in case.flow().items():
        assert solved["v"] == pytest.approx(lumped[bus]["v"], abs=1e-4)
    run = simulate(case.path, "simulation.stop=0.1", "record={signals: [b3.v]}")
    assert np.ptp(run["b3.v"]) < 1e-8
    assert run["b3.v"][0] == pytest.approx(lumped["b3"]["v"], abs=2e-4)
