"""The shipped plants on benches after MISO's tests (BPM-015, Appendices H and I)."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

PLANTS = Path(__file__).resolve().parents[2] / "cases/plants"
Q_MAX = 0.3287


def impedance(ratio, x_over_r):
    r = 1 / ratio / math.hypot(1, x_over_r)
    return {"r": r, "x": r * x_over_r}


def change(at, over=0, **values):
    return {"at": at, "over": over, "set": {f"grid.{key}": value for key, value in values.items()}}


@pytest.fixture
def bench(simulate, tmp_path):
    def run(plant, dispatch, grid, events, stop, *overrides, **others):
        components = {
            "grid": {"type": "source", "bus": "b", **grid},
            "own": {"plant": str(PLANTS / f"{plant}.yaml"), "bus": "b", "dispatch": dispatch},
        }
        case = {
            "format": 1,
            "base": {"power": "100 MVA", "voltage": "138 kV"},
            "simulation": {"stop": stop},
            "components": components | others,
            "events": events,
            "record": {"every": "1 ms", "signals": ["own.p", "own.i1", "b.v1", "b.frequency"]},
        }
        (tmp_path / "bench.yaml").write_text(json.dumps(case))
        return simulate(tmp_path / "bench.yaml", *overrides)

    return run


def has_tripped(run):
    return any("is tripped" in text for _, text in run.events)


@pytest.mark.parametrize(
    ("own", "other", "load", "shared"),
    [(-0.5, -0.5, 0.5, 1 / 3), (0, 1, 1, 0.5), (0.5, 0.5, 0.75, 0.5)],
)
def test_two_batteries_carry_an_island_on_their_droops(bench, own, other, load, shared):
    twin = {"plant": str(PLANTS / "battery.yaml"), "bus": "b", "rating": "50 MW"}
    run = bench(
        "battery",
        {"p": own, "q": 0},
        {},
        [{"at": 0.1, "open": "grid"}],
        10,
        twin=twin | {"dispatch": {"p": other, "q": 0}},
        load={"type": "load", "bus": "b", "p": load, "q": load * Q_MAX},
    )
    assert 0.9 < run["b.v1"].min() < run["b.v1"].max() < 1.05
    assert run["own.p"][-1] == pytest.approx(shared, abs=0.02)
    droop = 60 * (1 - 0.04 * (run["own.p"][-1] - own))
    assert run["b.frequency"][-1] == pytest.approx(droop, abs=0.02)


def test_the_battery_opposes_a_jump_of_phase_at_once(bench):
    run = bench("battery", {"p": 0.5, "v": 1}, impedance(3, 6), [change(0.1, angle=-10)], 2)
    assert run["own.p"][:116].max() - 0.5 > max(0.2, 0.9 * (run["own.p"].max() - 0.5))
    assert run["own.p"][-1] == pytest.approx(0.5, abs=0.005)


def test_the_battery_keeps_its_power_down_to_a_short_circuit_ratio_of_1_25(bench):
    events = []
    for k, ratio in enumerate([10, 3, 2, 1.5, 1.25]):
        fault = {"bus": "b", "phases": "bc", "r": 0.01, "duration": 0.1}
        events += [{"at": 2 * k + 0.1, "fault": fault}, change(2 * k + 0.2, **impedance(ratio, 6))]
    run = bench("battery", {"p": 1, "v": 1}, impedance(20, 6), events, 10)
    assert run["own.p"][2000::2000] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("plant", ["battery", "solar"])
@pytest.mark.parametrize(("level", "seconds"), [(0, 0.32), (0.25, 1.2), (0.7, 6), (1.19, 1)])
def test_a_plant_rides_through_and_has_its_power_back_in_a_second(bench, plant, level, seconds):
    events = [change(0.1, voltage=level), change(0.1 + seconds, voltage=1)]
    run = bench(plant, {"p": 1, "q": math.copysign(Q_MAX, 1 - level)}, {}, events, seconds + 1.3)
    assert not has_tripped(run)
    assert run["own.i1"][120 : 100 + round(1000 * seconds)].min() > 0.5
    assert run["own.p"][-200:] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("plant", ["battery", "solar"])
@pytest.mark.parametrize(
    "values", [{"voltage": 1.5}, {"voltage": 0}, {"frequency": 70}, {"frequency": 50}], ids=str
)
def test_a_plant_trips_far_outside_its_zone(bench, plant, values):
    run = bench(plant, {"p": 1, "q": 0}, {}, [change(0.1, **values)], 0.7)
    assert has_tripped(run)
    assert run["own.i1"][-1] < 1e-6


@pytest.mark.parametrize("plant", ["battery", "solar"])
def test_a_plant_starts_flat_and_is_well_damped_at_50_hz(bench, eigenvalues, tmp_path, plant):
    run = bench(plant, {"p": 0.9, "v": 1.02}, impedance(3, 5), [], 0.5, "base.frequency=50")
    assert run["own.p"] == pytest.approx(0.9, abs=1e-6)
    modes = eigenvalues(tmp_path / "bench.yaml", "--set", "base.frequency=50")
    assert modes.real.max() < 1e-6
    swings = modes[(modes.imag > 0.1) & (modes.imag < 100)]
    assert np.all(-swings.real / abs(swings) > 0.3)


@pytest.mark.parametrize(("power", "charge"), [(0.8, 0.05), (-0.8, 0.95), (0.8, 0)])
def test_the_battery_stops_when_it_is_empty_or_full(bench, power, charge):
    run = bench(
        "battery",
        {"p": power, "v": 1},
        impedance(5, 10),
        [],
        12,
        f"own/limiter={{duration: 60 s, initial_charge: {charge}}}",
        "record.signals=[own.p, own/limiter.charge]",
        "simulation.step=200 us",
    )
    (level,) = (values for name, values in run.items() if name.endswith(".charge"))
    assert level[-1] == pytest.approx(charge - run["own.p"].sum() * 1e-3 / 60, abs=1e-4)
    if charge > 0:
        assert level[-1] == pytest.approx(1 if power < 0 else 0, abs=0.015)
    assert run["own.p"][-1] == pytest.approx(0, abs=0.005)


def test_a_dispatch_just_over_its_rating_does_not_use_up_the_batterys_limiter(bench):
    run = bench(
        "battery", {"p": 1.005, "v": 1}, impedance(5, 10), [change(0.1, 1, frequency=59)], 4
    )
    assert run["own.p"][-1] == pytest.approx(1, abs=0.005)


def test_the_solar_plant_trips_within_a_cycle_of_losing_the_grid(bench):
    run = bench("solar", {"p": 0.8, "v": 1}, impedance(5, 10), [{"at": 0.1, "open": "own"}], 0.3)
    assert min(time for time, text in run.events if "is tripped" in text) < 0.1 + 1 / 60


@pytest.mark.parametrize("plant", ["battery", "solar"])
def test_a_dead_plant_is_energised_and_takes_an_order(bench, plant):
    events = [
        {"at": 0.1, "close": "own"},
        {"at": 1, "close": "own/inverters"},
        {"at": 1.5, "set": {"own/control.p_ref": 0.2}},
    ]
    run = bench(
        plant, None, impedance(5, 10), events, 7, "own.closed=false", "own/inverters.closed=false"
    )
    assert not has_tripped(run)
    assert run["own.i1"][:1000] == pytest.approx(0, abs=1e-6)
    assert run["own.p"][-1] == pytest.approx(0.2, abs=0.01)
    assert run["b.v1"][-1] == pytest.approx(1, abs=0.005)
