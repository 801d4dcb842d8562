"""The example controller against its own laws."""

import numpy as np
import pytest
from scipy.optimize import fsolve


@pytest.fixture
def example(simulate, compiled, root):
    folder = root / "examples/compiled-controller"
    library = f"ctl.library={compiled(folder / 'grid_forming.c')}"
    return lambda *more: simulate(folder / "case.yaml", library, *more, allow_code=True)


def test_its_case_meets_its_expectations_and_tells_of_the_limit(example):
    said = [(time, text) for time, text in example().events if text.startswith("ctl: ")]
    assert [text for _, text in said] == [
        "ctl: the current is at its limit",
        "ctl: the current is free again",
    ]
    assert said[0][0] == pytest.approx(2, abs=0.002)


@pytest.mark.parametrize(("x", "frequency", "voltage"), [(0.05, 60.12, 0.98), (0.6, 59.9, 1.03)])
def test_it_settles_where_its_droops_meet_the_network(example, x, frequency, voltage):
    grid = f"grid={{type: source, bus: infinite, frequency: {frequency}, voltage: {voltage}}}"
    run = example(grid, f"line.x={x}", "events=[]", "expect=[]", "simulation.stop=2")

    def power(v):
        return v * np.conj(0.4 * v + (v - voltage) / (0.02 + 1j * x * frequency / 60))

    def droops(parts):
        v = complex(*parts)
        return [
            0.5 + (1 - frequency / 60) / 0.02 - power(v).real,
            1 - 0.05 * power(v).imag - abs(v),
        ]

    v = complex(*fsolve(droops, [1, 0]))
    last = run.time > 1.9
    assert run["ctl.F"][last] == pytest.approx(frequency, abs=1e-4)
    assert run["pcc.v"][last] == pytest.approx(abs(v), abs=1e-4)
    assert run["bridge.p"][last] == pytest.approx(power(v).real, abs=1e-3)
    assert run["bridge.q"][last] == pytest.approx(power(v).imag, abs=1e-3)


def test_it_brings_up_a_dead_bus(example):
    alone = "tie.closed=false", "simulation={start: zero, stop: 1}", "events=[]", "expect=[]"
    run = example(*alone)
    assert run["pcc.v"][0] == 0
    assert run["pcc.v"][-1] == pytest.approx(1, abs=1e-3)
    assert run["ctl.F"][-1] == pytest.approx(60 * (1 + 0.02 * (0.5 - 0.4)), abs=1e-3)
