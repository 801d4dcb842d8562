"""Meters against symmetrical components, off the base frequency and through a ramp."""

import csv
import textwrap

import numpy as np
import pytest

A = np.exp(2j * np.pi / 3)
TO_PHASES = np.array([[1, 1, 1], [1, A**2, A], [1, A, A**2]])
FEEDER = """
    simulation: {stop: 1 s}
    components:
      grid: {type: source, bus: s}
      line: {type: line, from: s, to: b, r: 0.1, x: 0.3, r0: 0.3, x0: 0.9}
    record: {every: 1 ms, signals: [SIGNALS]}
"""
LOAD = "load={type: load, bus: b, r: 1}"


def feeder(*signals):
    return FEEDER.replace("SIGNALS", ", ".join(signals))


@pytest.mark.parametrize("frequency", [60, 57.3, 63])
def test_a_ground_fault_reads_as_its_symmetrical_components(simulate, frequency):
    z1, z0 = 0.1 + 0.3j * frequency / 60, 0.3 + 0.9j * frequency / 60
    i = np.full(3, 1 / (2 * z1 + z0 + 3 * 0.2))
    v = np.array([-z0, -z1, -z1]) * i + [0, 1, 0]
    expected = {"line.i_peak": abs(3 * i[0]), "b.frequency": frequency, "b.rocof": 0, "b.thd": 0}
    for k in range(3):
        expected |= {f"b.v{k}": abs(v[k]), f"line.i{k}": abs(i[k])}
        expected[f"b.v{'abc'[k]}_rms"] = abs(TO_PHASES @ v)[k]
        expected[f"line.i{'abc'[k]}_rms"] = abs(TO_PHASES @ i)[k]
    expected |= {"line.p1": i[1].real, "line.q1": -i[1].imag}
    run = simulate(
        feeder(*expected),
        f"events=[{{at: 0, set: {{grid.frequency: {frequency}}}}},"
        " {at: 0.1, fault: {bus: b, phases: a, r: 0.2}}]",
    )
    for name, value in expected.items():
        assert run[name][run.time > 0.6] == pytest.approx(value, abs=1e-3), name


@pytest.mark.parametrize("frequency", [60, 59.2])
def test_meters_are_right_from_the_first_sample_of_a_steady_start(simulate, frequency):
    i = np.exp(1j * np.radians(20)) / (1.1 + 0.3j * frequency / 60)
    expected = {"b.v1": abs(i), "b.vb_rms": abs(i), "b.v2": 0, "b.frequency": frequency}
    expected |= {"load.p1": abs(i) ** 2, "load.q1": 0, "load.ip1": abs(i), "load.i_peak": abs(i)}
    expected |= {"line.iq1": abs(i) * np.sin(np.arctan(0.3 * frequency / 60 / 1.1))}
    changes = [LOAD, f"grid.frequency={frequency}", "grid.angle=20"]
    run = simulate(feeder(*expected, "b.angle"), *changes)
    for name, value in expected.items():
        assert run[name] == pytest.approx(value, abs=1e-4), name
    assert run["b.angle"][0] == pytest.approx(np.angle(i, deg=True), abs=1e-2)


@pytest.mark.parametrize("rate", [1, -1])
def test_the_frequency_follows_a_ramp_one_cycle_late(simulate, rate):
    ramp = f"events=[{{at: 0.1, set: {{grid.frequency: {60 + 2 * rate}}}, over: 2}}]"
    run = simulate(feeder("s.frequency", "s.rocof", "s.v1"), ramp, "simulation.stop=2")
    late = run.time > 0.25
    truth = 60 + rate * (run.time[late] - 0.1)
    assert run["s.frequency"][late] == pytest.approx(truth - rate / 60, abs=0.003)
    assert run["s.rocof"][late] == pytest.approx(rate, abs=0.02)
    assert run["s.v1"] == pytest.approx(1, abs=1e-3)


def test_the_frequency_holds_while_there_is_no_voltage(simulate):
    fault = "events=[{at: 0.2, fault: {bus: b, r: 0.001, duration: 0.3}}]"
    run = simulate(feeder("b.frequency"), LOAD, fault, "grid.frequency=59.5")
    assert run["b.frequency"][(run.time > 0.23) & (run.time < 0.5)] == pytest.approx(59.5, abs=1e-3)
    assert run["b.frequency"][run.time > 0.65] == pytest.approx(59.5, abs=1e-3)


