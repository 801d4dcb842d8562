"""The power flow, modes, responses and sweeps from Python."""

import json

import gridwave as gw
import pytest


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
