"""Against the phasor solution of its sequence networks."""

import json

import numpy as np
import pytest

OMEGA = 120 * np.pi
Z12, Z13, Z23 = 0.02 + 0.04j, 0.05 + 0.16j, 0.02 + 0.10j
LEGS = [(Z12 + Z13 - Z23) / 2, (Z12 + Z23 - Z13) / 2, (Z13 + Z23 - Z12) / 2]  # the second is < 0
GRID = 0.02 + 0.03j

FED = """
    simulation: {stop: 0.25 s, step: 20 us}
    components:
      grid: {type: source, bus: high, r: 0.02, x: 0.03}
      tr: {type: three_winding_transformer, from: high, to: middle, tertiary: low,
           r12: 0.02, x12: 0.04, r13: 0.05, x13: 0.16, r23: 0.02, x23: 0.10}
    record: {signals: [tr.ia, tr.p, tr.p_to, tr.p_tertiary, middle.va, low.va, low.vb]}
"""


def phasor(run, name):
    """Over the last three cycles."""
    return 2 * np.mean((run[name] * np.exp(-1j * OMEGA * run.time))[-2500:])


@pytest.mark.parametrize(("bus", "z"), [("middle", Z12), ("low", Z13)])
def test_a_fault_draws_the_current_of_a_plain_inductor_despite_a_negative_leg(simulate, bus, z):
    run = simulate(FED, f"events=[{{at: 0.01, fault: {{bus: {bus}}}}}]")
    total, since = GRID + z, run.time[run.time > 0.0101] - 0.01
    decay = np.exp(-since * OMEGA * total.real / total.imag)
    expected = (np.exp(1j * OMEGA * 0.01) * (np.exp(1j * OMEGA * since) - decay) / total).real
    assert run["tr.ia"][-len(since) :] == pytest.approx(expected, abs=2e-3)


def test_each_winding_has_its_tap_and_its_clock_number(simulate):
    run = simulate(FED, "tr.group=YNyn0d11", "tr.tap1=1.1", "tr.tap3=1.05", "tr.shift2=10")
    assert phasor(run, "middle.va") == pytest.approx(np.exp(-1j * np.radians(10)) / 1.1)
    assert phasor(run, "low.va") == pytest.approx(np.exp(1j * np.radians(30)) * 1.05 / 1.1)


def parallel(a, b):
    return a * b / (a + b)


@pytest.mark.parametrize(
    ("group", "zero_sequence"),
    [
        ("YNyn0yn0", GRID + Z12),
        ("YNa0d1", LEGS[1] + parallel(GRID + LEGS[0], LEGS[2])),
        ("Yyn0d1", Z23),
        ("Dyn1d0", LEGS[1] + parallel(LEGS[0], LEGS[2])),
        ("YNd1d1", np.inf),
        ("YNy0d1", np.inf),
    ],
)
def test_a_ground_fault_sees_the_groups_zero_sequence(simulate, group, zero_sequence):
    fault = "events=[{at: 0.01, fault: {bus: middle, phases: a, r: 0.1}}]"
    run = simulate(FED, f"tr.group={group}", fault)
    current = 3 / abs(2 * (GRID + Z12) + zero_sequence + 0.3)
    assert abs(phasor(run, "middle.va")) / 0.1 == pytest.approx(current, abs=1e-3)


def test_the_powers_at_its_three_ends_add_up_to_its_loss(simulate):
    run = simulate(FED, "load={type: load, bus: low, r: 1}", "simulation.stop=0.01")
    square = 1 / abs(1 + GRID + Z13) ** 2
    ends = [run[f"tr.{name}"][-1] for name in ("p", "p_to", "p_tertiary")]
    assert ends == pytest.approx([square * (1 + Z13.real), 0, -square], abs=1e-5)


def test_a_load_that_cancels_the_negative_leg_is_no_singularity(simulate):
    lossless = [f"tr.r{pair}=0" for pair in (12, 13, 23)]
    run = simulate(FED, *lossless, "reactor={type: shunt, bus: middle, b: -100}")
    assert phasor(run, "middle.va") == pytest.approx(0.01j / (GRID + 0.05j), abs=1e-5)


def test_its_modes_are_those_of_two_coupled_inductors(gridwave, tmp_path):
    loads = "      a: {type: load, bus: middle, r: 1}\n      b: {type: load, bus: low, r: 2}\n"
    case = FED.replace("    record", loads + "    record").replace("\n    ", "\n")
    (tmp_path / "case.yaml").write_text("format: 1" + case)
    modes = json.loads(gridwave("modes", "case.yaml", "--json").stdout)["modes"]
    z = GRID + LEGS[0] + np.diag([LEGS[1] + 1, LEGS[2] + 2])
    expected = np.linalg.eigvals(-OMEGA * np.linalg.solve(z.imag, z.real))
    found = sorted(mode["real"] for mode in modes if mode["imag"] > 0)
    assert found == pytest.approx(sorted(expected))


@pytest.mark.parametrize(("key", "cause"), [("x13=0.3", "reactances"), ("r13=0.1", "resistances")])
def test_values_that_would_make_it_active_are_refused(gridwave, tmp_path, key, cause):
    (tmp_path / "case.yaml").write_text("format: 1" + FED.replace("\n    ", "\n"))
    done = gridwave("check", "case.yaml", f"--set=tr.{key}", status=2)
    assert f"no real transformer has these {cause}" in done.stderr
