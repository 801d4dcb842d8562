"""Loads with shares of constant power and current follow their law, and stay passive."""

import json

import numpy as np
import pytest

STIFF = """
    simulation: {stop: 0.4 s}
    components:
      grid: {type: source, bus: b}
      load: {type: load, bus: b, p: 0.8, q: 0.3, shares: {power: 0.5, current: 0.3}}
    record: {every: 1 ms, signals: [load.p, load.q, b.v]}
"""
WEAK = """
    simulation: {stop: 1 s}
    components:
      grid: {type: source, bus: a, voltage: 1.05, r: 0.005, x: 0.05}
      tie: {type: line, from: a, to: b, r: 0.02, x: 0.2}
      load: {type: load, bus: b, dispatch: {p: 0.8, q: 0.2}, shares: {power: 1}}
    record: {signals: [load.p, load.q, b.v]}
"""
KINDS = [
    "load.dispatch.q=0.2",
    "load.dispatch.q=0",
    "load.dispatch.q=-0.3",
    "load.circuit=parallel",
    "load.connection=delta",
    "tie.b=0.02",
]


def drawn(run):
    return run["load.p"] + 1j * run["load.q"]


@pytest.mark.parametrize("voltage", [1.15, 0.9, 0.72, 0.5, 0.1])
@pytest.mark.parametrize("exponent", [2, 3.5])
def test_the_power_follows_the_shares_and_is_an_impedances_at_low_voltage(
    simulate, voltage, exponent
):
    step = f"events=[{{at: 0.05, set: {{grid.voltage: {voltage}}}}}]"
    run = simulate(STIFF, step, f"load.shares.exponent={exponent}")
    knee = max(voltage, 0.7)
    law = (0.5 + 0.3 * knee + 0.2 * knee**exponent) * (voltage / knee) ** 2
    assert drawn(run)[:50] == pytest.approx(0.8 + 0.3j, rel=1e-4)
    assert drawn(run)[-1] == pytest.approx((0.8 + 0.3j) * law, rel=1e-4)


@pytest.mark.parametrize(("key", "factor"), [("null", 1), ("1.5", 0.975)])
def test_constant_power_changes_with_frequency_only_as_it_is_told(simulate, key, factor):
    shares = f"load.shares={{power: 1, frequency: {key}}}"
    for change in ("grid.frequency=59", "events=[{at: 0.01, set: {grid.frequency: 59}}]"):
        run = simulate(STIFF, shares, change)
        assert drawn(run)[-1] == pytest.approx((0.8 + 0.3j) * factor, rel=3e-4)


def test_shares_of_zero_give_the_impedances_waveforms(simulate):
    fault = "events=[{at: 0.02, fault: {bus: b, phases: a, r: 0.05, duration: 0.05}}]"
    plain = simulate(WEAK, fault, "simulation.stop=0.2", "load.shares=null")
    shared = simulate(WEAK, fault, "simulation.stop=0.2", "load.shares.power=0")
    assert drawn(shared) == pytest.approx(drawn(plain), abs=1e-7)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("phases", ["abc", "a"])
def test_on_a_weak_grid_it_starts_flat_and_returns_after_a_fault(simulate, kind, phases):
    run = simulate(
        WEAK, kind, f"events=[{{at: 0.1, fault: {{bus: b, phases: {phases}, duration: 0.1}}}}]"
    )
    assert np.ptp(run["b.v"][:2000]) < 1e-9
    assert run["load.p"][0] == pytest.approx(0.8, abs=1e-4)
    last = run["load.p"][-1000:]
    assert last.mean() == pytest.approx(0.8, abs=1e-3)
    # Only a parallel inductor's offset is left, which decays as it does without shares.
    assert np.ptp(last) < (0.1 if "parallel" in kind else 1e-4)


@pytest.mark.parametrize("kind", KINDS[:2] + KINDS[4:])
@pytest.mark.parametrize("step", ["20us", "200us"])
def test_it_never_feeds_a_dead_bus(simulate, kind, step):
    run = simulate(
        WEAK,
        kind,
        "events=[{at: 0.05, open: grid}]",
        f"simulation.step={step}",
        "simulation.stop=0.2",
    )
    assert run["b.v"][run.time > 0.1].max() < 1e-6
    energy = np.cumsum(run["load.p"])
    assert (np.maximum.accumulate(energy) - energy).max() * run.time[1] < 0.2 / 377


