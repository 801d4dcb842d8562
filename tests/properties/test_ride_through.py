"""No fault ends a run: a plant rides through, trips, or is reported to have lost synchronism."""

import csv
from pathlib import Path

import pytest

PLANTS = Path(__file__).resolve().parents[2] / "cases/plants"
UNITS = {
    "unified-vf": "unified_inverter, mode: vf, i_max: 1.2",
    "unified-pq": "unified_inverter, mode: pq, i_max: 1.2",
    "gfm": "gfm_inverter, i_max: 1.2",
    "gfl": "gfl_inverter, i_max: 1.1",
    "gfm-saturation": "gfm_inverter, i_max: 1.2, current_limit: saturation",
    "gfm-impedance": "gfm_inverter, i_max: 1.2, current_limit: impedance",
    "gfl-support": "gfl_inverter, i_max: 1.1, ride_through: {gain: 2}, negative_sequence: injected",
    "regfm_a1": "regfm_a1, pmax: 1",
    "regfm_b1": "regfm_b1, imaxss: 1.2",
    **{name: f"regc_a, reec: {{type: {name}}}" for name in ("reec_a", "reec_b", "reec_c")},
}
PLANT = """\
format: 1
plant: {bus: poi, rating: 1 MW}
components:
  main: {type: transformer, from: poi, to: terminals, r: 0.003, x: 0.08, group: YNd1}
  unit: {type: %s, bus: terminals}
  voltage: {type: voltage_relay, bus: poi, curve: ieee2800, opens: [main, unit]}
  frequency: {type: frequency_relay, bus: poi, curve: ieee2800, opens: [main, unit]}
  current: {type: overcurrent_relay, of: main, over: {i1: 1.3, t1: 0.5}, opens: [main, unit]}
"""
STUDY = """\
format: 1
simulation: {stop: 3 s}
components:
  grid: {type: source, bus: b, rating: $ratio, r: 0.164, x: 0.986}
  plant: {plant: '%s', bus: b, rating: 1, dispatch: {p: $power, v: 1}}
events:
  - {at: $at, fault: {bus: $bus, phases: $phases, r: $r, duration: $duration}}
record: {every: 1 ms}
draws: 4
seed: %d
vary:
  ratio: [1.2, 2, 5]
  power: {uniform: [0.1, 0.9]}
  at: {uniform: [20 ms, 40 ms]}
  bus: {choice: [b, plant/terminals]}
  phases: {choice: [a, bc, abc]}
  r: {choice: [0, 0.02, 0.2]}
  duration: {log_uniform: [50 ms, 500 ms]}
measures:
  least: {min: plant.p, from: 2.8 s}
  most: {max: plant.p, from: 2.8 s}
  trips: {trips: "*"}
"""


@pytest.mark.parametrize(("seed", "name"), list(enumerate([*UNITS, "battery", "solar"])))
def test_a_plant_rides_through_trips_or_is_reported_lost(gridwave, tmp_path, seed, name):
    plant = PLANTS / f"{name}.yaml"
    if name in UNITS:
        plant = tmp_path / "plant.yaml"
        plant.write_text(PLANT % UNITS[name])
    (tmp_path / "study.yaml").write_text(STUDY % (plant, seed))
    gridwave("sweep", "study.yaml", "-o", "out")
    with (tmp_path / "out/table.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def recovers(row):
        return all(abs(float(row[end]) - float(row["power"])) < 0.1 for end in ("least", "most"))

    assert len(rows) == 12
    for row in rows:
        assert recovers(row) or row["trips"] != "0" or "lost_synchronism" in row["message"], row
    assert any(map(recovers, rows))
