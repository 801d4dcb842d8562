import numpy as np
import pytest
import yaml

ISLAND = """
    simulation: {stop: 2 s}
    components:
      inv: {type: gfm_inverter, bus: pcc, p_ref: 0.5, droop: 0.05}
      load: {type: load, bus: pcc, p: 0.5}
      more: {type: load, bus: pcc, p: 0.2, closed: false}
    events: [{at: 0.1 s, close: more}]
    record: {every: 1 ms, signals: [inv.*]}
"""

FOLLOWING = """
    components:
      grid: {type: source, bus: pcc}
      inv: {type: gfl_inverter, bus: pcc, p_ref: 0.5, q_ref: 0.1}
    record: {every: 1 ms, signals: [inv.*, inv.p_bus, inv.q_bus]}
"""


def test_a_gfm_settles_on_its_droops(simulate):
    run = simulate(ISLAND, "inv.q_droop=0.1", "more.q=0.2")
    assert run["inv.f"][-1] == pytest.approx(60 * (1 + 0.05 * (0.5 - run["inv.p"][-1])), abs=1e-6)
    assert run["inv.v"][-1] == pytest.approx(1 - 0.1 * run["inv.q"][-1], abs=1e-6)
    assert run["inv.q"][-1] > 0.2


def test_virtual_inertia_slows_the_frequency_by_two_h_times_the_droop(simulate):
    run = simulate(ISLAND, "inv.inertia=2")
    final = 60 * (1 + 0.05 * (0.5 - run["inv.p"][-1]))
    lag = np.exp(-np.maximum(run.time - 0.1, 0) / (2 * 2 * 0.05))
    expected = final + (run["inv.f"][0] - final) * lag
    assert run["inv.f"] == pytest.approx(expected, abs=0.01 * abs(run["inv.f"][0] - final))


def test_damping_against_the_pll_calms_the_swing_and_adds_no_droop(simulate):
    def swing(damping):
        return simulate(
            FOLLOWING,
            "simulation.stop=3",
            f"inv={{type: gfm_inverter, bus: pcc, inertia: 2, droop: 0.05, damping: {damping}}}",
            "inv.virtual_impedance.x=0.2",
            "events=[{at: 0.1, set: {grid.frequency: 59.9}}]",
        )["inv.p"]

    plain, damped = swing(0), swing(100)
    assert damped[-1] == pytest.approx(0.1 / 60 / 0.05, abs=1e-6)
    assert np.ptp(damped[600:]) < np.ptp(plain[600:]) / 10


def test_a_gfl_follows_a_step_at_the_rate_of_its_power_loop(simulate):
    run = simulate(FOLLOWING, "events=[{at: 0.1, set: {inv.p_ref: 0.6}}]")
    expected = 0.6 - 0.1 * np.exp(-20 * np.maximum(run.time - 0.1, 0))
    assert run["inv.p"] == pytest.approx(expected, abs=1e-3)
    assert run["inv.q"] == pytest.approx(0.1, abs=1e-4)


@pytest.mark.parametrize("filter", ["{}", "{b: 0.05, r_grid: 0.01, x_grid: 0.05}"])
def test_a_gfl_holds_its_power_at_its_bus_whatever_the_grid_does(simulate, filter):
    run = simulate(
        FOLLOWING,
        f"inv.filter={filter}",
        "events=[{at: 0.1, set: {grid.frequency: 59.5, grid.voltage: 0.9}}]",
    )
    end = [run[f"inv.{name}"][-1] for name in ("p_bus", "q_bus", "f")]
    assert end == pytest.approx([0.5, 0.1, 59.5], abs=1e-5)


def test_a_gfl_closes_onto_the_grid_with_no_inrush(simulate):
    run = simulate(FOLLOWING, "inv.closed=false", "events=[{at: 0.1, close: inv}]")
    assert run["inv.i"].max() < 0.52
    assert run["inv.p"][-1] == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize("charging", [3e-3, 1e-3, 3e-4])
@pytest.mark.parametrize("power", [-1, 1])
def test_a_gfl_does_not_feed_a_resonance_near_half_the_sampling_rate(simulate, charging, power):
    run = simulate(
        FOLLOWING,
        "grid={type: source, bus: pcc, r: 0.002, x: 0.03}",
        f"cable={{type: shunt, bus: pcc, b: {charging}}}",
        f"inv.p_ref={power}",
        "events=[{at: 0.01, set: {grid.voltage: 1.001}}]",
    )
    assert run["inv.p"][-100:] == pytest.approx(power, abs=1e-6)


@pytest.fixture
def resolved(gridwave, tmp_path):
    def keys(kind, stated=""):
        case = f"format: 1\ncomponents:\n  inv: {{type: {kind}, bus: a, {stated}}}\n"
        (tmp_path / "case.yaml").write_text(case)
        return yaml.safe_load(gridwave("check", "case.yaml", "--resolved").stdout)["components"][
            "inv"
        ]

    return keys


@pytest.mark.parametrize("kind", ["gfm_inverter", "gfl_inverter"])
@pytest.mark.parametrize(
    ("group", "key"), [("current_loop", "kp"), ("filter", "x"), ("filter", "b")]
)
def test_one_key_of_a_group_leaves_the_others_at_their_defaults(resolved, kind, group, key):
    expected = resolved(kind)
    expected[group][key] = 0.125
    assert resolved(kind, f"{group}: {{{key}: 0.125}}") == expected


def test_a_gfm_filter_with_its_inductor_and_capacitor_stated_is_an_lc_filter(resolved):
    filter = resolved("gfm_inverter", "filter: {x: 0.1, b: 0.05}")["filter"]
    assert filter["r_grid"] == filter["x_grid"] == 0