def test_distortion_and_rms_agree_with_the_samples_of_a_switched_bridge(simulate):
    run = simulate("""
        base: {frequency: 50 Hz}
        simulation: {stop: 0.3 s, step: 5 us}
        components:
          grid: {type: source, bus: b, r: 0.02, x: 0.1}
          inv: {type: unified_inverter, bus: b, p_ref: 0.5,
                bridge: {type: switched, dc_voltage: 2, carrier: 2 kHz}}
        record: {every: 5 us, signals: [inv.ia, inv.ib, inv.ic, inv.thd, inv.ia_rms]}
    """)
    cycle = np.array([run[f"inv.i{phase}"][-4000:] for phase in "abc"])
    squares = (np.abs(np.fft.rfft(cycle)) ** 2).sum(axis=0)
    assert run["inv.thd"][-1] == pytest.approx(np.sqrt(squares[2:].sum() / squares[1]), rel=0.01)
    assert run["inv.ia_rms"][-1] == pytest.approx(np.sqrt(2 * np.mean(cycle[0] ** 2)), rel=1e-3)


def test_a_star_matches_no_meter_in_its_quantity_and_any_owner_of_one(simulate):
    assert "b.v1" not in simulate(feeder("b.*", "b.v*"), LOAD)
    assert sorted(simulate(feeder("'*.v1'"), LOAD)) == ["b.v1", "s.v1"]


def test_a_meter_changes_no_other_signal(simulate):
    fault = "events=[{at: 0.2, fault: {bus: b, phases: a, duration: 0.1}}]"
    plain, metered = (simulate(feeder("b.va", *more), LOAD, fault) for more in ([], ["b.v0"]))
    assert np.array_equal(plain["b.va"], metered["b.va"])


def test_a_study_measures_what_separate_runs_record(simulate, gridwave, tmp_path):
    case = feeder("b.v1") + "    events: [{at: 0.2, fault: {bus: b, phases: bc, r: 1}}]\n"
    (tmp_path / "base.yaml").write_text("format: 1\n" + textwrap.dedent(case))
    (tmp_path / "s.study.yaml").write_text("""
        format: 1
        case: base.yaml
        vary: {events.0.fault.r: [0.1, 0.2, 0.4, 0.8]}
        measures: {v2: {max: b.v2}}
        expect: [{signal: b.va_rms, min: 0.9}]
        """)
    gridwave("sweep", "s.study.yaml", "-o", "out")
    with (tmp_path / "out/table.csv").open() as table:
        for row in csv.DictReader(table):
            change = f"events.0.fault.r={row['events.0.fault.r']}"
            run = simulate(case, change, "record.signals=[b.v2]")
            assert float(row["v2"]) == pytest.approx(run["b.v2"].max(), abs=1e-6)


@pytest.mark.parametrize("kind", ["gfl_inverter", "gfm_inverter", "unified_inverter"])
def test_an_inverter_is_metered_at_its_bus(simulate, kind):
    run = simulate(f"""
        simulation: {{stop: 1.5 s}}
        components:
          grid: {{type: source, bus: b, r: 0.03, x: 0.2}}
          inv: {{type: {kind}, bus: b, rating: 0.5, dispatch: {{p: 0.8, q: 0.1}}}}
        events: [{{at: 0.1 s, set: {{grid.voltage: 0.95}}}}]
        record: {{signals: [inv.p1, inv.q1, inv.p_bus, inv.q_bus]}}
        """)
    for power in "pq":
        ends = run[f"inv.{power}_bus"][[0, -1]]
        assert run[f"inv.{power}1"][[0, -1]] == pytest.approx(ends, abs=1e-3)


def test_a_meter_that_followed_a_slow_island_sees_the_grid_return(simulate):
    run = simulate("""
        simulation: {stop: 3 s}
        components:
          grid: {type: source, bus: b}
        events:
          - {at: 0.1 s, over: 1 s, set: {grid.frequency: 30 Hz}}
          - {at: 1.5 s, set: {grid.voltage: 0}}
          - {at: 2 s, set: {grid.voltage: 1, grid.frequency: 60 Hz}}
        record: {signals: [b.v1, b.frequency]}
        """)
    assert (run["b.v1"][-1], run["b.frequency"][-1]) == pytest.approx((1, 60), abs=1e-4)
