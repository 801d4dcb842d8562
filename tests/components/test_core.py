"""Saturating cores, against SciPy's solution of the same circuits in phase values."""

import json

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, solve_ivp

OMEGA = 120 * np.pi
CURRENT, KNEE, AIR = 0.0004, 1.14, 0.3
R, X = 0.01, 0.1
SHIFTS = np.radians([0, 120, 240])
CURRENTS = ["tr.ia", "tr.ib", "tr.ic"]
FLUXES = ["tr.flux_a", "tr.flux_b", "tr.flux_c"]

# Phase a closes at its voltage zero.
ENERGISED = """
    simulation: {stop: 0.1 s}
    components:
      grid: {type: source, bus: high, r: 0.01, x: 0.1, angle: -90}
      tr: {type: transformer, from: high, to: low, r: 0.004, x: 0.12, closed: false,
           core: {current: 0.0004, knee: 1.14, x_air: 0.3}}
    events: [{at: 0, close: tr}]
    record:
      signals: [tr.ia, tr.ib, tr.ic, tr.flux_a, tr.flux_b, tr.flux_c, high.va, high.v, low.va]
"""


def magnetising(flux):
    return CURRENT * flux + (1 / AIR - CURRENT) * (flux - np.clip(flux, -KNEE, KNEE))


def slopes(flux):
    return np.diag(np.where(np.abs(flux) > KNEE, 1 / AIR, CURRENT))


def integrate(times, start, drive, inductance, resistance):
    """Solves flux′ + inductance·i′ + resistance·i = drive, with time in radians."""

    def rates(angle, flux):
        left = np.eye(len(flux)) + inductance @ slopes(flux)
        return np.linalg.solve(left, drive(angle) - resistance @ magnetising(flux))

    angles = OMEGA * times
    return solve_ivp(rates, (0, angles[-1]), start, t_eval=angles, rtol=1e-7, atol=1e-9).y


def error(run, names, expected):
    worst = np.abs([run[name] for name in names] - expected).max() / np.abs(expected).max()
    print(f"{100 * worst:.3f} % of the peak")
    return worst


@pytest.fixture
def case(tmp_path):
    path = tmp_path / "core.yaml"
    path.write_text("format: 1\n" + ENERGISED.replace("\n    ", "\n"))
    return path


@pytest.mark.parametrize(("residual", "peak"), [(0, 2.102), (0.7, 3.777)])
def test_the_first_peak_of_inrush_is_that_of_scipy_and_ngspice(simulate, residual, peak):
    run = simulate(ENERGISED, f"tr.core.residual={residual}")
    assert run["tr.ia"].max() == pytest.approx(peak, rel=1e-3)


COMMON = np.full((3, 3), 1 / 3)
DIFFERENTIAL = np.eye(3) - COMMON
DELTA = (np.eye(3) - np.roll(np.eye(3), 1, axis=1)) / np.sqrt(3)
GRID, LEAKAGE = R + 1j * X, 0.004 + 0.12j


@pytest.mark.parametrize(
    ("group", "zero_impedance", "line_currents"),
    [
        ("YNyn0", GRID, np.eye(3)),
        ("YNy6", GRID, np.eye(3)),
        ("Dyn11", 0, DELTA.T),
        ("Dd0", 0, DELTA.T),
        ("Zy1", 1e5j, DELTA.T),
        ("ZNyn11", 1e5j, DELTA.T),
        ("ZNd0", LEAKAGE, DELTA.T),
        ("Yd1", LEAKAGE, DIFFERENTIAL),
        ("Yy0", 1e5j, DIFFERENTIAL),
        ("Yyn0", 1e5j, DIFFERENTIAL),
        # With like ratios of X to R, the grid and the delta share the zero sequence at all times.
        ("YNd5", GRID / 2, DIFFERENTIAL + COMMON / 2),
    ],
)
def test_inrush_follows_scipy_in_each_kind_of_winding(
    simulate, group, zero_impedance, line_currents
):
    same_as_the_grid = ["tr.r0=0.01", "tr.x0=0.1"] if group == "YNd5" else []
    run = simulate(ENERGISED, f"tr.group={group}", "tr.core.residual=0.5", *same_as_the_grid)
    windings = DELTA if group[0] in "DZ" else np.eye(3)
    impedance = GRID * DIFFERENTIAL + zero_impedance * COMMON
    flux = integrate(
        run.time,
        [0.5, -0.25, -0.25],
        lambda angle: windings @ np.sin(angle - SHIFTS),
        impedance.imag,
        impedance.real,
    )
    assert error(run, CURRENTS, line_currents @ magnetising(flux)) < 0.003


