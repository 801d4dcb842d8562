"""The trip relays of a DYR file."""

import pytest

FIRST = "1 'GENROU'"


@pytest.fixture
def with_relays(imported, sample):
    def run(records):
        dyr = sample("valley.dyr", {FIRST: f"{records}\n{FIRST}"})
        return imported(sample("valley.raw"), "--dyr", dyr)

    return run


def relays_of(case):
    return [keys for name, keys in case.components.items() if name.startswith("relay")]


def test_a_relay_watches_its_bus_and_trips_its_generator(with_relays, simulate):
    case = with_relays(
        "901 'VTGTPAT' 1 2 'H ' 0.75 5.0 0.1 0.05 /\n902 'FRQTPAT' 2 2 H -100 61.8 2.0 0 /"
    )
    voltage, frequency = relays_of(case)
    assert (voltage["bus"], frequency["bus"]) == ("b1", "b2")
    assert (frequency["over"], frequency.get("under")) == ({"f1": 61.8, "t1": 2}, None)
    run = simulate(case.path, "events=[{at: 0.1, fault: {bus: b1}}]", "simulation.stop=0.3")
    ((time, text),) = [event for event in run.events if "is tripped" in event[1]]
    assert text.startswith(f"{voltage['opens']} is tripped by relay1_")
    assert case.components[voltage["opens"]]["bus"] == "b2"
    assert 0.25 < time < 0.25 + 1 / 60


def test_contradictions_are_mended_with_a_warning(with_relays):
    case = with_relays("1 'VTGTPAT' 1 1 1 1.2 0.8 -1 0 /\n2 'FRQTPAT' 1 77 1 57 62 0 0 /")
    (relay,) = relays_of(case)
    assert (relay["under"], relay["over"]) == ({"v1": 0.8, "t1": 0}, {"v1": 1.2, "t1": 0})
    for words in ("they are swapped", "negative time", "its generator or its bus is not"):
        assert words in case.notes


def test_a_short_record_is_refused_with_its_line(gridwave, sample):
    dyr = sample("valley.dyr", {FIRST: f"1 'VTGTPAT' 1 1 1 0.8 1.2 0.1 /\n{FIRST}"})
    message = gridwave(
        "import", sample("valley.raw"), "--dyr", dyr, "-o", "a.yaml", status=2
    ).stderr
    assert "valley.dyr:1" in message
    assert "4 values" in message
