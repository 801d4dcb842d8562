"""Each instruction set that the processor has gives the same run."""

import pytest


@pytest.mark.parametrize("lanes", ["2", "4"])
def test_narrower_registers_differ_by_round_off_only(simulate, root, monkeypatch, lanes):
    def run():
        fault = "events=[{at: 10 ms, fault: {bus: b26, phases: bc, r: 0.01, duration: 3 cycles}}]"
        return simulate(root / "cases/ieee39/paper.yaml", fault, "simulation.stop=0.2", "expect=[]")

    widest = run()
    monkeypatch.setenv("GRIDWAVE_LANES", lanes)
    for name, values in run().items():
        assert values == pytest.approx(widest[name], abs=1e-9), name


def test_an_unknown_number_of_lanes_is_refused(gridwave, root, monkeypatch):
    monkeypatch.setenv("GRIDWAVE_LANES", "3")
    refusal = gridwave("run", root / "cases/infinite-bus/vf.yaml", status=2).stderr
    assert "GRIDWAVE_LANES is '3'" in refusal
