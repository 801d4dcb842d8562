"""Step-response measures and curves against formulas, and arithmetic on variables."""

import math

import numpy as np
import pytest

SYSTEM = """\
format: 1
simulation: {step: 100 us, stop: 4.1 s}
record: {every: 1 ms}
models:
  second_order:
    parameters: {u: 0, zeta: 0.5, w: 20}
    equations: |
      y' = z
      z' = w*w*(u - y) - 2*zeta*w*z
      first = lag(u, 0.1)
      drifting = lag(u, 0.02) - 0.5*lag(u, 0.1) + 0.6*lag(u, 0.3) - 0.5*lag(u, 3)
      mixed = 0.05*y + lag(u, 0.01) - lag(u, 0.05)
components:
  grid: {type: source, bus: b}
  sys: {type: second_order}
events:
  - {at: 0.1 s, set: {sys.u: $size}}
"""


@pytest.fixture
def measure(gridwave, table, tmp_path):
    def run(vary, measures, status=0):
        (tmp_path / "s.yaml").write_text(f"{SYSTEM}vary: {vary}\nmeasures: {measures}\n")
        done = gridwave("sweep", "s.yaml", "-o", "out", "--restart", status=status)
        return done.stderr if status == 2 else table("out")

    return run


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def test_a_lag_rises_in_ln_9_time_constants(measure):
    rows = measure(
        "{size: [2, -0.5]}",
        """{rise: {rise_time: sys.first}, response: {response_time: sys.first},
            late: {response_time: sys.first, reaches: 95 %, from: 99.5 ms},
            over: {overshoot: sys.first}, damping: {damping_ratio: sys.first}}""",
    )
    assert column(rows, "rise") == pytest.approx(0.1 * math.log(9), abs=2e-5)
    assert column(rows, "response") == pytest.approx(0.1 * math.log(10), abs=2e-5)
    assert column(rows, "late") == pytest.approx(0.1 * math.log(20) + 0.0005, abs=2e-5)
    assert column(rows, "over") == pytest.approx(0, abs=1e-9)
    assert list(column(rows, "damping")) == [1, 1]


def test_a_second_order_system_has_its_overshoot_and_damping(measure):
    zeta = np.array([0.15, 0.3, 0.5, 0.7])
    rows = measure(
        f"{{size: [-3], sys.zeta: {zeta.tolist()}}}",
        "{over: {overshoot: sys.y}, damping: {damping_ratio: sys.y}, swing: {swing: sys.y}}",
    )
    overshoot = np.exp(-np.pi * zeta / np.sqrt(1 - zeta**2))
    assert column(rows, "over") == pytest.approx(overshoot, abs=1e-4)
    assert column(rows, "swing") == pytest.approx(3 * (1 + overshoot), abs=1e-3)
    assert column(rows, "damping") == pytest.approx(zeta, abs=1e-3)


def test_swings_that_last_or_grow_are_not_damped(measure):
    rows = measure(
        "{size: [1], sys.zeta: [0.02, 0, -0.02]}",
        """{damping: {damping_ratio: sys.y, at_least: 30 %},
            hidden: {damping_ratio: sys.mixed},
            peak: {response_time: sys.y, of: max, reaches: 0.5, to: 0.3 s}}""",
        status=1,
    )
    assert column(rows, "damping") == pytest.approx([0.02, 0, -0.02], abs=1e-3)
    assert column(rows, "hidden") == pytest.approx([0.02, 0, -0.02], abs=2e-3)
    assert float(rows[1]["peak"]) == pytest.approx(math.pi / 2 / 20, abs=1e-4)
    assert {row["status"] for row in rows} == {"failed"}


def test_humps_of_real_poles_are_no_oscillation(measure):
    (row,) = measure("{size: [1]}", "{damping: {damping_ratio: sys.drifting}}")
    assert float(row["damping"]) == 1


def test_a_signal_that_does_not_change_has_no_rise_time(measure):
    (row,) = measure("{size: [1]}", "{rise: {rise_time: b.v, at_most: 1 s}}", status=1)
    assert (row["rise"], row["message"]) == ("", "rise has no change to measure")


