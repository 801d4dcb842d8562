"""Relays trip when their curves say so, and not before."""

import h5py
import numpy as np
import pytest

CYCLE = 1 / 60
BENCH = """
simulation: {step: 200 us, stop: 1 s}
components:
  grid: {type: source, bus: poi}
  load: {type: load, bus: poi, p: 0.5}
  guard: %s
record: {every: 1 ms, signals: [load.p, guard.*]}
"""


def trips(run):
    return [(time, text) for time, text in run.events if " is tripped by " in text]


def excursion(key, value, normal, seconds):
    """Overrides that hold a key of the source away from normal, from 0.1 s on."""
    return (
        f"events=[{{at: 0.1, set: {{grid.{key}: {value}}}}}, "
        f"{{at: {0.1 + seconds}, set: {{grid.{key}: {normal}}}}}]",
        f"simulation.stop={seconds + 0.3}",
    )


def ride_through(kind, curve="ieee2800"):
    return BENCH % f"{{type: {kind}_relay, bus: poi, curve: {curve}, opens: load}}"


SOLAR = [(0, 0.32), (0.25, 1.2), (0.5, 3), (0.7, 6), (1.2, 1)]
WIND = [(0, 0.16), (0.25, 1.2), (0.5, 2.5), (0.7, 3)]


@pytest.mark.parametrize(
    ("curve", "level", "seconds"),
    [("ieee2800", *corner) for corner in SOLAR] + [("ieee2800_wind", *corner) for corner in WIND],
)
def test_the_preset_rides_through_each_corner_of_the_zone_and_trips_soon_after(
    simulate, curve, level, seconds
):
    case = ride_through("voltage", curve)
    assert trips(simulate(case, *excursion("voltage", level, 1, seconds))) == []
    ((time, _),) = trips(simulate(case, *excursion("voltage", level, 1, seconds + 0.1)))
    assert seconds + 0.05 < time - 0.1 < seconds + 0.05 + CYCLE + 1e-3


@pytest.mark.parametrize("base", [50, 60])
@pytest.mark.parametrize(("hertz", "tripped"), [(57, 0), (61.8, 0), (56.9, 1), (61.9, 1)])
def test_the_frequency_preset_scales_with_the_base_frequency(simulate, base, hertz, tripped):
    swing = excursion("frequency", hertz * base / 60, base, 0.6)
    run = simulate(ride_through("frequency"), f"base.frequency={base}", *swing)
    assert len(trips(run)) == tripped


def test_a_trip_has_its_cause_and_opens_each_pole_at_a_current_zero(simulate, tmp_path):
    relay = (
        "{type: voltage_relay, bus: poi, under: {v1: 8 kV, t1: 0.2 s}, breaker_time: 3 cycles, "
        "opens: load}"
    )
    run = simulate(BENCH % relay, *excursion("voltage", 0.5, 1, 0.23))
    ((time, text),) = trips(run)
    assert text == "load is tripped by guard: the voltage at poi was under 0.8 pu for 0.2 s"
    # The voltage is back before the contacts part, which does not call the trip back.
    assert 0.35 < time < 0.35 + CYCLE
    poles = [(at, "abc".index(text[5])) for at, text in run.events if text.startswith("pole")]
    assert len(poles) == 3
    for at, phase in poles:
        assert time <= at < time + CYCLE / 2
        assert np.cos(2 * np.pi * (60 * at - phase / 3)) == pytest.approx(0, abs=1e-3)
    assert run["load.p"][-1] == 0
    with h5py.File(tmp_path / "out.h5") as file:
        kinds = zip(file["events/kind"].asstr(), file["events/owner"].asstr(), strict=True)
        assert [pair for pair in kinds if pair[0]] == [("trip", "load")]


def test_a_timer_starts_again_when_the_voltage_recovers(simulate):
    relay = "{type: voltage_relay, bus: poi, under: {v1: 0.8, t1: 0.2}, opens: load}"
    run = simulate(BENCH % relay, dips(0.1, 0.3, 0.5))
    assert trips(run) == []
    assert np.count_nonzero(np.diff(run["guard.picked_up"]) > 0) == 3


def dips(*starts):
    sag = "{at: %s, set: {grid.voltage: 0.5}}, {at: %s, set: {grid.voltage: 1}}"
    return "events=[" + ", ".join(sag % (at, at + 0.15) for at in starts) + "]"


@pytest.mark.parametrize(
    ("window", "expected"),
    # The dips last 0.15 s and begin 0.2 s apart, so 0.4 s holds two at most.
    [(1, [0.55]), (0.46, [0.55]), (0.44, []), (0.4, [])],
)
def test_dips_add_up_within_the_window(simulate, window, expected):
    # This level is half way, so each dip is seen whole and half a cycle late.
    relay = "{type: voltage_relay, bus: poi, under: {v1: 0.75, t1: 0.35}, opens: load}"
    found = trips(
        simulate(
            BENCH % relay,
            f"guard.window={window}",
            "guard.measures=positive_sequence",
            dips(0.1, 0.3, 0.5, 0.7),
        )
    )
    assert [time - CYCLE / 2 for time, _ in found] == pytest.approx(expected, abs=1e-3)
    assert all(text.endswith(f"for 0.35 s of the last {window} s") for _, text in found)