@pytest.mark.parametrize(
    ("group", "limb", "sign"),
    [("Zyn11", "a", 1), ("ZNyn1", "c", -1), ("ZNyn5", "a", -1), ("ZNyn7", "c", 1)],
)
def test_a_star_on_a_zigzags_limbs_shows_their_flux_with_its_third_harmonic(
    simulate, group, limb, sign
):
    run = simulate(ENERGISED, f"tr.group={group}", "simulation={stop: 30 ms, step: 10 us}")
    assert np.abs(sum(run[name] for name in FLUXES)).max() > 0.3
    seen = cumulative_trapezoid(run["low.va"], OMEGA * run.time, initial=0)
    assert seen == pytest.approx(sign * run[f"tr.flux_{limb}"], abs=0.02)


@pytest.mark.parametrize(("voltage", "hertz"), [(1, 50), (1.2, 60), (2, 60)])
def test_a_core_that_has_been_quiet_saturates_in_the_step_in_which_it_reaches_its_knee(
    simulate, voltage, hertz
):
    equations = f"v = if(t > 0.05, {voltage}, 1)\nf = if(t > 0.05, {hertz}, 60)"
    run = simulate(
        ENERGISED,
        "grid={type: source, bus: high}",
        "tr.closed=true",
        "events=[]",
        f"models={json.dumps({'late': {'equations': equations}})}",
        "order={type: late, sets: {grid.voltage: v, grid.frequency: f}}",
    )
    assert np.abs(run["tr.flux_b"]).max() > KNEE + 0.03
    for current, flux in zip(CURRENTS, FLUXES, strict=True):
        assert run[current] == pytest.approx(magnetising(run[flux]), abs=1e-6)


def test_the_residual_flux_can_be_a_list_of_the_three_windings(simulate):
    run = simulate(ENERGISED, "tr.core.residual=[0.6, 0, -0.5]", "simulation.stop=1 ms")
    assert [run[name][0] for name in FLUXES] == pytest.approx([0.6, 0, -0.5], abs=1e-12)


@pytest.mark.parametrize(("three", "two"), [("YNyn0d1", "YNd1"), ("Yyn0d1", "Yd1")])
def test_a_three_winding_transformer_has_the_inrush_of_its_two_windings_in_use(
    simulate, three, two
):
    expected = simulate(ENERGISED, f"tr.group={two}", "tr.r=0")
    run = simulate(
        ENERGISED,
        f"""tr={{type: three_winding_transformer, from: high, to: middle, tertiary: low,
                 x12: 0.08, x13: 0.12, x23: 0.1, group: {three}, closed: false,
                 core: {{current: 0.0004, knee: 1.14, x_air: 0.3}}}}""",
    )
    assert run["tr.ia"].max() > 1
    assert run["tr.ia"] == pytest.approx(expected["tr.ia"], abs=1e-5)


def test_a_second_transformer_saturates_in_sympathy(simulate):
    run = simulate(
        ENERGISED,
        "simulation.stop=0.3 s",
        "grid.r=0.03",
        "tr.core.residual=0.7",
        """old={type: transformer, from: high, to: other, x: 0.1,
                core: {current: 0.0004, knee: 1.14, x_air: 0.3}}""",
        "record={signals: [tr.ia, old.ia]}",
    )
    both = np.ones((2, 2))
    flux = integrate(run.time, [0.7, -1], lambda a: np.sin([a, a]), X * both, 0.03 * both)
    assert np.abs(run["old.ia"][run.time < 0.01]).max() < 0.001
    assert run["old.ia"].min() < -0.1
    assert error(run, ["tr.ia", "old.ia"], magnetising(flux)) < 0.002


@pytest.mark.parametrize("loss", [0, 0.001])
def test_the_voltage_jumps_at_the_knee_without_chatter(simulate, loss):
    run = simulate(ENERGISED, f"tr.core.loss={loss}")
    saturated = run["tr.flux_a"] > KNEE
    expected = (np.sin(OMEGA * run.time) - R * run["tr.ia"]) * np.where(saturated, 0.75, 1)
    gap = np.abs(run["high.va"] - expected)
    at_a_knee = np.diff(saturated, prepend=False)
    assert gap[~at_a_knee].max() < 3e-3
    assert np.all(np.abs(run["high.va"]) <= np.abs(np.sin(OMEGA * run.time)) + 0.03)


@pytest.mark.parametrize("group", ["YNyn0", "YNd1", "Dyn1", "Yy0", "Yyn0"])
def test_below_the_knee_the_start_is_flat_and_draws_the_no_load_power(simulate, group):
    run = simulate(
        ENERGISED,
        "tr.closed=true",
        "events=[]",
        f"tr.group={group}",
        "tr.rating=2",
        "tr.core={current: 1 %, loss: 4 kW}",
        "record={signals: [high.v, tr.p, tr.q]}",
    )
    assert np.ptp(run["high.v"]) < 1e-10
    assert run["tr.p"] == pytest.approx(0.002 * run["high.v"] ** 2, rel=1e-6)
    assert run["tr.q"] == pytest.approx(0.01 * run["high.v"] ** 2, rel=1e-4)


