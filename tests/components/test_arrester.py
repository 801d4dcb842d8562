"""Surge arresters, against their formula and ngspice. `pytest -rP` shows the errors."""

import subprocess

import h5py
import numpy as np
import pytest

OMEGA = 120 * np.pi

# A capacitor bank is switched on at the voltage's crest.
SWITCHED = """
    simulation: {stop: 30 ms, step: 10 us, start: zero}
    components:
      grid: {type: source, bus: b, r: 0.01, x: 0.1}
      bank: {type: shunt, bus: b, b: 0.2}
      mov: {type: arrester, bus: b, voltage: 1.6, current: 1, exponent: 25}
    record: {signals: [b.va, b.v, mov.ia, mov.energy, mov.energy_a, mov.p]}
"""


@pytest.fixture
def spice(tmp_path):
    """Solves phase a with an arrester from node a to node b. Gives its voltage and current."""

    def solve(run, lines, voltage, current):
        curve = f"{current} * sgn(v(a, b)) * pow(abs(v(a, b)) / {voltage}, 25)"
        netlist = [
            "one phase",
            *lines,
            "vsense a m 0",
            f"bmov m b i = {curve}",
            ".options reltol=1e-5 abstol=1e-8 method=gear",
            f".control\ntran 1u {run.time[-1]} 0 1u uic\nset wr_singlescale",
            "wrdata spice.txt v(a, b) i(vsense)\nquit\n.endc\n.end",
        ]
        (tmp_path / "one.cir").write_text("\n".join(netlist))
        subprocess.run(
            ["ngspice", "-b", "one.cir"], cwd=tmp_path, check=True, capture_output=True, timeout=20
        )
        time, v, i = np.loadtxt(tmp_path / "spice.txt").T
        energy = 2 / 3 * np.trapezoid(v * i, time)
        return np.interp(run.time, time, v), np.interp(run.time, time, i), energy

    return solve


def error(values, expected):
    worst = np.abs(values - expected).max() / np.abs(expected).max()
    print(f"{100 * worst:.3f} % of the peak")
    return worst


def source(amplitude=1, phase=90):
    return [
        f"vs e 0 sin(0 {amplitude} 60 0 0 {phase})",
        "rs e n 0.01",
        f"ls n a {0.1 / OMEGA}",
    ]


def test_it_clips_a_switching_surge_as_in_ngspice(simulate, spice):
    run = simulate(SWITCHED)
    v, i, energy = spice(run, [*source(), f"c a 0 {0.2 / OMEGA}", "vb b 0 0"], 1.6, 1)
    assert i.max() > 0.3
    assert error(run["b.va"], v) < 0.002
    assert error(run["mov.ia"], i) < 0.005
    assert run["mov.energy_a"][-1] == pytest.approx(energy, rel=0.002)
    assert run["mov.energy"][-1] == pytest.approx(np.trapezoid(run["mov.p"], run.time), rel=1e-4)


@pytest.mark.parametrize("step", ["10 us", "50 us"])
def test_behind_an_inductor_alone_it_stops_conducting_without_chatter(simulate, spice, step):
    run = simulate(
        SWITCHED, "bank.b=0", "grid.voltage=2", "grid.angle=-90", f"simulation.step={step}"
    )
    v, i, energy = spice(run, [*source(2, 0), "vb b 0 0", "rb a 0 1e4"], 1.6, 1)
    assert error(run["mov.ia"], i) < 0.005
    assert run["mov.energy_a"][-1] == pytest.approx(energy, rel=0.002)
    # The voltage jumps as the current ends, and the samples on each side of that may be between.
    jumps = np.convolve(np.abs(np.diff(v, prepend=0)) > 0.05, [1, 1, 1], "same") > 0
    assert jumps.sum() < 20
    assert error(run["b.va"][~jumps], v[~jumps]) < 0.005


@pytest.mark.parametrize(("voltage", "exponent"), [(1.25, 25), (1.5, 25), (1.5, 8)])
def test_a_little_conduction_leaves_no_chatter_behind_an_inductor(simulate, voltage, exponent):
    run = simulate(
        SWITCHED,
        "bank.b=0",
        "simulation.step=50 us",
        f"grid.voltage={voltage}",
        "grid.angle=-90",
        f"mov.exponent={exponent}",
    )
    # Between its pulses it draws nothing, so the bus has the source's voltage.
    source = voltage * np.sin(OMEGA * run.time)
    assert run["mov.ia"].max() > 1e-3
    assert np.abs(run["b.va"] - source)[np.abs(source) < 0.3].max() < 5e-5