@pytest.mark.parametrize(
    ("measures", "on_ground_fault", "on_line_fault"),
    [("phases", 1, 0), ("lines", 0, 1), ("phases_and_lines", 1, 1), ("null", 1, 1)],
)
def test_a_bolted_fault_takes_only_its_own_voltage_under_a_quarter(
    simulate, measures, on_ground_fault, on_line_fault
):
    case = ride_through("voltage")
    for fault, count in (("a", on_ground_fault), ("bc, ground: false", on_line_fault)):
        event = f"events=[{{at: 0.1, fault: {{bus: poi, phases: {fault}}}}}]"
        assert (
            len(trips(simulate(case, f"guard.measures={measures}", "grid.x=0.1", event))) == count
        )


def test_the_line_meters_read_the_differences_of_the_phases(simulate):
    run = simulate(
        BENCH % "{type: line, from: poi, to: far, r: 0.1, x: 0.1}",
        "base.frequency=50",
        "grid.x=0.1",
        "simulation.stop=0.2",
        "events=[{at: 0.05, fault: {bus: far, phases: ab}}]",
        "record={signals: [poi.*, poi.vab_rms, poi.vbc_rms, poi.vca_rms]}",
    )
    for one, other in ("ab", "bc", "ca"):
        between = (run[f"poi.v{one}"] - run[f"poi.v{other}"])[-100:]
        expected = [1, np.sqrt(np.mean(between**2) / 1.5)]
        start = run["poi.v"][0]
        found = run[f"poi.v{one}{other}_rms"][[0, -1]] / [start, 1]
        assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("relay", "words"),
    [
        ("under: {f1: 59, t1: 1}", "guard: it opens nothing"),
        ("under: {f1: 0.98, t1: 1}, opens: load", "'under.f1' is 0.98 Hz; for per unit, write"),
    ],
)
def test_a_relay_that_cannot_act_draws_a_warning(gridwave, tmp_path, relay, words):
    case = BENCH % f"{{type: frequency_relay, bus: poi, {relay}}}"
    (tmp_path / "case.yaml").write_text("format: 1" + case)
    assert words in gridwave("check", "case.yaml").stderr


@pytest.mark.parametrize(("measures", "tripped"), [("phases", 1), ("positive_sequence", 0)])
def test_a_fault_on_one_phase_leaves_two_thirds_of_the_positive_sequence(
    simulate, measures, tripped
):
    relay = f"{{type: voltage_relay, bus: poi, measures: {measures}, opens: load}}"
    fault = "events=[{at: 0.1, fault: {bus: poi, phases: a}}]"
    run = simulate(BENCH % relay, "guard.under={v1: 0.6, t1: 0.1}", "grid.x=0.1", fault)
    assert len(trips(run)) == tripped


@pytest.mark.parametrize(
    ("curve", "seconds"),
    # The standards' times at five times the pickup, for a multiplier of 1.
    [
        ("iec_standard", 4.28),
        ("iec_very", 3.375),
        ("iec_extremely", 3.333),
        ("ieee_moderately", 1.688),
        ("ieee_very", 1.308),
        ("ieee_extremely", 1.297),
    ],
)
def test_an_inverse_curve_gives_its_time_on_the_base_of_what_it_watches(simulate, curve, seconds):
    relay = (
        f"{{type: overcurrent_relay, of: load, opens: load, "
        f"inverse: {{pickup: 11.547 A, curve: {curve}, multiplier: 0.2}}}}"
    )
    ((time, _),) = trips(simulate(BENCH % relay, "load.rating=2 MVA"))
    assert time == pytest.approx(0.2 * seconds, abs=1e-3)


@pytest.mark.parametrize(("phases", "tripped"), [("a", 1), ("abc", 0)])
def test_the_residual_current_tells_a_ground_fault(simulate, phases, tripped):
    relay = (
        "{type: overcurrent_relay, of: tie, measures: residual, over: {i1: 1, t1: 0.1}, opens: tie}"
    )
    tie = "tie={type: line, from: poi, to: far, r: 0.05, x: 0.2}"
    fault = f"events=[{{at: 0.1, fault: {{bus: far, phases: {phases}}}}}]"
    assert len(trips(simulate(BENCH % relay, tie, fault))) == tripped


ISLAND = """
simulation: {stop: 2 s}
components:
  inv: {type: gfm_inverter, bus: b, p_ref: 0.5, droop: 5 %}
  town: {type: load, bus: b, p: 500 kW}
  mill: {type: load, bus: b, p: 400 kW, closed: false}
  first: {type: frequency_relay, bus: b, under: {f1: 59.3, t1: 0.1}, sheds: {town: 20 %}}
  second: {type: frequency_relay, bus: b, under: {f1: 59.3, t1: 0.5}, sheds: {"to*": 30 %}}
  third: {type: frequency_relay, bus: b, under: {f1: 59.3, t1: 0.9}, sheds: {town: 30 %}}
events:
  - {at: 0.1, close: mill}
record: {every: 1 ms, signals: [town.p, inv.f, inv.p, b.v]}
"""


