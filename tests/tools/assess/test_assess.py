"""`gridwave assess`: what passes and what fails, suites of one's own, and refusals."""

import csv
import functools
import math
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PLANTS = HERE.parents[2] / "cases/plants"
BOTH = ("--suite", "miso-gfm", "--suite", "miso-ibr")
SOLAR = (PLANTS / "solar.yaml", "--suite", "miso-gfm", "--set", "simulation.step=250us")


def read(folder):
    with (folder / "table.csv").open(encoding="utf-8", newline="") as file:
        return {(row["test"], row["criterion"]): row for row in csv.DictReader(file)}


def failures(rows):
    return {key for key, row in rows.items() if row["verdict"] == "fail"}


@pytest.fixture(scope="module")
def assessed(program, tmp_path_factory):
    @functools.cache
    def run(plant, *options):
        folder = tmp_path_factory.mktemp("assessed")
        command = [program, "assess", plant, *options, "-o", folder]
        done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=600)
        assert done.returncode in (0, 1), done.stderr
        rows = read(folder)
        assert done.returncode == bool(failures(rows))
        return rows

    return run


def test_the_battery_passes_both_suites(assessed):
    rows = assessed(PLANTS / "battery.yaml", *BOTH)
    assert failures(rows) == set()
    assert len({test for test, _ in rows}) == 22
    # A droop of 4 % on the plant's rating, and two plants that share a load by rating.
    assert float(rows["rocof", "droop-high"]["measured"]) == pytest.approx(
        0.5 - 1 / 60 / 0.04, abs=0.01
    )
    assert float(rows["last-machine-1", "final-power"]["measured"]) == pytest.approx(
        1 / 3, abs=0.02
    )
    assert float(rows["last-machine-1", "final-frequency"]["measured"]) == pytest.approx(
        60 * (1 - 0.04 * (1 / 3 + 0.5)), abs=0.06
    )


def test_a_grid_following_plant_fails_the_grid_forming_tests(assessed):
    rows = assessed(*SOLAR)
    assert failures(rows) >= {
        ("last-machine-2", "no-trip"),
        ("last-machine-3", "no-trip"),
        ("phase-jump", "power-1"),
        ("phase-jump", "power-2"),
        ("rocof", "droop-low"),
    }
    # It cannot charge, so that bench cannot start, and the others have gone on.
    (only,) = (row for (test, _), row in rows.items() if test == "last-machine-1")
    assert (only["criterion"], only["verdict"]) == ("runs", "fail")
    assert "absorbs power" in only["note"]


def test_every_criterion_has_a_plant_that_fails_it(assessed):
    failed = failures(assessed(HERE / "restless.yaml", *BOTH))
    failed |= failures(assessed(HERE / "fragile.yaml", *BOTH))
    failed |= failures(assessed(*SOLAR, "--set", "control.ddn=0"))
    assert set(assessed(PLANTS / "battery.yaml", *BOTH)) - failed == set()


def on_miso_ibr(assessed, plant, *overrides):
    options = [f"--set={override}" for override in (*overrides, "simulation.step=250us")]
    return assessed(plant, "--suite", "miso-ibr", *options)


@pytest.mark.parametrize(
    ("settings", "mode"), [(("ki=1.5", "tfv=3", "tfltr=1.5"), -0.08), (("ki=3", "tfv=4"), 0.12)]
)
def test_a_slow_swing_of_the_plant_controller_fails(assessed, settings, mode):
    overrides = [f"control.{setting}" for setting in ("refflag=0", "kp=0", *settings)]
    rows = on_miso_ibr(assessed, PLANTS / "solar.yaml", *overrides)
    assert failures(rows) >= {("high-voltage", "damped"), ("angle-up", "slow-damped")}
    assert float(rows["fault", "slow-damped"]["measured"]) == pytest.approx(mode, abs=0.02)


def test_power_that_does_not_come_back_fails(assessed):
    rows = on_miso_ibr(assessed, PLANTS / "battery.yaml", "control.kc=0")
    assert failures(rows) >= {("high-voltage", "reactive-power"), ("high-voltage", "active-power")}