@pytest.mark.parametrize("breaker", ["tr", "switch"])
def test_opening_leaves_the_flux_of_the_current_zero_for_the_next_closing(simulate, breaker):
    run = simulate(
        ENERGISED,
        "simulation.stop=0.22 s",
        "grid.bus=station",
        "switch={type: breaker, from: station, to: high}",
        "tr.closed=true",
        "tr.core.loss=0.0003",
        f"events=[{{at: 5 ms, open: {breaker}}}, {{at: 0.2 s, close: {breaker}}}]",
    )
    # The current is zero where the flux is loss / |loss + j current| of its peak.
    left = np.array([run.at(name, 0.19) for name in FLUXES])
    assert np.abs(left) == pytest.approx(0.6, abs=2e-3)
    seen = cumulative_trapezoid(run["low.va"], OMEGA * run.time, initial=0) + run["tr.flux_a"][0]
    if breaker == "switch":  # its own breakers cut off `low` too
        assert seen == pytest.approx(run["tr.flux_a"], abs=0.02)
    after = run.time >= 0.2
    unit = np.eye(3)
    flux = integrate(run.time[after] - 0.2, left, lambda a: np.sin(a - SHIFTS), X * unit, R * unit)
    assert error({name: run[name][after] for name in CURRENTS}, CURRENTS, magnetising(flux)) < 0.01


@pytest.mark.parametrize("group", ["YNd1", "Dyn1", "Yd1"])
def test_behind_a_delta_the_fluxes_that_stay_add_up_to_zero(simulate, group):
    run = simulate(
        ENERGISED,
        "simulation.stop=0.3 s",
        f"tr.group={group}",
        "tr.closed=true",
        "tr.core.loss=0.0003",
        "events=[{at: 5 ms, open: tr}]",
    )
    early, late = (np.array([run.at(name, time) for name in FLUXES]) for time in (0.1, 0.3))
    assert late == pytest.approx(early, abs=1e-3)
    assert 0.3 < np.abs(late).max() < KNEE
    assert late.sum() == pytest.approx(0, abs=1e-3)


def test_the_general_solver_agrees_with_one_pole_open_and_a_fault(simulate):
    story = [
        "tr.group=YNd1",
        "tr.core.loss=0.001",
        "town={type: load, bus: low, p: 0.05}",
        """events=[{at: 0, close: {component: tr, phases: ab}},
                   {at: 30.01 ms, close: {component: tr, phases: c}},
                   {at: 50 ms, fault: {bus: high, phases: b, r: 0.05, duration: 20 ms}}]""",
    ]
    fast = simulate(ENERGISED, *story)
    general = simulate(ENERGISED, *story, "simulation.solver=general")
    assert fast["tr.flux_a"].max() > 1.5
    assert fast["tr.ia"] == pytest.approx(general["tr.ia"], abs=1e-6)


def test_a_steady_state_beyond_the_knee_is_never_taken_for_linear(gridwave, case):
    high = ["--set=tr.closed=true", "--set=events=[]", "--set=grid.voltage=1.2"]
    cause = "tr saturates in the steady state, with a flux of 1.2 pu beyond its knee of 1.14"
    assert cause in gridwave("flow", case, *high).stderr
    assert cause in gridwave("modes", case, *high, status=2).stderr
    assert "give 'simulation.run_up'" in gridwave("run", case, *high).stderr
    assert cause not in gridwave("run", case, *high, "--set=simulation.run_up=0.1").stderr


def test_modes_has_the_slow_decay_of_a_flux_offset(gridwave, case):
    live = ["--set=tr.closed=true", "--set=events=[]", "--set=tr.core.current=0.02"]
    found = json.loads(gridwave("modes", case, "--json", *live).stdout)["modes"]
    assert found[0]["real"] == pytest.approx(-OMEGA * R / (X + 50), rel=1e-4)


@pytest.mark.parametrize(
    ("overrides", "status", "message"),
    [
        (["tr.core.x_air=-0.3"], 2, "tr: its core's curve falls"),
        (["tr.core.current=5"], 2, "tr: its core's curve must flatten at the knee"),
        (["tr.core.residual=70"], 2, "tr: no core keeps a flux beyond its knee"),
        (["tr.group=Dy1", "tr.core={residual_b: 0.1, residual_c: 0.1}"], 2, "add up to zero"),
        (["tr.core=false"], 2, "tr: it has no 'flux_a' without a core"),
        (["tr.core.residual=0.5", "tr.closed=true", "events=[]"], 0, "has no effect"),
    ],
)
def test_a_core_that_cannot_be_says_why(gridwave, case, overrides, status, message):
    options = [f"--set={each}" for each in overrides]
    assert message in gridwave("run", case, *options, status=status).stderr
