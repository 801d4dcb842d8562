"""A plant's file, placed in other cases."""

import csv
import json

import numpy as np
import pytest

PLANT = """\
format: 1
base: {power: 10 MVA, voltage: 110 kV}
plant: {bus: poi, rating: 40 MW}
buses: {mv: 20 kV}
models:
  trim: {inputs: [v], parameters: {k: 0.1}, equations: "extra = lag(k * (1 - v), 0.1)"}
components:
  main: {type: transformer, from: poi, to: mv, rating: 50 MVA, r: 1 ohm, x: 24.2 ohm, group: YNd1}
  bank: {type: shunt, bus: poi, b: 0.1}
  aux: {type: load, bus: mv, p: 1 MW}
  big: {type: gfm_inverter, bus: mv, rating: 30 MVA, dispatch: {p: 15 MW, q: 0}, i_max: 1.2}
  small: {type: gfl_inverter, bus: mv, rating: 15 MVA, dispatch: {p: 6 MW, q: 0}, i_max: 1.2}
  ctl: {type: trim, inputs: {v: poi.v}, adds: {small.q_ref: extra}}
  guard: {type: voltage_relay, bus: poi, under: {v1: 88 kV, t1: 0.1}, opens: main}
"""
HOST = """\
format: 1
base: {power: 100 MVA, voltage: 230 kV}
simulation: {step: 100 us, stop: 0.4 s}
components:
  grid: {type: source, bus: b, r: 0.02, x: 0.2}
  north: {plant: parts/plant.yaml, bus: b}
events:
  - {at: 0.1, set: {grid.angle: 5}}
record: {every: 1 ms, signals: [north.*, north/big.p, north/small.p, b.v]}
"""


