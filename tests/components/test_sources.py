"""A source's strength, distortions and traces, and a line's values per length, by formula."""

import csv
import json

import numpy as np
import pytest
import yaml

OMEGA = 100 * np.pi
FEEDER = """
    base: {power: 100 MVA, voltage: 110 kV, frequency: 50 Hz}
    simulation: {stop: 0.1 s, step: 20 us}
    components:
      grid: {type: source, bus: b}
      load: {type: load, bus: b, r: 1, x: 0.2}
    record: {signals: [b.va, b.vb, b.vc, load.ia, load.ib, load.ic]}
"""
PEAK_KV = 110 * np.sqrt(2 / 3)


@pytest.fixture
def feeder(simulate, tmp_path):
    simulate(FEEDER, "simulation.stop=1ms")
    return tmp_path / "case.yaml"


def tone(time, phase, phasor, order=1, sequence=1):
    return (phasor * np.exp(1j * (order * OMEGA * time - sequence * phase * 2 * np.pi / 3))).real


def polar(magnitude, degrees):
    return magnitude * np.exp(1j * np.radians(degrees))


@pytest.mark.parametrize(
    "strength", ["scr: 2.5, rating: 200 MVA", "short_circuit_power: 500 MVA, rating: 30 MVA"]
)
def test_a_short_circuit_ratio_or_power_gives_its_impedance(gridwave, feeder, strength):
    grid = f"--set=grid={{type: source, bus: b, {strength}, x_over_r: 7}}"
    bus = json.loads(gridwave("flow", feeder, grid, "--json").stdout)["buses"]["b"]
    wanted = (1 + 0.2j) / (1 + 0.2j + (1 + 7j) / np.sqrt(50) / 5)
    assert polar(bus["v"], bus["angle"]) == pytest.approx(wanted, abs=1e-9)


def test_an_event_can_weaken_the_grid(simulate):
    run = simulate(FEEDER, "grid.scr=10", "events=[{at: 0.02, set: {grid.scr: 2}}]")
    current = 1 / (1 + 0.2j + (1 + 10j) / np.sqrt(101) / 2)
    assert run["load.ia"][-999:] == pytest.approx(tone(run.time[-999:], 0, current), abs=1e-5)


def test_values_per_length_are_multiplied_by_the_length(gridwave, feeder):
    def resolved(keys):
        line = f"--set=tie={{type: line, from: b, to: c, {keys}}}"
        text = gridwave("check", feeder, line, "--resolved").stdout
        tie = yaml.safe_load(text)["components"]["tie"]
        return [tie[key] for key in ("r", "x", "b", "x0")]

    per_length = "r: 0.05 ohm/km, x: 1 mH/km, b: 10 pF/m, x0: 1.609344 ohm/mi, length: 80 km"
    assert resolved(per_length) == pytest.approx(
        resolved("r: 4 ohm, x: 80 mH, b: 0.8 uF, x0: 80 ohm")
    )


@pytest.mark.parametrize("solver", ["fast", "general"])
def test_a_negative_sequence_and_harmonics_drive_their_own_currents(simulate, solver):
    run = simulate(
        FEEDER,
        "grid={type: source, bus: b, x: 0.1, x0: 0.3, negative: {voltage: 0.05, angle: 30},"
        " harmonics: {orders: [3, 5, 7, 2.5], voltages: [0.03, 4 %, 0.02, 0.01],"
        " angles: [10, 20, 30, 0]}}",
        f"simulation.solver={solver}",
        "simulation.run_up=0.04",
    )
    tones = [(1, 1, 1), (polar(0.05, 30), 1, -1), (polar(0.03, 10), 3, 0)]
    tones += [(polar(0.04, 20), 5, -1), (polar(0.02, 30), 7, 1), (0.01, 2.5, 1)]
    for phase, letter in enumerate("abc"):
        wanted = sum(
            tone(
                run.time, phase, v / (1 + 1j * order * (0.3 if sequence else 0.5)), order, sequence
            )
            for v, order, sequence in tones
        )
        assert run[f"load.i{letter}"] == pytest.approx(wanted, abs=1e-5)


def test_distortions_follow_the_frequency_and_events(simulate):
    run = simulate(
        FEEDER,
        "grid={type: source, bus: b, frequency: 51, negative: {}}",
        "grid.harmonics={orders: 13, voltages: 0.1}",
        "events=[{at: 0.05, set: {grid.negative.voltage: 0.2, grid.harmonics.scale: 0.5}}]",
    )
    time, late = 1.02 * run.time, run.time > 0.05001
    wanted = (
        tone(time, 1, 1) + tone(time, 1, 0.2 * late, 1, -1) + tone(time, 1, 0.1 - 0.05 * late, 13)
    )
    assert run["b.vb"][1:] == pytest.approx(wanted[1:], abs=1e-9)


