"""A converter makes the voltage that it is told to, in each of the ways to tell it."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

OMEGA = 120 * np.pi
PLANT = """
simulation: {stop: 0.3 s}
models:
  by_frame:
    inputs: {u: phasor, i: phasor}
    parameters: {p_ref: 0.3, v_ref: 1.02}
    references: {active: p_ref, reactive: v_ref}
    equations: |
      f = f0 + lag(p_ref - re(u*conj(i)), 0.02)
      e = v_ref + 0j
  by_angle:
    inputs: {u: phasor, i: phasor}
    parameters: {p_ref: 0.3, v_ref: 1.02}
    references: {active: p_ref, reactive: v_ref}
    rotating: [theta]
    equations: |
      theta' = 2*pi*lag(p_ref - re(u*conj(i)), 0.02)
      e = v_ref*exp(j*theta)
  by_vector:
    inputs: {u: phasor, i: phasor}
    parameters: {p_ref: 0.3, v_ref: 1.02}
    references: {active: p_ref, reactive: v_ref}
    rotating: [z]
    equations: |
      z' = z*(2j*pi*lag(p_ref - re(u*conj(i)), 0.02) + 50*(1 - |z|^2))
      z(0) = 1
      e = v_ref*z
  by_phases:
    equations: |
      a = 1.05*cos(w0*t + 0.1)
      b = 1.05*cos(w0*t + 0.1 - 2*pi/3)
      c = -a - b
components:
  load: {type: load, bus: b, p: 0.6, q: 0.1}
  inv: {type: converter, bus: b, filter: {r: 0.03, x: 0.15}}
