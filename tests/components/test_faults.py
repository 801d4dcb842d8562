"""Faults with a reactance and along a line, against symmetrical components."""

import csv

import numpy as np
import pytest

TWO_ENDS = """
    simulation: {stop: 0.4 s}
    components:
      west: {type: source, bus: w, r: 0.02, x: 0.1, r0: 0.02, x0: 0.05}
      east: {type: source, bus: e, r: 0.04, x: 0.2}
      tie: {type: line, from: w, to: e, length: 50 km,
            r: 0.1 ohm/km, x: 0.6 ohm/km, r0: 0.4 ohm/km, x0: 1.8 ohm/km}
    record: {signals: [f.*, f.i1, w.va, w.v]}
"""
TURN = np.exp(2j * np.pi / 3)
TO_PHASES = np.array([[1, 1, 1], [1, TURN**2, TURN], [1, TURN, TURN**2]])


def thevenin(west, line, east, position):
    return 1 / (1 / (west + position * line) + 1 / (east + (1 - position) * line))


def sequence_currents(phases, ground, position, z, z_ground):
    z1 = thevenin(0.02 + 0.1j, 0.05 + 0.3j, 0.04 + 0.2j, position) + z
    z0 = thevenin(0.02 + 0.05j, 0.2 + 0.9j, 0.04 + 0.2j, position) + z + 3 * z_ground
    if phases == "abc":
        return np.array([0, 1 / z1, 0])
    if phases == "a":
        return np.ones(3) / (2 * z1 + z0)
    if not ground:
        return np.array([0, 1, -1]) / (2 * z1)
    return np.array([-z1, z1 + z0, -z0]) / (z1 * (z1 + 2 * z0))


@pytest.mark.parametrize(
    ("place", "position"),
    [("bus: w", 0), ("line: tie, position: 15 km", 0.3), ("line: tie, position: 100 %", 1)],
)
@pytest.mark.parametrize(
    ("phases", "ground"), [("abc", True), ("a", True), ("bc", True), ("bc", False)]
)
@pytest.mark.parametrize(("z", "z_ground"), [(0j, 0j), (0.01 + 0.05j, 0.02 + 0.03j)])
def test_a_faults_current_is_that_of_the_sequence_networks(
    simulate, place, position, phases, ground, z, z_ground
):
    z_ground *= ground
    keys = f"r: {z.real}, x: {z.imag}, r_ground: {z_ground.real}, x_ground: {z_ground.imag}"
    fault = f"{{name: f, {place}, phases: {phases}, ground: {ground}, {keys}}}"
    run = simulate(TWO_ENDS, f"events=[{{at: 0.01, fault: {fault}}}]")
    sequences = sequence_currents(phases, ground, position, z, z_ground)
    turning = np.exp(120j * np.pi * run.time[-400:])
    for letter, current in zip("abc", TO_PHASES @ sequences, strict=True):
        assert np.abs(run[f"f.i{letter}"][:200]).max() < 1e-9
        assert run[f"f.i{letter}"][-400:] == pytest.approx((current * turning).real, abs=1e-3)
    assert run["f.i1"][-1] == pytest.approx(abs(sequences[1]), rel=1e-3)


@pytest.mark.parametrize("position", [0, 0.4])
def test_opening_the_line_clears_its_fault_and_reclosing_finds_it_again(
    simulate, tmp_path, position
):
    fault = f"{{name: f, line: tie, position: {position}, phases: a, x: 0.02, trip: 5 cycles}}"
    run = simulate(
        TWO_ENDS,
        f"events=[{{at: 0.05, fault: {fault}}}, {{at: 0.3, close: tie}}]",
        "record.signals=[f.ia, w.v, tie_fault.v]",
    )
    dead = (run.time > 0.16) & (run.time < 0.3)
    assert np.abs(run["f.ia"][dead]).max() < 1e-9
    assert run["w.v"][dead] == pytest.approx(1, abs=1e-6)
    assert run["tie_fault.v"][dead] == pytest.approx(0, abs=1e-6)
    wanted = 3 * abs(sequence_currents("a", True, position, 0.02j, 0)[0])
    assert run["f.ia"][-400:].max() == pytest.approx(wanted, rel=0.01)
    (tmp_path / "out.h5").rename(tmp_path / "first.h5")
    assert np.array_equal(simulate(tmp_path / "first.h5")["f.ia"], run["f.ia"])


