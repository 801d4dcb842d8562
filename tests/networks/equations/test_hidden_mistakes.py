"""Mistakes that must not pass in silence, or be laid at another's door."""

import pytest


@pytest.mark.parametrize(
    "condition",
    ["x > 1", "1 >= x", "x == 1", "not x < 1", "x > 1 or t > 0", "t > 0 and x > 1", "x"],
)
def test_a_comparison_passes_on_what_is_not_a_number(gridwave, written, condition):
    case = written(f"x = sqrt(0.1 - t)\ny = if({condition}, 2, 3)")
    done = gridwave("run", case, "--set=record.signals=[c.y]", status=3)
    assert "at 0.10005 s 'c.y' is not a finite number" in done.stderr


@pytest.mark.parametrize(
    ("condition", "last"),
    [
        ("t < 0.1 and sqrt(0.1 - t) > 1", 0),
        ("t > 0.1 or sqrt(0.1 - t) > 1", 1),
        ("1 / (t - t) > -1 / (t - t)", 1),
        ("-1 / (t - t) > 1 / (t - t)", 0),
    ],
)
def test_a_guard_and_an_infinity_are_no_mistakes(solve, condition, last):
    assert solve(f"y = {condition}")["c.y"][-1] == last


def test_the_state_that_cannot_rest_is_blamed_and_not_the_one_that_moves_fastest(gridwave, written):
    case = written(
        "quick' = 50 * (0.9 - v)\nlost' = 0.01 * (2 - v)",
        "inputs: [v]",
        "inputs: {v: b.v}, adds: {grid.voltage: quick}",
    )
    assert "its state 'lost' does not come to rest" in gridwave("flow", case, status=3).stderr


@pytest.mark.parametrize(("slope", "found"), [(4, False), (8, True)])
def test_a_key_that_is_driven_out_of_its_range_is_a_finding(gridwave, written, slope, found):
    case = written(f"y = -{slope} * t", "", "adds: {grid.voltage: y}")
    done = gridwave("run", case, "--strict", status=int(found))
    assert ("drives 'grid.voltage' to -0.1, but it must be at least 0" in done.stderr) == found