def test_stages_shed_shares_of_a_load_until_the_droop_is_above_their_level(simulate):
    run = simulate(ISLAND)
    assert [text.split()[0] for _, text in trips(run)] == ["town/first", "town/second"]
    conductance = run["town.p"] / run["b.v"] ** 2
    assert conductance[[0, 500, -1]] == pytest.approx([0.5, 0.4, 0.25], abs=1e-6)
    assert run["inv.f"][-1] == pytest.approx(60 - 3 * (run["inv.p"][-1] - 0.5), abs=1e-3)
    assert run["inv.f"][-1] > 59.3


CEASING = """
simulation: {stop: 1 s}
components:
  grid: {type: source, bus: poi, x: 0.05}
  inv: {type: gfl_inverter, bus: poi, dispatch: {p: 0.8, q: 0}, i_max: 1.1}
  pause: {type: momentary_cessation, of: inv, under: 0.8, delay: 0.1 s, ramp: 2}
events:
  - {at: 0.1, set: {grid.voltage: 0.6}}
  - {at: 0.2, set: {grid.voltage: 1}}
record: {every: 1 ms, signals: [inv.p, inv.i]}
"""


def test_an_inverter_ceases_waits_and_ramps_back(simulate):
    run = simulate(CEASING)
    assert run["inv.p"][:100] == pytest.approx(0.8, abs=1e-6)
    assert run["inv.i"][135:300] == pytest.approx(0, abs=1e-9)
    assert run.at("inv.p", 0.7) - run.at("inv.p", 0.6) == pytest.approx(0.2, abs=0.005)
    assert run["inv.p"][-1] == pytest.approx(0.8, abs=0.005)
    assert run["inv.i"].max() < 1.15
    assert trips(run) == []


def test_an_inverter_that_trips_while_it_has_ceased_does_not_resume(simulate):
    relay = "guard={type: voltage_relay, bus: poi, under: {v1: 0.7, t1: 0.05}, opens: inv}"
    run = simulate(CEASING, relay)
    assert len(trips(run)) == 1
    assert run["inv.i"][-1] == pytest.approx(0, abs=1e-9)


def test_relays_change_neither_the_modes_nor_a_run_in_which_they_rest(
    simulate, eigenvalues, tmp_path
):
    relays = [
        "guard={type: voltage_relay, bus: poi, curve: ieee2800, opens: inv}",
        "pause.under=0.5",
    ]
    guarded = simulate(CEASING, *relays)
    assert guarded["inv.p"] == pytest.approx(simulate(CEASING, "pause=null")["inv.p"], abs=1e-9)
    modes = eigenvalues(tmp_path / "case.yaml", "--set", relays[0])
    assert modes == pytest.approx(eigenvalues(tmp_path / "case.yaml", "--set", "pause=null"))


@pytest.mark.parametrize(
    ("relay", "words"),
    [
        ("voltage_relay, bus: poi", "it could never trip"),
        ("voltage_relay, curve: ieee2800", "'bus' is missing"),
        ("voltage_relay, bus: pio, curve: ieee2800", "nothing is connected to the bus 'pio'"),
        ("voltage_relay, bus: poi, under: {v1: 0.9}", "'under.v1' needs 'under.t1'"),
        ("voltage_relay, bus: poi, curve: ieee2800, under: {v2: 0.95}", "'under.v2' must be below"),
        ("voltage_relay, bus: poi, curve: ieee2800, over: {t3: 2}", "'over.t3' is longer than"),
        ("frequency_relay, bus: poi, curve: ieee2800, under: {f1: 62}", "must be below 'over.f1'"),
        ("frequency_relay, bus: poi, curve: ieee2800, opens: lode", "unknown component 'lode'"),
        ("frequency_relay, bus: poi, curve: ieee2800, opens: guard", "which has no breaker"),
        ("frequency_relay, bus: poi, curve: ieee2800, sheds: {grid: 5 %}", "names no load"),
        ("overcurrent_relay, of: load", "it could never trip"),
        ("overcurrent_relay, of: guard, over: {i1: 2, t1: 0}", "carries no current"),
        ("momentary_cessation, of: load", "name an inverter"),
    ],
)
def test_a_contradiction_is_refused_by_name(gridwave, tmp_path, relay, words):
    (tmp_path / "case.yaml").write_text("format: 1" + BENCH % f"{{type: {relay}}}")
    message = gridwave("check", "case.yaml", status=2).stderr
    assert "case.yaml:6:" in message
    assert words in message


def test_an_event_on_a_divided_load_is_told_its_feeders(gridwave, tmp_path):
    (tmp_path / "case.yaml").write_text("format: 1" + ISLAND)
    event = "--set=events.0={at: 0.1, set: {town.p: 1}}"
    assert "'town/rest.p'" in gridwave("check", "case.yaml", event, status=2).stderr