def sagging(time, phase):
    """Phase a alone sags, so all three sequences are present."""
    sag = 0.6 * np.exp(-(((time - 0.06) / 0.01) ** 2)) * (phase == 0)
    return tone(time, phase, polar(1.02, 25)) * (1 - sag)


@pytest.fixture
def record(tmp_path):
    time = np.arange(0, 0.15, 2.5e-4)
    columns = [time + 7, *(PEAK_KV * sagging(time, phase) for phase in range(3)), time]
    header = "time (s),Ua (kV),Ub (kV),Uc (kV),Ia (kA)"
    np.savetxt(
        tmp_path / "dip.csv", np.transpose(columns), delimiter=",", header=header, comments=""
    )
    return "grid.trace={file: dip.csv, a: Ua, b: Ub, c: Uc}"


def test_a_trace_is_played_from_a_flat_start_and_stored_in_the_result(simulate, record, tmp_path):
    run = simulate(FEEDER, record)
    for phase, letter in enumerate("abc"):
        assert run[f"b.v{letter}"] == pytest.approx(sagging(run.time, phase), abs=5e-5)
    current = tone(run.time, 0, polar(1.02, 25) / (1 + 0.2j))
    assert run["load.ia"][:1000] == pytest.approx(current[:1000], abs=5e-5)
    (tmp_path / "dip.csv").unlink()
    (tmp_path / "out.h5").rename(tmp_path / "first.h5")
    assert np.array_equal(simulate(tmp_path / "first.h5")["load.ia"], run["load.ia"])


@pytest.mark.parametrize("name", ["first.h5", "first.cfg"])
def test_a_result_or_a_comtrade_record_can_be_played(simulate, gridwave, record, tmp_path, name):
    first = simulate(FEEDER, record, "record.signals=[b.va, b.vb, b.vc]")
    (tmp_path / "out.h5").rename(tmp_path / "first.h5")
    gridwave("export", "first.h5", "-o", "first.cfg")
    trace = f"grid.trace={{file: {name}, from: 20 ms, scale: 0.5}}"
    again = simulate(FEEDER, trace, "simulation.stop=0.08")
    assert again["b.va"][1:] == pytest.approx(first["b.va"][1001:] / 2, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("grid.trace.a=Ux", "there is no channel 'Ux'"),
        ("grid.trace.c=Ia", "is no voltage"),
        ("grid.trace={file: dip.csv}", "name the channel of phase a"),
        ("grid.trace.file=none.csv", "none.csv"),
        ("grid.trace.scale=1000", "check the bus's base voltage"),
        ("simulation.stop=1", "the run needs 0 to 1 s"),
        ("grid.voltage=0.9", "the whole of its voltage"),
        ("events=[{at: 0.01, set: {grid.frequency: 49}}]", "no effect on a 'trace'"),
        (
            "grid.trace={time: [0, 1, 2], va: [1, 1, 1], vb: [1, 1, 1], vc: [1, 1, 1]}",
            "instantaneous",
        ),
        ("grid={type: source, bus: b, harmonics: {orders: [5, 7], voltages: 0.1}}", "one length"),
        ("grid={type: source, bus: b, harmonics: {orders: 400, voltages: 0.1}}", "cannot resolve"),
        ("grid={type: source, bus: b, scr: 3, x: 0.1}", "only one of"),
        ("grid.x_over_r=3", "needs 'scr'"),
        ("tie={type: line, from: b, to: c, x: 0.3 ohm/km}", "needs a line with a 'length'"),
        ("tie={type: line, from: b, to: c, x: 0.3 ohm, length: 9 km}", "only values per length"),
    ],
)
def test_mistakes_are_refused(gridwave, feeder, record, change, words):
    assert words in gridwave("run", feeder, "--set", record, "--set", change, status=2).stderr


def test_flow_takes_the_positive_sequence_and_modes_gives_its_reason(gridwave, feeder, record):
    bus = json.loads(gridwave("flow", feeder, "--set", record, "--json").stdout)["buses"]["b"]
    assert (bus["v"], bus["angle"]) == pytest.approx((1.02, 25), abs=1e-4)
    refusal = gridwave("modes", feeder, "--set", record, status=2).stderr
    assert "grid: small-signal analysis needs a balanced sinusoid" in refusal