def test_a_study_moves_a_fault_along_its_line_and_measures_its_current(
    simulate, gridwave, tmp_path
):
    simulate(TWO_ENDS, "record.signals=[w.v]", "simulation.stop=1ms")
    (tmp_path / "along.study.yaml").write_text("""
        format: 1
        case: case.yaml
        events: [{at: $at, fault: {name: f, line: tie, position: $position, x: $x}}]
        vary: {position: [0.2, 0.7], x: [0, 0.1], at: [0.01, 0.02]}
        measures: {current: {final: f.i1}}
    """)
    gridwave("sweep", "along.study.yaml", "-o", "swept")
    with (tmp_path / "swept/table.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 8
    for row in rows:
        wanted = sequence_currents("abc", True, float(row["position"]), 1j * float(row["x"]), 0)
        assert float(row["current"]) == pytest.approx(abs(wanted[1]), rel=1e-3)


def test_two_like_faults_are_in_parallel_and_each_has_its_own_current(simulate):
    run = simulate(
        TWO_ENDS, "events=[{at: 0, fault: [{name: f, bus: w, x: 0.2}, {bus: w, x: 0.2}]}]"
    )
    both = sequence_currents("abc", True, 0, 0.1j, 0)[1]
    assert run["f.i1"][-1] == pytest.approx(abs(both) / 2, rel=1e-3)


def test_a_fault_along_a_distributed_line_draws_the_long_line_equations_current(simulate):
    run = simulate(
        TWO_ENDS,
        "tie={type: line, from: w, to: e, model: distributed,"
        " r: 0.05, x: 0.3, b: 0.6, r0: 0.2, x0: 0.9, b0: 0.4}",
        "events=[{at: 0, fault: {name: f, line: tie, position: 0.3, phases: a, r: 0.05, x: 0.05}}]",
    )

    def norton(z, y, west, east):
        admittance = current = 0
        for source, share in ((west, 0.3), (east, 0.7)):
            surge, angle = np.sqrt(z / y), np.sqrt(z * y) * share
            transfer = surge * np.sinh(angle) + source * np.cosh(angle)
            admittance += (np.cosh(angle) + source * np.sinh(angle) / surge) / transfer
            current += 1 / transfer
        return admittance, current

    y1, current = norton(0.05 + 0.3j, 0.6j, 0.02 + 0.1j, 0.04 + 0.2j)
    y0, _ = norton(0.2 + 0.9j, 0.4j, 0.02 + 0.05j, 0.04 + 0.2j)
    wanted = current / y1 / (2 / y1 + 1 / y0 + 3 * (0.05 + 0.05j))
    assert run["f.i1"][-1] == pytest.approx(abs(wanted), rel=1e-3)


def test_modes_during_a_fault_are_those_of_the_same_shunt(simulate, eigenvalues):
    simulate(TWO_ENDS, "record.signals=[w.v]", "simulation.stop=1ms")
    quiet = "--set=record.signals=[w.v]"
    faulted = eigenvalues(
        "case.yaml", quiet, "--at=1", "--set=events=[{at: 0.1, fault: {bus: w, x: 0.3}}]"
    )
    shunted = eigenvalues("case.yaml", quiet, "--set=reactor={type: load, bus: w, x: 0.3}")
    assert faulted == pytest.approx(shunted)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("{line: tie}", "'position' is missing"),
        ("{line: tie, position: 60 km}", "at most 50 km"),
        ("{line: tie, position: 30}", "at most 1"),
        ("{line: west, position: 0.5}", "and no line"),
        ("{line: tie, bus: w, position: 0.5}", "remove one"),
        ("{bus: w, trip: 0.1}", "name its 'line'"),
        ("{bus: w, x_ground: 0.1}", "needs some 'r' or 'x'"),
        ("[{name: f, bus: w}, {name: f, bus: e}]", "its own name"),
        ("{name: tie, bus: w}", "'tie'"),
        ("[{bus: w, x: 0.2}, {bus: w, x: 0.2, phases: a}]", "behind the same reactance"),
        (
            "[{bus: w, x: 1, x_ground: 1, phases: a}, {bus: w, x: 1, x_ground: 1, phases: b}]",
            "behind the same reactance",
        ),
    ],
)
def test_mistakes_are_refused(simulate, gridwave, fault, words):
    simulate(TWO_ENDS, "record.signals=[w.v]", "simulation.stop=1ms")
    events = f"--set=events=[{{at: 0, fault: {fault}}}]"
    assert words in gridwave("check", "case.yaml", events, status=2).stderr