def test_a_capacitor_does_not_hide_that_the_inverters_block(assessed, tmp_path):
    (tmp_path / "blocking.yaml").write_text(
        f"""\
format: 1
include: {PLANTS / "solar.yaml"}
components:
  inverters:
    reec: {{type: reec_a, vq1: 0.85, iq1: 0, vq2: 0.86, iq2: 1.1, vq3: 1.1, iq3: 1.1, vq4: 1.11,
      iq4: 0, vp1: 0.85, ip1: 0, vp2: 0.86, ip2: 1.1, vp3: 1.1, ip3: 1.1, vp4: 1.11, ip4: 0}}
  cap: {{type: shunt, bus: collector, b: 0.25}}
""",
        encoding="utf-8",
    )
    rows = on_miso_ibr(assessed, tmp_path / "blocking.yaml")
    assert failures(rows) >= {("high-voltage", "current"), ("low-voltage-70", "current")}


def test_each_fault_of_the_ramp_is_half_a_per_unit_deep(assessed, gridwave, tmp_path):
    suite = gridwave("assess", "--print-suite", "miso-gfm").stdout
    for start in range(0, 25, 5):
        suite += (
            f"      depth-{start}: {{max: [poi.vb_rms, poi.vc_rms], from: {start}.54 s, "
            f"to: {start}.59 s, at_most: 0.5}}\n"
        )
    (tmp_path / "deep.yaml").write_text(suite, encoding="utf-8")
    options = ("--suite", tmp_path / "deep.yaml", "--set", "simulation.step=250us")
    rows = assessed(PLANTS / "battery.yaml", *options)
    assert [row["verdict"] for key, row in rows.items() if "depth" in key[1]] == ["pass"] * 5


PLANT = """\
format: 1
base: {power: 5 MVA, voltage: 33 kV, frequency: 50 Hz}
plant: {bus: gate, rating: 20 MW}
components:
  a: {type: source, bus: gate, rating: 30 MVA, r: 0.03, x: 0.3, dispatch: {p: 0, q: 0}}
"""

SUITE = """\
format: 1
let: {level: 0.9, start: 0.1 s}
simulation: {stop: $start + 0.3 s}
record: {every: 1 ms}
components:
  grid: {type: source, bus: poi}
  plant: {plant: $plant, bus: poi, dispatch: {p: 0, q: 0}}
tests:
  dip:
    scenarios: [{name: one, depth: 1}, {name: two, depth: 2}]
    events: [{at: $start, set: {grid.voltage: 1 - $depth * (1 - $level)}}]
    measures:
      current: {final: plant.i1, at_most: 0.6}
      frequency: {final: poi.frequency, at_least: $frequency - 0.1 Hz, at_most: 70}
      shown: {min: poi.v1}
"""


@pytest.fixture
def own(gridwave, tmp_path):
    """Assesses a small plant by a small suite, and gives the table or else the error."""

    def run(*options, plant=PLANT, suite=SUITE, status=1):
        (tmp_path / "plant.yaml").write_text(plant, encoding="utf-8")
        (tmp_path / "mine.yaml").write_text(suite, encoding="utf-8")
        done = gridwave("assess", "plant.yaml", "--suite", "mine.yaml", *options, status=status)
        return read(tmp_path / "plant-assessment") if status < 2 else done.stderr

    return run


def test_a_bench_is_on_the_plants_rating_and_frequency(own):
    rows = own()
    current = 0.1 / math.hypot(0.03, 0.3) * 30 / 20
    assert float(rows["dip-one", "current"]["measured"]) == pytest.approx(current, abs=1e-3)
    assert failures(rows) == {("dip-two", "current")}
    assert len(rows) == 4
    row = rows["dip-one", "frequency"]
    assert list(row)[:5] == ["test", "criterion", "measured", "limit", "verdict"]
    assert (row["limit"], row["bound"], row["unit"]) == ("49.9", "at_least", "Hz")


def test_each_unit_is_measured_on_its_own_rating_unless_it_starts_open(own):
    spare = "  b: {type: source, bus: gate, x: 0.3, closed: false}\n"
    suite = SUITE.replace("{min: poi.v1}", "{min: $each_unit.i1, from: 0.39 s, at_least: 0}")
    measured = float(own(plant=PLANT + spare, suite=suite)["dip-one", "shown"]["measured"])
    assert measured == pytest.approx(0.1 / math.hypot(0.03, 0.3), abs=2e-3)