def test_a_limit_follows_its_curve(measure):
    rows = measure(
        "{size: [1], step: [0.2 s, 0.1 s]}",
        """{stepped: {margin: sys.first, above: [[$step, -1], [$step, 0.8]]},
            sloped: {margin: sys.first, below: [[0, 0], [0.2 s, 1]], at_least: -1},
            outside: {time_outside: sys.first, above: 0.9},
            back: {recovery_time: sys.first, above: [[0, 0], [0, 0.5]]}}""",
        status=1,
    )
    assert column(rows, "stepped") == pytest.approx(0.2 - np.exp([-2.01, -1.01]), abs=1e-5)
    assert [row["status"] for row in rows] == ["ok", "failed"]
    # 5t - (1 - exp(-10t)) is least where exp(-10t) is a half.
    assert column(rows, "sloped") == pytest.approx(math.log(2) / 2 - 0.5, abs=1e-4)
    assert column(rows, "outside") == pytest.approx(0.1 * math.log(10), abs=1e-3)
    assert column(rows, "back") == pytest.approx(0.1 * math.log(2), abs=1e-3)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("{margin: b.v, above: [[1, 0], [0.5, 1]]}", "earlier than the one before"),
        ("{margin: b.v, above: [0, 1]}", "a list of [time, level]"),
        ("{margin: b.v, above: [[0, 0], [1, 2]], below: 1}", "higher than 'below'"),
        ("{min: b.v, at_least: [[0, 1]]}", "{margin: SIGNAL"),
        ("{rise_time: b.v, reaches: 90}", "between 50 % and 100 %"),
    ],
)
def test_a_bad_measure_is_refused(measure, written, message):
    assert message in measure("{size: [1]}", f"{{m: {written}}}", status=2)


@pytest.fixture
def printed(gridwave, study):
    def run(event, value, *options, status=0):
        name = study(f"events: [{event}]\nvary: {{x: [{value}]}}")
        done = gridwave("sweep", name, "--print-case", 1, *options, status=status)
        return done.stdout + done.stderr

    return run


@pytest.mark.parametrize(
    ("written", "value", "seconds"),
    [
        ("0.1 s + $x", "50 ms", 0.15),
        ("0.1+$x", "6 cycles", 0.2),
        ("$x*2", "0.1", 0.2),
        ("1e-1 s+2*($x - 10 ms)/4", "0.11 s", 0.15),
        ("-$x + 0.25 s", "0.05", 0.2),
        ("$x ms", "120", 0.12),
        ("0.2 s * (1 - $x)", "25 %", 0.15),
        ("0.1 s * ($x / 500 kW)", "1 MW", 0.2),
    ],
)
def test_arithmetic_keeps_its_units(printed, written, value, seconds):
    assert f"at: {seconds}," in printed(f"{{at: {written}, open: load}}", value)


def test_cycles_in_arithmetic_are_those_of_the_base(printed):
    event = "{at: 0.1 s + $x, open: load}"
    assert "at: 0.2," in printed(event, "5 cycles", "--set", "base.frequency=50")


@pytest.mark.parametrize(
    ("written", "value", "message"),
    [
        ("0.1 s + $x", "1 MW", "MW cannot be converted to s"),
        ("0.1 s * $x", "1 s", "only one factor"),
        ("0.1 s / $x", "0", "not a finite number"),
        ("(0.1 + $x", "1", "a ')' is missing"),
        ("0.1 + $x +", "1", "expected a number"),
        ("0.1 + $x", "pcc", "expected a number at 'pcc)'"),
        ("$x + $y", "1", "'$y' is not under"),
        ("(" * 100 + "$x", "1", "nested too deeply"),
    ],
)
def test_bad_arithmetic_is_refused_at_its_line(printed, written, value, message):
    error = printed(f"{{at: {written}, open: load}}", value, status=2)
    assert "test.study.yaml:3:" in error
    assert message in error
