"""The unified inverter against the equations of Wang and Chen."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

OMEGA = 120 * np.pi
FILTER = 0.05 + 0.15j

ON_A_GRID = """
    simulation: {stop: 2 s}
    components:
      grid: {type: source, bus: pcc}
      inv: {type: unified_inverter, bus: pcc, p_ref: 0.5, q_ref: 0.25, v_ref: 1.075}
    record:
      every: 1 ms
      signals: [inv.*, inv.p_bus, inv.q_bus, inv.theta, inv.vm, inv.f_pll, pcc.v]
"""
SLIP = -0.2 * np.pi


def settings(**keys):
    return [f"inv.{key}={value}" for key, value in keys.items()]


def continuous_run(times, grid, epsilon, mu, eta1, eta2, phi, gamma=0):
    """P, Q, V and f by the rectangular equations, in the frame that turns at 60 Hz."""
    total = FILTER + grid

    def equations(time, state):
        v, i = state[0] + 1j * state[1], state[2] + 1j * state[3]
        source = 1 if time <= 0.3 else 0.95 * np.exp(1j * SLIP * (time - 0.3))
        current_rate = OMEGA * (v - source - total * i) / total.imag
        u = source + grid * i + grid.imag * current_rate / OMEGA
        error = (u * np.exp(-1j * state[4])).imag / abs(u)
        pll = 88.9 * error + state[5]
        w = ((0.5 - 0.25j) / np.conj(v) - i) * np.exp(1j * np.radians(phi)) / v
        growth = mu * (1.075**2 - abs(v) ** 2) + eta1 * w.real
        rate = v * (growth + 1j * ((1 - epsilon) * pll + eta2 * w.imag)) + gamma * (u - v)
        power = v * np.conj(i)
        return (
            [rate.real, rate.imag, current_rate.real, current_rate.imag, pll, 3948 * error],
            [power.real, power.imag, abs(v), 60 + (rate / v).imag / (2 * np.pi)],
        )

    solution = solve_ivp(
        lambda *at: equations(*at)[0],
        (0, times[-1]),
        [1, 0, 0, 0, 0, 0],
        method="DOP853",
        t_eval=times,
        rtol=1e-8,
        atol=1e-9,
    )
    return np.array([equations(*at)[1] for at in zip(times, solution.y.T, strict=True)]).T


@pytest.mark.parametrize(
    ("grid", "gains"),
    [
        (0j, {"epsilon": 0.3, "mu": 10, "eta1": 2, "eta2": 6, "phi": 90}),
        (0j, {"epsilon": 1, "mu": 3, "eta1": 4, "eta2": 4, "phi": 45}),
        (0.02 + 0.1j, {"epsilon": 0.7, "mu": 0, "eta1": 5, "eta2": 3, "phi": 70, "gamma": 5}),
        (0.05 + 0.5j, {"epsilon": 0, "mu": 0, "eta1": 10, "eta2": 10, "phi": 90}),
        (0.05 + 0.5j, {"epsilon": 0.5, "mu": 30, "eta1": 1, "eta2": 8, "phi": 80}),
    ],
)
def test_every_sample_agrees_with_the_continuous_equations(simulate, grid, gains):
    run = simulate(
        ON_A_GRID,
        "simulation={stop: 0.6 s, start: zero}",
        f"grid.r={grid.real}",
        f"grid.x={grid.imag}",
        "events=[{at: 0.3, set: {grid.voltage: 0.95, grid.frequency: 59.9}}]",
        *settings(initial="{v: 1}", **gains),
    )
    ours = np.array([run[f"inv.{name}"] for name in "pqvf"])
    error = np.abs(ours - continuous_run(run.time.round(9), grid, **gains)).max(axis=1)
    print("largest errors in P, Q, V and f:", error)
    assert error.max() < 1e-3


def test_presynchronisation_closes_the_gap_at_the_rate_gamma(simulate):
    run = simulate(
        ON_A_GRID,
        "simulation={stop: 0.1 s, start: zero}",
        *settings(closed="false", gamma=50, epsilon=0, mu=0, eta1=0, eta2=0),
        "inv.initial={v: 0.8, angle: 60}",
    )
    v = run["inv.vm"] * np.exp(1j * run["inv.theta"])
    gap = (0.8 * np.exp(1j * np.pi / 3) - 1) * np.exp(-50 * run.time)
    assert v == pytest.approx(1 + gap, abs=1e-4)


@pytest.fixture
def settled(simulate):
    """The values long after the grid has changed, which a start in that state must share."""

    def run(grid, *overrides):
        changes = ", ".join(f"grid.{key}: {value}" for key, value in grid.items())
        late = simulate(ON_A_GRID, f"events=[{{at: 0.1, set: {{{changes}}}}}]", *overrides)
        start = simulate(
            ON_A_GRID,
            "simulation.stop=1ms",
            *(f"grid.{key}={value}" for key, value in grid.items()),
            *overrides,
        )
        for name in ("inv.p", "inv.q", "inv.v"):
            assert start[name][0] == pytest.approx(late[name][-1], abs=1e-5)
        return {name.removeprefix("inv."): values[0] for name, values in start.items()}

    return run


@pytest.mark.parametrize("cutoff", ["null", "5 Hz"])
def test_the_outer_droops_move_the_references_of_the_pq_mode(settled, cutoff):
    end = settled(
        {"frequency": 59.9, "voltage": 0.98},
        *settings(mode="pq", outer_droop=f"{{p_f: 0.4, q_v: 2, f_cutoff: {cutoff}}}"),
    )
    assert end["p"] == pytest.approx(0.5 - 0.4 * SLIP, abs=1e-6)
    assert end["q"] == pytest.approx(0.25 + 2 * (1.075 - 0.98), abs=1e-6)


def pcc_error(end):
    return 0.5 + 0.25j - (end["p_bus"] + 1j * end["q_bus"])


def test_the_pq_mode_at_the_pcc_has_no_error(settled):
    end = settled({"voltage": 0.9}, *settings(mode="pq", reference_point="pcc"))
    assert pcc_error(end) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("compensated", [False, True])
def test_quasi_pv_leaks_sin_delta_of_its_droop_into_p_unless_compensated(settled, compensated):
    end = settled(
        {"voltage": 0.9},
        *settings(mode="pv", reference_point="pcc", phi_compensation=str(compensated).lower()),
    )
    size = -30 * end["v"] * 0.9 * (1.075**2 - end["v"] ** 2) / 10
    delta = 0 if compensated else end["theta"]
    assert abs(size * end["theta"]) > 0.01
    assert pcc_error(end) == pytest.approx(size * (np.sin(delta) + 1j * np.cos(delta)), abs=1e-6)


@pytest.mark.parametrize("compensated", [False, True])
def test_quasi_qf_leaks_sin_delta_of_its_droop_into_q_unless_compensated(settled, compensated):
    end = settled(
        {"frequency": 59.9},
        *settings(mode="qf", reference_point="pcc", phi_compensation=str(compensated).lower()),
    )
    size = end["v"] * SLIP / 10
    delta = 0 if compensated else end["theta"]
    assert abs(size * end["theta"]) > 0.004
    assert pcc_error(end) == pytest.approx(size * (np.cos(delta) - 1j * np.sin(delta)), abs=1e-6)


@pytest.mark.parametrize("impedance", [2 + 1j, -2 - 0.5j])
def test_impedance_mode_draws_the_current_of_its_impedance(settled, impedance):
    mode = f"{{r: {impedance.real}, x: {impedance.imag}}}"
    end = settled({"voltage": 0.9}, *settings(mode="pq", impedance_mode=mode))
    assert end["p_bus"] + 1j * end["q_bus"] == pytest.approx(0.81 / np.conj(impedance), abs=1e-6)


def test_the_outer_virtual_impedance_is_a_shunt_at_the_pcc(settled):
    end = settled(
        {"voltage": 0.9},
        *settings(mode="pq", reference_point="pcc", virtual_admittance="{g: 0.2, b: -0.1}"),
    )
    assert pcc_error(end) == pytest.approx(0.81 * np.conj(0.2 - 0.1j), abs=1e-6)


def test_the_inner_virtual_impedance_adds_to_the_filter(settled):
    end = settled(
        {"voltage": 0.9}, *settings(mode="constant_vf", mu=30, virtual_impedance="{r: 0.1, x: 0.2}")
    )
    current = (1.075 - 0.9) / (FILTER + 0.1 + 0.2j)
    assert end["p_bus"] + 1j * end["q_bus"] == pytest.approx(0.9 * np.conj(current), abs=1e-4)


def test_the_filtered_controller_obeys_the_swing_equation(simulate):
    epsilon, eta2, lag = 0.4, 5, 0.1
    run = simulate(
        ON_A_GRID,
        "events=[{at: 0.1, set: {inv.p_ref: 0.6}}]",
        *settings(v_ref=1, mu=30, eta1=0, epsilon=epsilon, eta2=eta2, p_cutoff=f"{1 / lag} rad/s"),
    )
    inertia, kd, kw = lag / eta2, (1 - epsilon) / eta2, epsilon / eta2

    def swing(_, state):
        delta, slip, current = state[0], state[1], state[2] + 1j * state[3]
        v = np.exp(1j * delta)
        rate = OMEGA * (v - 1 - FILTER * current) / FILTER.imag
        power = (v * np.conj(current)).real
        return [slip, (0.6 - power - kd * slip - kw * slip) / inertia, rate.real, rate.imag]

    delta = run["inv.theta"][0]
    current = (np.exp(1j * delta) - 1) / FILTER
    times = run.time[100:1000]
    start = [delta, 0, current.real, current.imag]
    expected = solve_ivp(swing, times[[0, -1]], start, t_eval=times, rtol=1e-8, atol=1e-10).y[1]
    assert expected.min() < -0.1 * expected.max(), "it swings"
    slip = 2 * np.pi * (run["inv.f"][100:1000] - 60)
    assert slip == pytest.approx(expected, abs=1e-3 * expected.max())


def test_the_fll_follows_a_step_of_frequency_as_a_second_order_lag(simulate):
    run = simulate(
        ON_A_GRID,
        "events=[{at: 0.1, set: {grid.frequency: 59.9}}]",
        *settings(mode="pq", pll="fll"),
    )
    time = np.maximum(run.time - 0.1, 0)
    decay = 88.9 / 2
    ringing = np.sqrt(3948 - decay**2)
    left = np.exp(-decay * time) * (
        np.cos(ringing * time) + decay / ringing * np.sin(ringing * time)
    )
    assert run["inv.f_pll"] == pytest.approx(59.9 + 0.1 * left, abs=1e-5)
    assert run["inv.p"][-1] == pytest.approx(0.5, abs=1e-6)


def test_an_ideal_pll_knows_the_grids_frequency_at_once(simulate):
    step = "events=[{at: 0.1, set: {grid.frequency: 59.9}}]"
    ideal = simulate(ON_A_GRID, step, *settings(mode="pq", pll="ideal"))
    real = simulate(ON_A_GRID, step, *settings(mode="pq"))
    assert ideal["inv.f_pll"][101:] == pytest.approx(59.9, abs=1e-9)
    assert np.ptp(ideal["inv.p"]) < np.ptp(real["inv.p"]) / 10
