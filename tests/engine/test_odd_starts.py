"""Steady starts from odd but legal mixes of units, dispatches and open breakers."""

import numpy as np
import pytest


@pytest.mark.parametrize(
    "waiting",
    [
        "type: gfl_inverter, p_ref: 0.2",
        "type: gfl_inverter, dispatch: {p: 0.2, v: 1}",
        "type: unified_inverter, p_ref: 0.2",
        "type: unified_inverter, gamma: 1000",
        "type: gfm_inverter, p_ref: 0.2",
    ],
)
def test_a_unit_can_wait_behind_its_breaker_at_a_dead_bus(simulate, waiting):
    run = simulate(f"""
        simulation: {{stop: 50 ms}}
        components:
          far: {{type: gfm_inverter, bus: live, p_ref: 0.3}}
          town: {{type: load, bus: live, dispatch: {{p: 0.5}}}}
          load: {{type: load, bus: dead, dispatch: {{p: 0.3}}}}
          unit: {{{waiting}, bus: dead, closed: false}}
        record: {{signals: [dead.v, unit.v, unit.f, town.p]}}
        """)
    assert (run["dead.v"] == 0).all()
    assert run["town.p"] == pytest.approx(0.5, abs=1e-4)
    assert np.ptp(run["unit.v"]) + np.ptp(run["unit.f"]) < 1e-8


@pytest.mark.parametrize(
    "first", ["type: source, angle: 30", "type: gfm_inverter, dispatch: {v: 1, angle: 30}"]
)
def test_two_angles_for_one_bus_are_refused_by_name(gridwave, tmp_path, first):
    (tmp_path / "two.yaml").write_text(f"""
        format: 1
        components:
          one: {{{first}, bus: a}}
          two: {{type: gfm_inverter, bus: a, dispatch: {{v: 1, angle: 0}}}}
          load: {{type: load, bus: a, p: 0.5}}
        """)
    message = gridwave("flow", "two.yaml", status=3).stderr
    assert "two: no steady state: it regulates its bus to 0°, and 'one' to 30°" in message
    gridwave("flow", "two.yaml", "--set=two.dispatch.angle=390")