@pytest.fixture
def host(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/plant.yaml").write_text(PLANT)
    (tmp_path / "host.yaml").write_text(HOST)
    return tmp_path / "host.yaml"


def test_a_placed_plant_runs_as_its_file_does_with_a_grid_added(simulate, host):
    placed = simulate(host)
    alone = simulate(
        host.parent / "parts/plant.yaml",
        "simulation={step: 100 us, stop: 0.4 s}",
        "grid={type: source, bus: poi, rating: 100 MVA, r: 0.02, x: 0.2}",
        "events=[{at: 0.1, set: {grid.angle: 5}}]",
        "record={every: 1 ms, signals: [big.p, poi.v]}",
    )
    assert np.ptp(alone["big.p"]) > 0.1
    assert placed["north%2Fbig.p"] == pytest.approx(alone["big.p"], abs=1e-8)
    assert placed["b.v"] == pytest.approx(alone["poi.v"], abs=1e-8)


def test_a_quarter_and_three_quarters_of_a_plant_are_the_whole(simulate, host):
    whole = simulate(host)
    south = "south={plant: parts/plant.yaml, bus: b, rating: 30 MW}"
    parts = simulate(host, "north.rating=10 MW", south)
    for name in whole:
        assert parts[name] == pytest.approx(whole[name], abs=1e-8)


@pytest.mark.parametrize("frequency", [50, 60])
@pytest.mark.parametrize(
    ("dispatch", "held"),
    [
        ("{p: 60 MW, q: -8 Mvar}", {"north.p": 0.75, "north.q": -0.1}),
        ("{p: -0.5, v: 234.6 kV}", {"north.p": -0.5, "b.v": 1.02}),
    ],
)
def test_a_dispatch_holds_at_the_breaker_and_is_shared_by_rating(
    simulate, host, frequency, dispatch, held
):
    settings = [
        f"base.frequency={frequency}",
        "north.rating=80 MW",
        "events=[]",
        "record.signals=[north.*, north/*.p_bus, b.v]",
    ]
    run = simulate(host, f"north.dispatch={dispatch}", *settings)
    for name, value in held.items():
        assert run[name] == pytest.approx(value, abs=1e-7)
    assert run["north%2Fbig.p_bus"] == pytest.approx(run["north%2Fsmall.p_bus"], abs=1e-7)


@pytest.mark.parametrize("machine", ["sg2", "sg3"], ids=["slack", "regulating"])
def test_one_line_replaces_a_machine_and_leaves_the_flow_as_it_was(gridwave, host, machine):
    host.write_text("""\
format: 1
base: {power: 100 MVA, voltage: 230 kV}
buses: {b3: 18 kV}
components:
  sg2: {type: synchronous_machine, bus: b2, rating: 200 MVA, dispatch: {v: 1.03, angle: 10}}
  sg3: {type: synchronous_machine, bus: b3, rating: 90 MVA, dispatch: {p: 70 MW, v: 1.01},
        exciter: {type: sexs}}
  tie: {type: line, from: b2, to: b1, r: 0.01, x: 0.1}
  step: {type: transformer, from: b1, to: b3, x: 0.1}
  load: {type: load, bus: b1, dispatch: {p: 180 MW, q: 30 Mvar}}
""")

    def flow(*options):
        buses = json.loads(gridwave("flow", host, "--json", *options).stdout)["buses"]
        return [list(buses[name].values()) for name in ("b1", "b2", "b3")]

    replaced = flow("--set", f"{machine}.plant=parts/plant.yaml")
    assert np.array(replaced) == pytest.approx(np.array(flow()), abs=1e-7)


def test_a_value_with_a_unit_means_the_same_in_an_override_as_in_an_event(gridwave, host, resolve):
    case = resolve(
        HOST,
        "north.rating=80 MW",
        "north/aux.p=5 MW",
        "north/big.droop=2 %",
        "north/bank=null",
        "events.0.set={north/aux.p: 5 MW}",
    )
    parts = case["components"]
    assert parts["north/aux"]["p"] == case["events"][0]["set"]["north/aux.p"] == 0.25
    assert parts["north/aux"]["rating"] == 0.2
    assert parts["north/big"]["droop"] == 0.02
    assert "north/bank" not in parts
    assert case["buses"]["north/poi"]["voltage"] == "230000 V"
    assert case["buses"]["north/mv"]["voltage"] == "20000 V"


def test_models_of_one_name_are_kept_apart_and_equal_ones_are_shared(host, resolve):
    own = "models.trim={inputs: [u], equations: y = u}"
    case = resolve(HOST, own, "south={plant: parts/plant.yaml, bus: b}")
    assert list(case["models"]) == ["trim", "trim_2"]
    assert case["components"]["south/ctl"]["type"] == "trim_2"
    assert case["components"]["south/guard"]["opens"] == {"south/main": "trip"}


def test_a_plant_may_hold_plants(host, resolve):
    (host.parent / "parts/park.yaml").write_text("""\
format: 1
plant: {bus: hub, rating: 80 MW}
components: {a: {plant: plant.yaml, bus: hub}, b: {plant: plant.yaml, bus: hub}}
""")
    text = HOST.replace("parts/plant", "parts/park").split("record")[0]
    parts = resolve(text, "north.rating=40 MW", "north/b/big.droop=0.03")["components"]
    assert parts["north/a/big"]["rating"] == pytest.approx(0.15)
    assert parts["north/b/big"]["droop"] == 0.03 != parts["north/a/big"]["droop"]


def test_a_study_holds_its_plants_and_counts_a_tripped_one_once(gridwave, host, tmp_path):
    (tmp_path / "study.yaml").write_text("""\
format: 1
case: host.yaml
set:
  north.dispatch: {p: 0.5, q: 0}
  north/guard.opens: [north/main, north/big, north/small]
  north/bank: null
  events.0.set: {grid.voltage: 0.6}
vary: {north.rating: [20 MW, 40 MW], north/guard.under.t1: [0.1, 1]}
measures: {lost: {lost_power: "north*"}, count: {trips: north}}
""")
    gridwave("sweep", "study.yaml", "-o", "first")
    (tmp_path / "parts/plant.yaml").unlink()
    gridwave("sweep", "first/resolved.study.yaml", "-o", "again")
    with (tmp_path / "again/table.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["lost"]) for row in rows] == pytest.approx([10, 0, 20, 0], abs=1e-4)
    assert [row["count"] for row in rows] == list("1010")


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("north.plant=nowhere.yaml", "there is no file 'nowhere.yaml'"),
        ("north.plant=host.yaml", "that case is no plant"),
        ("north.bus=null", "north: the key 'bus' is missing"),
        ("north.ratng=2", "and not 'ratng'"),
        ("north/bog.droop=0.1", "has no part 'bog'; did you mean 'big'"),
        ("north/big.drop=0.1", "unknown key 'drop'"),
        ("north.plant.base.frequency=50", "the plant is for 50 Hz, and the case for 60 Hz"),
        ("north.plant.simulation.step=10us", "needs a step of at most 10us"),
        ("north.plant.plant.bus=pio", "unknown bus 'pio'"),
        ("north.plant.events=[{at: 1, open: aux}]", "a plant cannot have 'events'"),
    ],
)
def test_a_mistake_is_refused_by_name(gridwave, host, override, words):
    assert words in gridwave("check", host, "--set", override, status=2).stderr


def test_a_plant_cannot_hold_itself(gridwave, host):
    (host.parent / "parts/plant.yaml").write_text(PLANT + "  own: {plant: plant.yaml, bus: mv}\n")
    assert "form a cycle" in gridwave("check", host, status=2).stderr


def test_a_plants_file_may_come_from_windows(gridwave, host):
    clean = gridwave("check", host, "--resolved").stdout
    (host.parent / "parts/plant.yaml").write_bytes(PLANT.replace("\n", "\r\n").encode("utf-16"))
    host.write_text(HOST.replace("parts/plant", "parts\\plant"))
    assert gridwave("check", host, "--resolved").stdout == clean


def test_a_plant_that_is_written_out_cannot_be_rescaled(gridwave, host):
    host.with_name("flat.yaml").write_text(gridwave("check", host, "--resolved").stdout)
    refused = gridwave("check", "flat.yaml", "--set", "north.rating=80 MW", status=2)
    assert "no longer scales" in refused.stderr


def test_closing_a_plant_without_an_order_draws_a_warning(gridwave, host):
    waiting = ["--set=north.closed=false", "--set=north.dispatch={p: 0.5, v: 1}"]
    closes = "--set=events.0={at: 0.1, close: north}"
    order = "--set=events.1={at: 0.1, set: {north/big.p_ref: 0.5}}"
    assert "starts at no load" in gridwave("check", host, *waiting, closes).stderr
    assert "starts at no load" not in gridwave("check", host, *waiting, closes, order).stderr
