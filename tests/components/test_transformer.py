import numpy as np
import pytest

OMEGA = 120 * np.pi
GROUPS = (
    "YNyn0 YNy0 Yyn0 Yy0 YNyn6 YNy6 Yyn6 Yy6 Dd0 Dd2 Dd4 Dd6 Dd8 Dd10 "
    "YNd1 YNd5 YNd7 YNd11 Yd1 Yd5 Yd7 Yd11 Dyn1 Dyn5 Dyn7 Dyn11 Dy1 Dy5 Dy7 Dy11 "
    "YNa0 Yzn11 YNzn5 Dzn0 Dzn10 ZNyn1 ZNd6"
)
LEAKAGE = 0.05 + 0.1j
GRID = 0.1 + 0.2j

FED = """
    simulation: {stop: 0.2 s, step: 20 us}
    components:
      grid: {type: source, bus: high, r: 0.1, x: 0.2}
      tr: {type: transformer, from: high, to: low, r: 0.05, x: 0.1}
    record: {signals: [grid.ia, tr.ia, tr.ib, tr.ic, low.va, low.vb]}
"""


def phasor(run, name):
    """Over the last three cycles."""
    return 2 * np.mean((run[name] * np.exp(-1j * OMEGA * run.time))[-2500:])


@pytest.mark.parametrize("group", GROUPS.split())
def test_the_far_side_lags_by_the_clock_number(simulate, group):
    run = simulate(FED, f"tr.group={group}", "tr.tap=1.1", "simulation.stop=0.05")
    clock = int(group.lstrip("YNDZyndza"))
    expected = np.exp(-1j * np.radians(30 * clock + np.array([0, 120]))) / 1.1
    assert [phasor(run, "low.va"), phasor(run, "low.vb")] == pytest.approx(expected, abs=1e-9)


def test_a_shift_adds_to_the_lag_and_the_leakage_is_on_the_far_side_of_the_tap(simulate):
    run = simulate(FED, "tr.shift=10", "tr.tap=1.1", "load={type: load, bus: low, r: 1}")
    expected = np.exp(-1j * np.radians(10)) / 1.1 / (1 + LEAKAGE + GRID / 1.1**2)
    assert phasor(run, "low.va") == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("group", "zero_sequence"),
    [
        ("YNyn0", GRID + LEAKAGE),
        ("YNyn6", GRID + LEAKAGE),
        ("Dyn11", LEAKAGE),
        ("YNa0", GRID + LEAKAGE),
        ("Yzn11", LEAKAGE),
        ("YNzn11", LEAKAGE),
        ("ZNyn1", np.inf),
        ("Yyn0", np.inf),
        ("YNy0", np.inf),
        ("YNd1", np.inf),
        ("Dd0", np.inf),
    ],
)
def test_a_ground_fault_on_the_far_side_sees_the_groups_zero_sequence(
    simulate, group, zero_sequence
):
    run = simulate(
        FED, f"tr.group={group}", "events=[{at: 0.01, fault: {bus: low, phases: a, r: 0.1}}]"
    )
    current = 3 / abs(2 * (GRID + LEAKAGE) + zero_sequence + 0.3)
    assert abs(phasor(run, "low.va")) / 0.1 == pytest.approx(current, abs=1e-4)


@pytest.mark.parametrize(
    ("group", "grounds"),
    [("YNd1", True), ("ZNy1", True), ("Yd1", False), ("YNyn0", False), ("YNzn1", False)],
)
def test_only_a_zigzag_or_a_star_with_a_delta_feeds_a_ground_fault_on_its_own_side(
    simulate, group, grounds
):
    run = simulate(
        FED, f"tr.group={group}", "tr.tap=1.1", "events=[{at: 0.01, fault: {bus: high, phases: a}}]"
    )
    star = LEAKAGE * 1.1**2
    zero_sequence = 1 / (1 / GRID + 1 / star)
    expected = -zero_sequence / (2 * GRID + zero_sequence) / star if grounds else 0
    for phase in "abc":
        assert phasor(run, f"tr.i{phase}") == pytest.approx(expected, abs=1e-4)
