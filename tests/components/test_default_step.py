"""At the default step, inverters agree with a fine step, whatever resonates beside them."""

import numpy as np
import pytest
import yaml

PLANT = """
    simulation: {{stop: 0.5 s}}
    components:
      grid: {{type: source, bus: s}}
      tie: {{type: line, from: s, to: pcc, r: {r:.4g}, x: {x:.4g}, b: {b:.4g}}}
      inv: {{bus: pcc, dispatch: {{p: {p:.3g}, q: 0}}, {unit}}}
    events:
      - {{at: 0.05 s, set: {{grid.voltage: {sag:.3g}}}, over: 1 ms}}
      - {{at: 0.15 s, set: {{grid.voltage: 1}}, over: 1 ms}}
    record: {{every: 50 us, signals: [pcc.v, inv.i, inv.p_bus]}}
"""
SAMPLES_IN_A_MILLISECOND = 20


def draw_plant(seed):
    random = np.random.default_rng(seed)

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    kind = ("gfl", "unified", "gfm")[seed % 3]
    keys = [f"type: {kind}_inverter"]
    if random.random() < 0.6:
        keys.append(f"bridge: {{dc_voltage: {random.uniform(17, 22):.3g} kV}}")
    if random.random() < 0.6:
        keys.append(f"i_max: {random.uniform(1.1, 1.5):.3g}")
        if kind == "unified":
            threshold = random.uniform(0.75, 0.95)
            keys.append(f"current_limit: {{type: impedance, threshold: {threshold:.3g}}}")
    if kind != "gfm":
        keys.append(f"filter: {{x: {between(0.06, 0.2):.3g}}}")
    if kind == "gfl":
        keys.append(f"current_loop: {{kp: {between(0.4, 1.5):.3g}}}")
    elif random.random() < 0.6:
        r, x = between(0.02, 0.3), between(0.01, 0.1)
        keys.append(f"virtual_impedance: {{r: {r:.3g}, x: {x:.3g}}}")
    x = between(0.05, 0.3)
    return PLANT.format(
        r=x / between(3, 20),
        x=x,
        b=between(1e-4, 0.05),
        p=random.uniform(0.2, 0.8),
        sag=random.uniform(0.6, 0.97),
        unit=", ".join(keys),
    )


def error_of_default_step(simulate, case):
    """The largest error of any mean over a millisecond, or of any sample once all has settled."""
    coarse, fine = simulate(case), simulate(case, "simulation.step=5us")
    worst = 0
    for name in coarse:
        gap = (coarse[name] - fine[name])[1:]
        means = gap.reshape(-1, SAMPLES_IN_A_MILLISECOND).mean(axis=1)
        worst = max(worst, np.abs(means).max(), np.abs(gap[-1000:]).max())
    return worst, any("step" in text for _, text in coarse.events)


def test_no_random_plant_is_silently_wrong_and_few_need_a_shorter_step(simulate):
    outcomes = {seed: error_of_default_step(simulate, draw_plant(seed)) for seed in range(100)}
    wrong = {seed: outcome for seed, outcome in outcomes.items() if outcome[0] > 0.03}
    assert all(warned for _, warned in wrong.values()), wrong
    assert len(wrong) <= 2, wrong


def with_users_follower(plant, root):
    """The same plant, with the shipped equations on a converter in place of `gfl_inverter`."""
    case = yaml.safe_load(plant)
    shipped = yaml.safe_load((root / "cases/controllers/grid-following.yaml").read_bytes())
    inverter = case["components"]["inv"]
    kp = inverter.pop("current_loop", {"kp": 1.2})["kp"]
    x = inverter.get("filter", {"x": 0.15})["x"]
    keys = {"kp": kp, "x": x, "i_max": inverter.pop("i_max", 10)}
    inverter |= {"type": "converter", "current_gain": kp}
    case["components"]["control"] = shipped["components"]["control"] | keys
    return yaml.safe_dump(case | {"models": shipped["models"]})


def test_a_users_current_loop_is_stable_on_the_same_plants(simulate, root):
    resonant = [
        PLANT.format(r=0.01, x=0.1, b=1e-3, p=0.8, sag=0.99, unit=unit)
        for unit in ("i_max: 1.2", "bridge: {dc_voltage: 20 kV}")
    ]
    for plant in [*map(draw_plant, range(0, 100, 3)), *resonant]:
        case = with_users_follower(plant, root)
        assert error_of_default_step(simulate, case)[0] < 0.03, case
        power = simulate(case)["inv.p_bus"]
        assert power[-1000:] == pytest.approx(power[0], abs=1e-3), case


@pytest.mark.parametrize(
    ("unit", "b"),
    [
        ("type: gfl_inverter, bridge: {dc_voltage: 20 kV}", 1e-3),
        ("type: gfl_inverter, bridge: {dc_voltage: 20 kV}, i_max: 1.2", 1e-3),
        ("type: unified_inverter, virtual_impedance: {r: 0.2}", 3e-4),
    ],
)
def test_feedback_does_not_feed_a_resonance_near_half_the_sampling_rate(simulate, unit, b):
    case = PLANT.format(r=0.01, x=0.1, b=b, p=0.8, sag=0.99, unit=unit)
    assert error_of_default_step(simulate, case)[0] < 2e-3


@pytest.mark.parametrize(
    "changes", [["inv.current_limit.threshold=0.95"], ["inv.filter.x=0.04"]], ids=str
)
def test_a_steep_limiter_does_not_chatter(simulate, changes):
    case = """
        simulation: {stop: 0.12 s}
        components:
          grid: {type: source, bus: pcc, r: 0.02, x: 0.2}
          inv: {type: unified_inverter, bus: pcc, dispatch: {p: 0.8, q: 0}, i_max: 1.2,
                current_limit: impedance}
        events: [{at: 0.02 s, fault: {bus: pcc, r: 0.001}}]
        record: {every: 50 us, signals: [inv.v, inv.p, inv.i]}
    """
    coarse, fine = simulate(case, *changes), simulate(case, *changes, "simulation.step=5us")
    late = coarse.time > 0.03
    for name in coarse:
        assert coarse[name][late] == pytest.approx(fine[name][late], abs=0.005)
