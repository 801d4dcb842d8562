"""The power flow, modes and responses from Python."""

import json

import gridwave as gw
import numpy as np
import pytest

OMEGA = 2 * np.pi * 60


@pytest.fixture
def coil(divider):
    """1.25 pu of resistance in series with 0.5 pu of reactance."""
    return gw.Case(divider).override({"line.x": 0.5})


def test_the_flow_obeys_ohms_law(divider):
    flow = gw.flow(gw.Case(divider))
    assert flow.buses["mid"] == pytest.approx((0.8, 0, 60))
    assert flow.units["grid"].p_bus == pytest.approx(0.8)


def test_the_flow_is_the_commands(gridwave, case_file):
    expected = json.loads(gridwave("flow", case_file, "--json").stdout)
    flow = gw.flow(case_file)
    assert {name: bus._asdict() for name, bus in flow.buses.items()} == expected["buses"]
    unit = flow.units["inv"]._asdict()
    assert unit.pop("signals") | unit == expected["units"]["inv"]


def test_a_case_without_a_steady_state_is_a_solve_error(case_file):
    with pytest.raises(gw.SolveError) as raised:
        gw.flow(gw.load(case_file, {"inv.mode": "pq", "inv.p_ref": 50}))
    assert raised.value.result is None


def test_a_coil_decays_at_r_over_l_and_turns_with_the_frame(coil):
    found = gw.modes(coil)
    assert sorted(found.eigenvalues / OMEGA, key=np.imag) == pytest.approx([-2.5 - 1j, -2.5 + 1j])
    assert found.frequencies == pytest.approx(60)
    assert found.damping == pytest.approx(2.5 / np.hypot(2.5, 1))
    assert found.participation[0] == pytest.approx(dict.fromkeys(found.states, 0.5))
    assert found.stable


def test_modes_at_a_time_follow_the_events(coil):
    case = coil.override({"events": [{"at": 0.01, "set": {"line.r": 1}}]})
    assert gw.modes(case, at=0.01).eigenvalues.real == pytest.approx(-4 * OMEGA)
    with pytest.raises(gw.InputError, match="at"):
        gw.modes(case, at=np.nan)


def test_a_coils_root_locus_is_a_straight_line(coil):
    locus = gw.root_locus(coil, "line.r", np.array([0, 1, 2]))
    rates = {r: found.eigenvalues[0].real / OMEGA for r, found in locus.modes.items()}
    assert rates == pytest.approx({0: -2, 1: -4, 2: -6})
    assert (locus.limits, locus.without_equilibrium) == ([], [])
    with pytest.raises(gw.InputError, match="finite"):
        gw.root_locus(coil, "line.r", [0, np.nan, 1])


def test_a_stability_limit_parts_the_stable_values_from_the_unstable(case_file):
    case = gw.load(case_file)
    (limit,) = gw.root_locus(case, ["inv.eta1", "inv.eta2"], [1, 1000]).limits
    for share, stable in [(0.99, True), (1.01, False)]:
        values = dict.fromkeys(["inv.eta1", "inv.eta2"], share * limit.value)
        assert gw.modes(case.override(values)).stable == stable
    assert limit.stable_below


@pytest.mark.parametrize(("scan", "tolerance"), [(False, 1e-6), (True, 1e-3)])
def test_a_coil_passes_the_mean_of_its_two_sidebands(coil, scan, tolerance):
    hertz = np.array([10, 100])
    gains = gw.response(coil, hertz, inputs="grid.voltage", outputs=["grid.p"], scan=scan)
    upper, lower = (1 / (1.25 + 0.5j * (hertz / 60 + side)) for side in (1, -1))
    expected = (1 / (1.25 + 0.5j)).real + (upper + lower) / 2
    assert list(gains) == [("grid.voltage", "grid.p")]
    assert gains["grid.voltage", "grid.p"] == pytest.approx(expected, rel=tolerance)


def test_a_buses_admittance_is_that_of_its_load_and_its_line(coil):
    case = coil.override({"other": {"type": "load", "bus": "mid", "p": 3}})
    gains = gw.response(case, [5], admittance="mid", without="other")
    upper, lower = (1 / (0.25 + 0.5j * (5 / 60 + side)) for side in (1, -1))
    assert gains["mid.v_d", "mid.i_d"] == pytest.approx(1 + (upper + lower) / 2)
    assert gains["mid.v_d", "mid.i_q"] == pytest.approx((upper - lower) / 2j)


def test_ctrl_c_ends_a_long_root_locus(case_file, ctrl_c):
    with ctrl_c():
        gw.root_locus(case_file, "inv.mu", np.linspace(1, 2, 10**5))
