"""Shafts against the IEEE first benchmark for subsynchronous resonance."""

import numpy as np
import pytest

BENCHMARK = "cases/subsynchronous/first-benchmark.yaml"
MACHINE = """
    base: {frequency: 50 Hz}
    simulation: {stop: 0.5 s}
    components:
      gen: {type: genrou, bus: b, rating: 2, dispatch: {p: 0.8, v: 1}, inertia: 4,
            governor: {type: tgov1}, exciter: {type: sexs}}
      grid: {type: source, bus: b, r: 0.01, x: 0.1}
    events: [{at: 0.1, set: {grid.angle: 5}}]
    record: {every: 1 ms, signals: [gen.p, gen.f]}
"""


def test_the_free_shaft_has_the_published_frequencies(eigenvalues, root):
    found = eigenvalues(root / BENCHMARK, "--set=gen.closed=false")
    hertz = np.sort(found.imag[found.imag > 0]) / (2 * np.pi)
    assert hertz[:4] == pytest.approx([15.71, 20.21, 25.55, 32.28], abs=0.006)


def test_the_second_mode_grows_alike_in_modes_and_in_a_run(eigenvalues, simulate, root):
    found = eigenvalues(root / BENCHMARK)
    for wanted in (0.505 + 127.35j, -3.278 + 129.29j):
        assert np.abs(found - wanted).min() < 0.003
    run = simulate(root / BENCHMARK)
    turning = (run["gen.torque4_5"] - 0.9) * np.exp(-127.35j * run.time)
    early, late = (np.hanning(1500) @ turning[first : first + 1500] for first in (2500, 4500))
    assert np.log(late / early) / 2 == pytest.approx(0.505, abs=0.01)


@pytest.mark.parametrize(("rotor", "sign"), [(1, -1), (2, 1)])
def test_a_stiff_shaft_swings_as_one_mass(simulate, rotor, sign):
    lumped = simulate(MACHINE, "gen.damping=3")
    shaft = f"gen.shaft={{inertias: [2.5, 1.5], springs: 5000, damping: [1, 2], rotor: {rotor}}}"
    run = simulate(MACHINE, shaft, "record.signals=[gen.p, gen.torque, gen.torque1_2]")
    assert run["gen.torque1_2"][:100] == pytest.approx(sign * run["gen.torque"][0], abs=1e-9)
    assert np.abs(run["gen.p"] - lumped["gen.p"]).max() < 2e-3 * np.ptp(lumped["gen.p"])


def test_damping_across_a_spring_gives_the_decay_of_two_masses(simulate, eigenvalues):
    simulate(MACHINE, "simulation.stop=1ms")
    shaft = "--set=gen.shaft={inertias: [3, 1], springs: [40], damping: [6]}"
    found = eigenvalues("case.yaml", shaft, "--set=gen.closed=false", "--set=gen.governor=null")
    per_inertia = 1 / 6 + 1 / 2
    wanted = np.roots([1, 6 * per_inertia, 40 * 100 * np.pi * per_inertia])[0]
    assert np.abs(found - wanted).min() < 1e-5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("gen.shaft.springs=[1, 2]", "needs 5 in 'shaft.springs'"),
        ("gen.shaft.shares=[0.5, 0.4]", "add up to 0.9"),
        ("gen.shaft.rotor=7", "from 1 to 6"),
        ("gen.shaft.damping=[1, 1]", "6 values for its masses, or 5"),
        ("gen.shaft.inertias.2=0", "must be above 0"),
        ("record.signals=[gen.torque6_7]", "has no signal"),
        ("gen.shaft=null", "has no signal"),
        ("events=[{at: 1, set: {gen.shaft.springs: 3}}]", "cannot change during a run"),
    ],
)
def test_mistakes_are_refused(gridwave, root, change, words):
    assert words in gridwave("check", root / BENCHMARK, "--set", change, status=2).stderr


def test_a_mode_that_the_step_would_make_grow_draws_a_warning(simulate, gridwave):
    simulate(MACHINE, "simulation.stop=1ms")
    stiff = ["check", "case.yaml", "--set=gen.inertia=null"]
    stiff.append("--set=gen.shaft={inertias: [0.2, 1], springs: 3000}")
    omega = np.sqrt(100 * np.pi * 3000 * (1 / 0.4 + 1 / 2))
    words = f"mode of {omega / (2 * np.pi):.4g} Hz, to which it adds a growth of 0.25/s; use 10 us"
    assert words in gridwave(*stiff).stderr
    assert not gridwave(*stiff, "--set=simulation.step=10us").stderr