def test_across_a_series_capacitor_it_takes_a_faults_current_as_in_ngspice(simulate, spice):
    run = simulate(
        SWITCHED,
        "simulation.stop=50 ms",
        "bank={type: line, from: b, to: c, x: -0.06}",
        "mov={type: arrester, bus: b, to: c, voltage: 0.3, current: 10}",
        "short={type: load, bus: c, r: 0.005, x: 0.05}",
        "record={signals: [b.va, c.va, mov.ia, mov.energy_a]}",
    )
    beyond = [f"c a b {1 / 0.06 / OMEGA}", "rf b f 0.005", f"lf f 0 {0.05 / OMEGA}"]
    v, i, energy = spice(run, source() + beyond, 0.3, 10)
    assert i.max() > 3
    assert error(run["b.va"] - run["c.va"], v) < 0.002
    assert error(run["mov.ia"], i) < 0.005
    assert run["mov.energy_a"][-1] == pytest.approx(energy, rel=0.002)


def test_values_with_units_are_instantaneous_and_the_energy_is_in_joules(simulate, tmp_path):
    run = simulate(
        SWITCHED,
        "base={power: 100 MVA, voltage: 230 kV, frequency: 50 Hz}",
        "simulation.stop=20 ms",
        "grid={type: source, bus: b, voltage: 2}",
        "bank.b=0",
        "mov={type: arrester, bus: b, voltage: 400 kV, current: 10 kA, exponent: 30, rating: 3}",
    )
    volts = run["b.va"] * 230e3 * np.sqrt(2 / 3)
    amperes = 10e3 * np.sign(volts) * (volts / 400e3) ** 30
    assert run["mov.ia"] * 300e6 / 230e3 * np.sqrt(2 / 3) == pytest.approx(amperes, abs=0.1)
    with h5py.File(tmp_path / "out.h5") as file:
        energy = file["signals/mov/energy"]
        assert energy.attrs["si_unit"] == "J"
        joules = energy[-1] * energy.attrs["to_si"]
    assert joules == pytest.approx(3 * np.trapezoid(volts * amperes, run.time), rel=1e-3)


def test_below_its_knee_it_leaves_the_start_flat_and_absorbs_nothing(simulate):
    run = simulate(SWITCHED, "simulation.start=steady")
    assert np.ptp(run["b.v"]) < 1e-10
    assert run["b.v"][0] == pytest.approx(abs(1 / (1 + 0.2j * (0.01 + 0.1j))), rel=1e-6)
    assert not run["mov.energy"].any()


def test_it_clips_a_wave_that_doubles_at_an_open_end(simulate):
    run = simulate(
        SWITCHED,
        "simulation.stop=1.5 ms",
        "grid={type: source, bus: a}",
        "bank={type: line, model: distributed, from: a, to: b, x: 0.09, b: 1.6}",
    )
    after = run.time > 1.05e-3
    incident = np.cos(OMEGA * (run.time - np.sqrt(0.09 * 1.6) / OMEGA))
    v = run["b.va"]
    assert (v + np.sqrt(0.09 / 1.6) * (v / 1.6) ** 25)[after] == pytest.approx(
        2 * incident[after], abs=1e-4
    )


@pytest.mark.parametrize(
    ("command", "overrides", "status", "message"),
    [
        ("run", ["mov.exponent=-25"], 2, "mov: its curve falls or flattens; give 'exponent'"),
        ("run", ["mov.current=-1"], 2, "mov: its curve falls or is flat; give 'current'"),
        ("run", ["mov.to=b"], 2, "mov: 'bus' and 'to' are the same bus"),
        ("flow", ["mov.voltage=1.1"], 0, "mov conducts in the steady state"),
        ("modes", ["mov.voltage=1.1"], 2, "mov conducts in the steady state"),
        (
            "run",
            ["grid={type: source, bus: b}", "mov.voltage=0.1", "mov.exponent=900"],
            3,
            "the iteration for its current does not converge; check its 'voltage'",
        ),
    ],
)
def test_what_it_cannot_do_is_said(gridwave, tmp_path, command, overrides, status, message):
    (tmp_path / "case.yaml").write_text("format: 1\n" + SWITCHED.replace("\n    ", "\n"))
    options = [f"--set={each}" for each in overrides]
    assert message in gridwave(command, "case.yaml", *options, status=status).stderr
