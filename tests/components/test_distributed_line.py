"""Travelling-wave lines, against the telegrapher's equations."""

import json

import numpy as np
import pytest

OMEGA = 120 * np.pi
# About 300 km at 345 kV. Each is r, x, b.
POSITIVE, ZERO = (0.008, 0.09, 1.6), (0.06, 0.27, 1.1)
GRID = 0.002 + 0.04j

OPEN_ENDED = """
    simulation: {stop: 50 ms, step: 10 us}
    components:
      grid: {type: source, bus: near, r: 0.002, x: 0.04}
      long: {type: line, model: distributed, from: near, to: end,
             r: 0.008, x: 0.09, b: 1.6, r0: 0.06, x0: 0.27, b0: 1.1}
    record: {signals: [end.v, end.va, end.vb, end.vc, long.ia]}
"""


def seen_from_the_grid(mode, s):
    """The open end's voltage and the line's current, for a unit voltage of the source."""
    r, x, b = mode
    z, y = r + x * s / OMEGA, b * s / OMEGA
    angle = np.sqrt(z) * np.sqrt(y)
    current = np.sinh(angle) * angle / z
    emf = np.cosh(angle) + (GRID.real + GRID.imag * s / OMEGA) * current
    return 1 / emf, current / emf


def inverse_laplace(transform, times, count=2**16):
    """By an FFT along a line in the right half-plane, with Lanczos's window."""
    period = 4 * times.max()
    damping = 10 / period
    k = np.arange(count // 2 + 1)
    spectrum = transform(damping + 2j * np.pi * k / period) * np.sinc(k / k[-1])
    grid = np.arange(count) * period / count
    values = np.fft.irfft(spectrum) * count / period * np.exp(damping * grid)
    return np.interp(times, grid, values, left=0)


def rms_error(values, expected):
    return np.sqrt(np.mean((values - expected) ** 2) / np.mean(expected**2))


@pytest.fixture
def case(tmp_path):
    path = tmp_path / "line.yaml"
    path.write_text("format: 1\n" + OPEN_ENDED.replace("\n    ", "\n"))
    return path


def test_the_power_flow_has_the_exact_ferranti_rise(gridwave, case):
    buses = json.loads(gridwave("flow", case, "--json").stdout)["buses"]
    expected, _ = seen_from_the_grid(POSITIVE, 1j * OMEGA)
    assert buses["end"]["v"] == pytest.approx(abs(expected), rel=1e-9)
    assert buses["end"]["angle"] == pytest.approx(np.degrees(np.angle(expected)), abs=1e-7)


@pytest.mark.parametrize("hertz", [60, 57])
@pytest.mark.parametrize("step", ["10 us", "50 us", "170 us"])
def test_a_steady_start_is_flat_at_the_ferranti_rise(simulate, step, hertz):
    run = simulate(OPEN_ENDED, f"simulation.step={step}", f"grid.frequency={hertz}")
    expected, _ = seen_from_the_grid(POSITIVE, 2j * np.pi * hertz)
    assert np.ptp(run["end.v"]) < 1e-10
    assert run["end.v"][0] == pytest.approx(abs(expected), rel=1e-4)


@pytest.mark.parametrize("start", [0, 1.2345e-3])
def test_energising_three_poles_follows_the_telegraphers_equations(simulate, start):
    closing = ["long.closed=false", f"events=[{{at: {start}, close: long}}]"]
    run = simulate(OPEN_ENDED, *closing if start else ["simulation.start=zero"])
    phase = OMEGA * start

    def emf(s):
        return (s * np.cos(phase) - OMEGA * np.sin(phase)) / (s**2 + OMEGA**2)

    for part, name in enumerate(["end.va", "long.ia"]):
        expected = inverse_laplace(
            lambda s, part=part: emf(s) * seen_from_the_grid(POSITIVE, s)[part], run.time - start
        )
        error = rms_error(run[name], expected)
        print(f"{name}: {100 * error:.2f} % RMS")
        assert error < 0.02


def test_energising_one_pole_sends_a_slower_wave_through_the_ground(simulate):
    run = simulate(
        OPEN_ENDED,
        "switch={type: breaker, from: station, to: near, closed: false}",
        "grid.bus=station",
        "events=[{at: 0, close: {component: switch, phases: a}}]",
    )

    def far_end(s, weight):
        """The same current flows in the three sequences."""
        (v1, i1), (v0, i0) = (seen_from_the_grid(mode, s) for mode in (POSITIVE, ZERO))
        current = s / (s**2 + OMEGA**2) / (2 / i1 + 1 / i0)
        return current * (weight * v1 / i1 + v0 / i0)

    for name, weight in {"end.va": 2, "end.vb": -1}.items():
        expected = inverse_laplace(lambda s, weight=weight: far_end(s, weight), run.time)
        error = rms_error(run[name], expected)
        print(f"{name}: {100 * error:.2f} % RMS")
        assert error < 0.02


def test_a_front_arrives_on_time_wherever_the_closing_falls_in_a_step(simulate):
    travel = np.sqrt(0.09 * 1.6) / OMEGA
    for at in (0, 13e-6, 41e-6):
        run = simulate(
            OPEN_ENDED,
            "simulation={stop: 2 ms, step: 50 us}",
            "grid={type: source, bus: near}",
            "long.r=0",
            "long.closed=false",
            f"events=[{{at: {at}, close: long}}]",
        )
        doubled = 2 * (np.sin(OMEGA * (2e-3 - travel)) - np.sin(OMEGA * at)) / OMEGA
        assert np.trapezoid(run["end.va"], run.time) == pytest.approx(doubled, abs=1e-6)


def test_reclosing_onto_a_trapped_charge_triples_the_voltage(simulate):
    run = simulate(
        OPEN_ENDED,
        "simulation.stop=95 ms",
        "grid={type: source, bus: station}",
        "switch={type: breaker, from: station, to: near}",
        "long={type: line, model: distributed, from: near, to: end, r: 1e-5, x: 0.01, b: 0.15}",
        "events=[{at: 15 ms, open: switch}, {at: 5.5 cycles, close: switch}]",
    )
    held = run["end.va"][(run.time > 0.03) & (run.time < 0.09)]
    assert held == pytest.approx(1, abs=2e-3)
    assert run["end.va"].min() == pytest.approx(-3, abs=0.01)


def test_the_general_solver_agrees_through_a_fault_and_single_pole_reclosing(simulate):
    story = [
        "simulation={stop: 0.12 s, step: 50 us}",
        "town={type: load, bus: end, p: 2, q: 0.5}",
        """events=[{at: 10.01 ms, fault: {bus: end, phases: a, r: 0.05, duration: 20 ms}},
                   {at: 20 ms, open: {component: long, phases: a}},
                   {at: 70 ms, close: {component: long, phases: a}}]""",
    ]
    fast = simulate(OPEN_ENDED, *story)
    general = simulate(OPEN_ENDED, *story, "simulation.solver=general")
    assert np.ptp(fast["end.v"]) > 0.3
    assert fast["end.va"] == pytest.approx(general["end.va"], abs=1e-7)


def test_modes_has_the_quarter_wave_resonance(eigenvalues, case):
    found = eigenvalues(case, "--set=grid={type: source, bus: near}")
    r, x, b = POSITIVE
    # The frame turns at the base frequency.
    expected = -r * OMEGA / (2 * x) + 1j * OMEGA * (np.pi / 2 / np.sqrt(x * b) - 1)
    assert np.abs(found - expected).min() < 2e-3 * abs(expected)


def test_modes_names_its_ladder(gridwave, case):
    assert "long: in the linear model, a ladder of π sections" in gridwave("modes", case).stderr
    assert "ladder" not in gridwave("modes", case, "--set=long.model=pi").stderr


def test_a_travel_time_under_one_step_is_a_pi_section_with_a_warning(simulate, gridwave, case):
    short = ["long={type: line, from: near, to: end, x: 0.002, b: 0.003}", "simulation.start=zero"]
    lumped = simulate(OPEN_ENDED, *short)
    short.append("long.model=distributed")
    assert simulate(OPEN_ENDED, *short)["end.va"] == pytest.approx(lumped["end.va"], abs=1e-12)
    text = gridwave("check", case, *(f"--set={each}" for each in short)).stderr
    assert "long: its travel time of 6.5 us is under one step" in text
    assert "use a step of 6.46 us or less" in text


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("long.x0=-0.1", "long: no wave travels on a line whose 'x0' is negative; use 'model: pi'"),
        ("events=[{at: 0.01, set: {long.x: 0.1}}]", "long: its values cannot change while waves"),
        ("long.b=1e9", "long: its waves travel for over a million steps"),
    ],
)
def test_what_no_wave_can_do_is_refused(gridwave, case, override, message):
    assert message in gridwave("run", case, f"--set={override}", status=2).stderr