def test_options_change_the_plant_and_the_suite(own):
    assert not failures(own("--let", "level=0.95", status=0))
    assert not failures(own("--set", "a.x=0.6", status=0))


def test_a_printed_suite_is_the_built_in_one(gridwave, root):
    text = gridwave("assess", "--print-suite", "miso-ibr").stdout
    assert text == (root / "tools/assess/suites/miso-ibr.yaml").read_text(encoding="utf-8")


def test_a_suite_saved_on_windows_gives_the_same_table(own, gridwave, tmp_path):
    rows = own()
    (tmp_path / "mine.yaml").write_bytes(SUITE.replace("\n", "\r\n").encode("utf-16"))
    gridwave("assess", "plant.yaml", "--suite", "mine.yaml", "-o", "again", status=1)
    assert read(tmp_path / "again") == rows


def test_a_plant_that_cannot_charge_is_not_asked_to(own):
    suite = SUITE.replace("at_most: 0.6", "at_most: 10 + $storage")
    assert own(suite=suite, status=0)["dip-one", "current"]["limit"] == "11"
    solar = (PLANTS / "solar.yaml").read_text(encoding="utf-8")
    assert own(plant=solar, suite=suite, status=0)["dip-one", "current"]["limit"] == "10"


def test_a_compiled_controller_is_told_each_dispatch(own, compiled, root):
    example = root / "examples/compiled-controller"
    plant = f"""\
format: 1
include: {example / "case.yaml"}
plant: {{bus: pcc, rating: 1 MW}}
events: []
expect: []
components:
  grid: null
  tie: null
  line: null
  load: null
  ctl: {{library: {compiled(example / "grid_forming.c")}, inputs: {{Pref: $dispatch_p}}}}
"""
    suite = """\
format: 1
simulation: {stop: 0.1 s}
vary: {p: [0.3, -0.6]}
components:
  grid: {type: source, bus: poi, scr: 5}
  plant: {plant: $plant, bus: poi, dispatch: {p: $p, v: 1}}
measures:
  power: {final: plant.p1, at_least: $p - 0.01, at_most: $p + 0.01}
"""
    assert "--allow-code" in own(plant=plant, suite=suite, status=2)
    assert len(own("--allow-code", plant=plant, suite=suite, status=0)) == 2


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("plant", "plant: {bus: gate, rating: 20 MW}", "", ["plant.yaml", "'plant' is missing"]),
        ("plant", "{bus: gate, rating: 20", "{bus: gat, rating: 20", ["plant.yaml:3", "'gat'"]),
        ("plant", "format: 1", "format: 1\nevents: [{at: 1, open: a}]", ["plant.yaml:2", "events"]),
        ("suite", "min: poi.v1", "min: nowhere.v1", ["mine.yaml:15", "nowhere"]),
        ("suite", "set: {grid.voltage: 1 -", "fault: {bus: b9, r: 1 -", ["mine.yaml:11", "'b9'"]),
        ("suite", "tests:", "test:", ["mine.yaml:8", "did you mean 'tests'"]),
        ("suite", "$level", "$levle", ["mine.yaml:11", "levle"]),
        ("suite", "plant: $plant, bus: poi, dispatch: {p: 0, q: 0}", "type: load", ["place"]),
    ],
)
def test_a_mistake_is_refused_by_name(own, tmp_path, file, old, new, words):
    error = own(**{file: {"plant": PLANT, "suite": SUITE}[file].replace(old, new)}, status=2)
    assert all(word in error for word in words), error
    assert not (tmp_path / "plant-assessment").exists()


def test_an_unknown_suite_or_value_is_refused_by_name(own):
    assert "unknown suite 'miso-gmf'" in own("--suite", "miso-gmf", status=2)
    assert "did you mean 'level'" in own("--let", "levl=1", status=2)
    assert "deep" in own("--let", "level=deep", status=2)
    assert "no criterion" in own(suite=SUITE.split("      current")[0], status=2)