"""
GRID = "grid={type: source, bus: b}"
PHASES = "c={type: by_phases, sets: {inv.ea: a, inv.eb: b, inv.ec: c}}"
CURRENT = (1.05 * np.exp(0.1j) - 1) / (0.03 + 0.15j)


def controller(model):
    frame = ", inv.frequency: f" if model == "by_frame" else ""
    return f"c={{type: {model}, inputs: {{u: inv.v, i: inv.i}}, sets: {{inv.e: e{frame}}}}}"


@pytest.fixture
def command(gridwave, tmp_path):
    def run(name, *overrides, flags=(), status=0):
        (tmp_path / "plant.yaml").write_text("format: 1\n" + PLANT, encoding="utf-8")
        sets = (f"--set={each}" for each in overrides)
        return gridwave(name, "plant.yaml", *flags, *sets, status=status)

    return run


def phasor(run, name):
    """The fundamental over the last three cycles."""
    last = slice(-round(0.05 / (run.time[1] - run.time[0])), None)
    return 2 * np.mean(run[name][last] * np.exp(-1j * OMEGA * run.time[last]))


@pytest.mark.parametrize("bridge", ["averaged", "{type: switched, dc_voltage: 2, carrier: 3 kHz}"])
def test_without_a_controller_it_is_a_voltage_behind_its_filter(simulate, bridge):
    e = 1.05 * np.exp(0.1j)
    keys = f"inv.ed={e.real}", f"inv.eq={e.imag}", f"inv.bridge={bridge}", "simulation.step=10us"
    run = simulate(PLANT, GRID, *keys)
    assert phasor(run, "inv.ia") == pytest.approx(
        CURRENT, abs=2e-5 if bridge == "averaged" else 2e-3
    )
    assert (np.ptp(run["inv.p"]) > 0.05) == (bridge != "averaged")


def test_its_voltage_stays_within_what_the_dc_voltage_allows(simulate):
    run = simulate(PLANT, GRID, "inv.ed=2", "inv.bridge.dc_voltage=1.9")
    assert phasor(run, "inv.ia") == pytest.approx((1.9 / 3**0.5 - 1) / (0.03 + 0.15j), abs=1e-4)


def test_the_bridge_current_is_the_output_and_the_capacitors(simulate):
    run = simulate(PLANT, GRID, "inv.filter.b=0.05", "record.signals=[inv.ia, inv.ia_bridge]")
    assert phasor(run, "inv.ia_bridge") - phasor(run, "inv.ia") == pytest.approx(0.05j, abs=1e-5)


@pytest.mark.parametrize("model", ["by_angle", "by_vector"])
@pytest.mark.parametrize("grid", [[GRID], [GRID, "grid.frequency=59.8"], []])
def test_a_droop_is_the_same_in_its_own_frame_and_in_the_base_frame(simulate, command, model, grid):
    event = "events=[{at: 0.1, set: {c.p_ref: 0.5}}]"
    own, base = (simulate(PLANT, *grid, controller(m), event) for m in ("by_frame", model))
    assert np.ptp(base["inv.p"][base.time <= 0.1]) < 1e-6
    assert_allclose(base["inv.p"], own["inv.p"], atol=1e-5)
    assert own["inv.f"][0] == pytest.approx(60.3 - own["inv.p"][0], abs=1e-9)

    def eigenvalues(name):
        found = json.loads(command("modes", *grid, controller(name), flags=["--json"]).stdout)
        return [complex(mode["real"], mode["imag"]) for mode in found["modes"]]

    # The vector's magnitude adds a mode of its own.
    expected = eigenvalues("by_frame") + ([-100] if model == "by_vector" else [])
    assert_allclose(np.sort_complex(eigenvalues(model)), np.sort_complex(expected), rtol=1e-6)


@pytest.mark.parametrize("model", ["by_frame", "by_angle", "by_vector"])
def test_a_dispatch_is_met_behind_a_large_phase_shift(simulate, model):
    grid = "grid={type: source, bus: b, x: 0.3, angle: 150}"
    run = simulate(PLANT, grid, controller(model), "inv.dispatch={p: 0.9, v: 1.03}")
    assert_allclose(run["inv.p"], 0.9, atol=1e-8)
    assert_allclose(run["b.v"], 1.03, atol=1e-8)


def test_phase_voltages_are_followed_without_delay(simulate):
    run = simulate(PLANT, GRID, PHASES)
    assert phasor(run, "inv.ia") == pytest.approx(CURRENT, abs=5e-5)
    assert run["inv.i"][0] == pytest.approx(0, abs=1e-9)


def test_sampled_phase_voltages_hold_from_the_next_step(simulate):
    # The network gets the mean of both sides at a jump. The current is recorded before that.
    run = simulate(PLANT, GRID, PHASES, "models.by_phases.period=200 us")
    order, back = 1.05 * np.exp(0.1j), np.exp(-1j * OMEGA * 50e-6 * np.arange(5))
    held = np.average(back, weights=[1, 2, 2, 2, 1])
    unrecorded = order * (1 - back[4]) / 2 / (0.03 + 0.15 * 2 / (OMEGA * 50e-6)) / 4
    expected = (order * held - 1) / (0.03 + 0.15j) - unrecorded
    assert phasor(run, "inv.ia") == pytest.approx(expected, abs=5e-5)


def test_driven_by_phases_it_starts_at_its_dispatch_or_carries_its_island(simulate):
    assert simulate(PLANT, GRID, PHASES, "inv.dispatch={p: 0.4, q: 0}")["inv.p"][
        0
    ] == pytest.approx(0.4)
    assert simulate(PLANT, PHASES)["b.v"][0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["inv.ea=1"], "only a controller's 'sets' can give"),
        ([PHASES, "c.sets.inv.ec=null"], "name all three"),
        ([PHASES, "c.adds.inv.ed=a"], "leaves no use for 'ed'"),
        ([PHASES, "models.by_phases.period=120 us"], "is no multiple of the step"),
    ],
)
def test_a_drive_that_cannot_work_is_refused(command, overrides, message):
    assert message in command("check", *overrides, status=2).stderr


def test_behind_an_open_breaker_it_can_keep_in_step_with_its_bus(simulate):
    follower = "{inputs: {u: phasor}, equations: 'f = f0 + 5*im(u); e = lag(|u|, 0.02)'}"
    run = simulate(
        PLANT,
        "grid={type: source, bus: b, x: 0.1, angle: 100, frequency: 60.1}",
        f"models.follower={follower}",
        "c={type: follower, inputs: {u: inv.v}, sets: {inv.ed: e, inv.frequency: f}}",
        "inv.closed=false",
        "inv.sync_bus=b",
        "record.signals=[inv.f, inv.vq]",
    )
    assert_allclose(run["inv.f"], 60.1, atol=1e-9)
    assert_allclose(run["inv.vq"], 0.02, atol=1e-9)