@pytest.mark.parametrize("voltage", [0.8, 1.2])
@pytest.mark.parametrize(("p", "q"), [(0.5, 0), (0, 0.4), (0.3, -0.3), (0.052, -0.3)])
@pytest.mark.parametrize(("x", "b"), [(0.0315, 0.00028), (0.0061, 0.0028), (0.03, 0.03)])
def test_it_excites_no_resonance_near_the_sampling_rate(simulate, voltage, p, q, x, b):
    run = simulate(f"""
        simulation: {{step: 100 us, stop: 1 s}}
        components:
          grid: {{type: source, bus: b, voltage: {voltage}, r: {x / 30}, x: {x}}}
          bank: {{type: shunt, bus: b, b: {b}}}
          load: {{type: load, bus: b, p: {p}, q: {q}, shares: {{power: 1}}}}
        events: [{{at: 0.01, set: {{grid.angle: 3}}}}]
        record: {{signals: [b.v]}}
    """)
    assert np.ptp(run["b.v"][-2000:]) < np.ptp(run["b.v"][:2000])


def test_closed_onto_a_live_bus_it_draws_its_power_at_once(simulate):
    run = simulate(STIFF, "load.closed=false", "events=[{at: 0.1, close: load}]")
    assert not drawn(run)[:101].any()
    assert drawn(run)[110:] == pytest.approx(0.8 + 0.3j, rel=3e-3)


def test_flow_meets_its_dispatch_and_modes_finds_the_rate_of_a_run(simulate, gridwave, eigenvalues):
    run = simulate(WEAK, "load.shares.lag=0.1", "events=[{at: 0, set: {grid.voltage: 1.049}}]")
    flow = json.loads(gridwave("flow", "case.yaml", "--json").stdout)
    current = abs(0.8 + 0.2j) / flow["buses"]["b"]["v"]
    assert flow["units"]["grid"]["p"] == pytest.approx(0.8 + 0.02 * current**2, abs=1e-8)
    slowest = eigenvalues("case.yaml", "--set=load.shares.lag=0.1")[-1]
    gap = [run.at("load.p", time) - 0.8 for time in (0.2, 0.3, 0.4)]
    assert np.log((gap[2] - gap[1]) / (gap[1] - gap[0])) / 0.1 == pytest.approx(slowest, rel=0.01)


def test_halving_the_step_quarters_its_error(simulate):
    fault = "events=[{at: 0.01, fault: {bus: b, phases: bc, r: 0.2}}]"
    runs = [
        simulate(
            WEAK, fault, "simulation.stop=0.06", "record.every=1ms", f"simulation.step={step}us"
        )
        for step in (100, 50, 25)
    ]
    coarse, fine = (np.abs(a["load.p"] - b["load.p"])[15:].max() for a, b in (runs[:2], runs[1:]))
    assert coarse / fine == pytest.approx(4, rel=0.2)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("load.shares.current=0.6", "add up to more than 1"),
        ("load.shares.power=-0.1", "out of range"),
        ("load.qc=0.1", "parts of 'p' and 'q'"),
        ("load.q=-11", "put the rest of its capacitor in a shunt"),
    ],
)
def test_impossible_shares_are_refused(gridwave, simulate, change, words):
    simulate(STIFF, "simulation.stop=1ms")
    assert words in gridwave("check", "case.yaml", "--set", change, status=2).stderr


@pytest.mark.parametrize(
    ("voltage", "share"), [(0.6, 0.6**2 / 0.7**2), (1.24, 1.24**2 / (3 * 0.7**2))]
)
def test_a_load_outside_its_range_says_so(gridwave, simulate, voltage, share):
    simulate(STIFF, "simulation.stop=1ms")
    case = ["case.yaml", "--set=load.shares={power: 1}", "--set=simulation.stop=1"]
    words = f"at {voltage} pu it is an impedance, and draws {100 * share:.0f} %"
    assert words in gridwave("flow", *case, f"--set=grid.voltage={voltage}").stderr
    step = f"{{at: 0.1, set: {{grid.voltage: {voltage}}}}}"
    assert words in gridwave("run", *case, f"--set=events=[{step}]").stderr
    brief = f"--set=events=[{step}, {{at: 0.5, set: {{grid.voltage: 1}}}}]"
    assert not gridwave("run", *case, brief).stderr
