"""What the benchmark's figures rest on. Nothing here is timed."""

import numpy as np
import pytest

from tools.bench import blocks, casefile, equations, systems
from tools.bench.agreement import TOLERANCE, our_waveforms, require_agreement
from tools.bench.circuit import Netlist, sag_for
from tools.bench.ngspice import Ngspice
from tools.bench.peers import Entry
from tools.bench.process import Failure, execute
from tools.bench.program import PAPER, Gridwave, only_until, read_signals
from tools.bench.report import Target
from tools.bench.scale import require_flat
from tools.bench.setting import Setting


@pytest.fixture
def driver(program, tmp_path):
    return Gridwave(program, tmp_path)


@pytest.fixture
def mesh(tmp_path):
    return casefile.write(casefile.tiled(casefile.read(PAPER), 7), tmp_path / "mesh.yaml")


@pytest.fixture
def circuit(driver):
    return systems.from_case(driver, "mixed", PAPER).circuit


def our_sag(driver, circuit):
    netlist = Netlist(circuit)
    sag = sag_for(netlist, 400)
    path = casefile.write(circuit, driver.scratch / "common.yaml")
    return sag, our_waveforms(driver, path, netlist, sag)


def test_nine_tiles_are_tied_as_a_three_by_three_mesh():
    components = casefile.tiled(casefile.read(PAPER), 9)["components"]
    pairs = [
        tuple(int(keys[end][1]) for end in ("from", "to"))
        for name, keys in components.items()
        if "_tie_" in name
    ]
    across = [(0, 1), (1, 2), (3, 4), (4, 5), (6, 7), (7, 8)]
    down = [(tile, tile + 3) for tile in range(6)]
    assert sorted(pairs) == sorted(2 * (across + down))


def test_a_mesh_starts_flat_at_the_voltages_of_one_tile(driver, mesh):
    driver.run(mesh, *only_until(0.2))
    require_flat(driver)
    voltage = read_signals(driver.result)["t6_b35.v"][0]
    assert voltage == pytest.approx(driver.flow(PAPER)["buses"]["b35"]["v"], abs=1e-4)


def test_the_machines_that_time_blocks_are_one_system(driver):
    apart = casefile.write(blocks.with_blocks(driver), driver.scratch / "blocks.yaml")
    fault = "[{at: 0.01, fault: {bus: b16, r: 0.01, duration: 0.05}}]"
    fields = []
    for path in blocks.MACHINES, apart:
        driver.run(path, *only_until(0.3, fault), "record.signals=[gen35.efd]")
        fields.append(read_signals(driver.result)["gen35.efd"])
    assert np.ptp(fields[0]) > 0.5
    assert fields[1] == pytest.approx(fields[0], abs=1e-7)


def test_a_mesh_settles_after_a_load_step_which_is_not_taken_for_flat(driver, mesh):
    driver.run(mesh, *only_until(4, "[{at: 0.01, close: t0_l1}]"))
    voltages = np.array(list(read_signals(driver.result).values()))
    assert np.ptp(voltages[:, -500:], axis=1).max() < 0.01 * np.ptp(voltages, axis=1).max()
    with pytest.raises(Failure, match="drifts"):
        require_flat(driver)


def test_the_plants_that_time_users_equations_are_one_system(driver):
    powers = []
    for built_in in (True, False):
        path = casefile.write(equations.plant(3, built_in=built_in), driver.scratch / "plant.yaml")
        sag = "[{at: 0.01, set: {grid.voltage: 0.9}}]"
        driver.run(path, *only_until(0.1, sag), "record.signals=[inv2.p_bus]")
        powers.append(read_signals(driver.result)["inv2.p_bus"])
    assert np.ptp(powers[0]) > 0.1
    assert powers[1] == pytest.approx(powers[0], abs=1e-9)


def test_ngspice_agrees_with_gridwave_through_a_deep_sag(driver, circuit):
    sag, ours = our_sag(driver, circuit)
    theirs = Ngspice(driver.scratch).waveforms(Netlist(circuit), sag, timeout=120)
    assert require_agreement(ours, theirs) < TOLERANCE
    assert np.abs(ours[0, :3]).max() > 0.8
    assert np.abs(ours[-1, :3]).max() < 0.5


def test_a_peer_with_one_reactance_a_tenth_off_gets_no_time(driver, circuit):
    line = circuit["components"]["tr2_30"]
    wrong = casefile.merged(circuit, {"components": {"tr2_30": {"x": 1.1 * line["x"]}}})
    entry = Entry(Ngspice(driver.scratch), Netlist(wrong), budget=120)
    entry.check(*our_sag(driver, circuit))
    entry.take_turn()
    assert "differ from ours" in entry.excuse
    assert not entry.timings


@pytest.mark.parametrize(
    "spoil",
    [lambda wave: np.roll(wave, 1), lambda wave: wave * np.nan, lambda wave: wave[:-1]],
    ids=["one step late", "not a number", "cut short"],
)
def test_a_wrong_waveform_is_refused(spoil):
    wave = np.cos(2 * np.pi * 60 * 50e-6 * np.arange(1000))
    with pytest.raises(Failure):
        require_agreement(wave, spoil(wave))


def test_a_target_is_judged_by_its_median():
    samples = [0.5, 2, 3]
    assert Target("", at_most=2).judge(samples).figure == "2.00 (0.500–3.00)"
    assert Target("", at_most=2).judge(samples).met
    assert not Target("", at_most=1).judge(samples).met
    assert Target("", at_least=2).judge(samples).met
    assert not Target("", at_least=2.5).judge(samples).met


def test_peak_memory_is_the_programs_and_not_that_of_python():
    assert execute(["true"]).peak_bytes < 10e6
    filled = execute(["dd", "if=/dev/zero", "of=/dev/null", "bs=50MB", "count=1"])
    assert 50e6 < filled.peak_bytes < 60e6


def test_a_program_is_stopped_at_its_budget():
    with pytest.raises(TimeoutError):
        execute(["sleep", "600"], timeout=0.05)


def test_a_grid_that_is_not_in_the_folder_is_absent(driver, tmp_path):
    setting = Setting(driver, grids=tmp_path, rounds=1, budget=1)
    assert systems.imported(setting, "x", systems.TEXAS) == systems.Absent("x", systems.TEXAS[0])