def test_a_distortion_starts_flat_even_in_a_lossless_network(simulate):
    run = simulate(
        FEEDER,
        "grid={type: source, bus: b, x: 0.1, negative: {voltage: 0.05},"
        " harmonics: {orders: [3, 5], voltages: [0.03, 0.04]}}",
        "load={type: shunt, bus: b, b: 0.1}",
        "record.signals=[b.vb, b.v2]",
    )
    tones = [(1, 1, 1), (0.05, 1, -1), (0.03, 3, 0), (0.04, 5, -1)]
    wanted = sum(tone(run.time, 1, v / (1 - 0.01 * h * h), h, sequence) for v, h, sequence in tones)
    assert run["b.vb"] == pytest.approx(wanted, abs=1e-5)
    assert run["b.v2"] == pytest.approx(0.05 / 0.99, abs=1e-5)


def test_a_stored_case_keeps_a_run_up_of_zero(simulate, tmp_path):
    first = simulate(FEEDER, "grid.negative.voltage=0.2", "simulation.run_up=0")["load.ia"]
    assert first[0] == pytest.approx((1 / (1 + 0.2j)).real, abs=1e-5)
    (tmp_path / "out.h5").rename(tmp_path / "first.h5")
    assert np.array_equal(simulate(tmp_path / "first.h5")["load.ia"], first)


def test_modes_takes_a_distortion_of_zero_and_names_one_that_is_not(gridwave, eigenvalues, feeder):
    assert eigenvalues(feeder, "--set=grid.negative.voltage=0") == pytest.approx(
        eigenvalues(feeder)
    )
    refusal = gridwave("modes", feeder, "--set=grid.negative.voltage=0.1", status=2).stderr
    assert "--set grid.negative=null" in refusal


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("grid.trace={file: dip.csv, a: Ua, b: Uc, c: Ub}", "and 1.02 pu of other voltages"),
        ("grid.trace.b=Ua", "the order of its channels"),
        ("base.frequency=60", "at 60 Hz"),
        ("grid.trace.scale=0.001", "begins at 0.00102 pu"),
        (
            "tie={type: line, from: b, to: c, length: 9 km, r: 0.1 ohm/km, x: 0.3 ohm}",
            "'x' is taken for the whole line",
        ),
    ],
)
def test_likely_slips_draw_a_warning(gridwave, feeder, record, change, words):
    assert not gridwave("check", feeder, "--set", record).stderr
    assert words in gridwave("check", feeder, "--set", record, "--set", change).stderr


def test_a_sweep_gives_the_numbers_of_single_runs(simulate, gridwave, feeder, record, tmp_path):
    (tmp_path / "studies").mkdir()
    feeder.write_text(
        feeder.read_text()
        .replace("source, bus: b", "source, bus: b, x: 0.1, " + record[5:].replace("=", ": "))
        .replace("r: 1, x: 0.2}", "p: 1, shares: {}}\n  motor: {type: induction_motor, bus: b}")
    )
    (tmp_path / "studies/all.study.yaml").write_text("""
        format: 1
        case: ../case.yaml
        vary: {load.shares.power: [0.2, 0.9], motor.load.torque: [0.1, 0.5]}
        measures: {speed: {final: motor.speed}}
    """)
    gridwave("sweep", "studies/all.study.yaml", "-o", "swept")
    last = (tmp_path / "swept/table.csv").read_text().splitlines()[-1].split(",")
    alone = simulate(feeder, "load.shares.power=0.9", "motor.load.torque=0.5", "record=null")
    assert float(last[4]) == alone["motor.speed"][-1]


@pytest.mark.parametrize(
    "vary",
    [
        "vary: {load.r: [1, 2]}",
        "vary: {grid.trace.file: [../dip.csv, ../dip.csv]}",
        "set: {grid.trace.file: $dip}\nvary: {dip: [../dip.csv]}",
        "set: {grid.trace.file: $dip}\nscenarios: [{dip: ../dip.csv}]",
    ],
)
def test_a_sweep_finds_its_trace_from_anywhere_and_notices_a_change(
    gridwave, feeder, record, tmp_path, vary
):
    folder = tmp_path / "grid"
    (folder / "studies").mkdir(parents=True)
    trace = record[5:].replace("=", ": ")
    (folder / "case.yaml").write_text(feeder.read_text().replace("source,", f"source, {trace},"))
    played = (tmp_path / "dip.csv").rename(folder / "dip.csv")
    (tmp_path / "dip.csv").write_text("another file of that name")
    (folder / "studies/all.yaml").write_text(
        f"format: 1\ncase: ../case.yaml\nmeasures: {{peak: {{max: b.vb}}}}\n{vary}\n"
    )
    sweep = "sweep", "grid/studies/all.yaml", "-o", "swept"
    gridwave(*sweep)
    with (tmp_path / "swept/table.csv").open() as file:
        assert float(next(csv.DictReader(file))["peak"]) == pytest.approx(1.02, abs=1e-4)
    played.write_text(played.read_text().replace("kV", "V"))
    assert "has changed" in gridwave(*sweep, status=2).stderr
