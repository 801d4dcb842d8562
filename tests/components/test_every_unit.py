"""What holds for every generating unit: its defaults, its bases and its start."""

import h5py
import numpy as np
import pytest

KINDS = ["unified_inverter", "gfm_inverter", "gfl_inverter", "synchronous_machine"]

DISPATCHED = """
    base: {power: 100 MVA, voltage: 20 kV}
    simulation: {stop: 0.1 s}
    components:
      grid: {type: source, bus: pcc, rating: 5 MVA, r: 0.01, x: 0.1}
      unit: {type: unified_inverter, bus: pcc, rating: 5 MVA, dispatch: {p: 4 MW, q: 1 Mvar}}
    record: {signals: [unit.*, unit.p_bus, unit.q_bus, grid.p, grid.q, pcc.v]}
"""
JOLT = "events=[{at: 0.05, set: {grid.angle: 2}}]"


@pytest.mark.parametrize("power", [-1, 0, 1])
@pytest.mark.parametrize("grid", [0j, 0.01 + 0.1j, 1j / 3, 0.1 + 0.318j])
@pytest.mark.parametrize("kind", KINDS)
def test_the_defaults_are_stable_from_an_ideal_grid_to_a_short_circuit_ratio_of_three(
    simulate, kind, grid, power
):
    run = simulate(
        DISPATCHED,
        f"unit.type={kind}",
        f"unit.dispatch={{p: {power}, {'v: 1' if grid else 'q: 0'}}}",
        f"grid.r={grid.real}",
        f"grid.x={grid.imag}",
        JOLT,
        "simulation.stop=5",
        "record={every: 2 ms, signals: [unit.p_bus]}",
    )
    error = np.abs(run["unit.p_bus"] - power)
    assert error[-250:].max() < 0.2 * error[:250].max()
    assert error[-250:].max() < error[1000:1250].max() or error[-250:].max() < 1e-9


@pytest.mark.parametrize("kind", KINDS)
class TestTraps:
    def test_the_cases_base_power_changes_nothing(self, simulate, kind):
        large = simulate(DISPATCHED, f"unit.type={kind}", JOLT)
        small = simulate(DISPATCHED, f"unit.type={kind}", JOLT, "base.power=5 MVA")
        assert np.ptp(large["unit.p"]) > 0.005
        for name in large:
            assert np.abs(large[name] - small[name]).max() < 1e-7, name

    def test_a_dispatch_is_met_at_the_bus_from_the_first_sample(self, simulate, kind):
        run = simulate(DISPATCHED, f"unit.type={kind}")
        for name, value in {"p": 0.8, "q": 0.2}.items():
            assert run[f"unit.{name}_bus"] == pytest.approx(value, abs=1e-8)
            assert run[f"grid.{name}"] == pytest.approx(-value, abs=1e-8)

    def test_its_power_is_that_of_its_own_phase_signals_in_peak_values(self, simulate, kind):
        run = simulate(DISPATCHED, f"unit.type={kind}")
        power = sum(run[f"unit.v{phase}"] * run[f"unit.i{phase}"] for phase in "abc")
        assert 2 / 3 * power == pytest.approx(run["unit.p"], abs=1e-8)
        assert run["unit.va"].max() == pytest.approx(run["unit.v"][0], abs=1e-4)
        assert run["unit.ia"].max() == pytest.approx(run["unit.i"][0], abs=1e-4)

    def test_it_comes_up_from_zero_to_the_same_state(self, simulate, kind):
        steady = simulate(DISPATCHED, f"unit.type={kind}")
        run = simulate(
            DISPATCHED,
            f"unit.type={kind}",
            "simulation={start: zero, stop: 15}",
            "record.every=0.1",
        )
        assert run["unit.p"][-1] == pytest.approx(steady["unit.p"][0], abs=0.01)


def test_the_unified_inverters_own_power_is_the_bridges_and_includes_its_filter(simulate):
    run = simulate(DISPATCHED)
    lost = (0.05 + 0.15j) * run["unit.i"] ** 2
    assert run["unit.p"] + 1j * run["unit.q"] == pytest.approx(0.8 + 0.2j + lost, abs=1e-5)


def test_kilovolts_are_line_to_line_rms_and_samples_are_on_time(simulate, tmp_path):
    run = simulate("""
        base: {power: 1 MVA, voltage: 10 kV}
        simulation: {stop: 0.05 s}
        components:
          grid: {type: source, bus: bus, voltage: 11 kV, angle: 30}
          load: {type: load, bus: bus, r: 100 ohm, x: 50 ohm}
        record: {signals: [bus.va, load.ia, load.p]}
    """)
    with h5py.File(tmp_path / "out.h5") as file:
        si = {
            name: run[name] * file["signals"][name.replace(".", "/")].attrs["to_si"] for name in run
        }
    volts = 11e3 * np.sqrt(2 / 3) * np.exp(1j * (120 * np.pi * run.time + np.pi / 6))
    assert si["bus.va"] == pytest.approx(volts.real, abs=1e-6)
    # The load has its steady current from t = 0, with no inrush.
    assert si["load.ia"] == pytest.approx((volts / (100 + 50j)).real, abs=0.005)
    assert si["load.p"] == pytest.approx((11e3**2 / (100 - 50j)).real, rel=1e-4)


@pytest.mark.parametrize(
    ("signal", "level"),
    [
        ("unit.p_bus", "4 MW"),
        ("unit.q_bus", "1 Mvar"),
        ("unit.va", f"{20 * np.sqrt(2 / 3)} kV"),
        ("unit.ia", f"{4e6 / 20e3 * np.sqrt(2 / 3)} A"),
    ],
)
def test_a_level_may_have_the_unit_of_its_signal_which_for_a_phase_is_instantaneous(
    simulate, signal, level
):
    expect = f"expect=[{{signal: {signal}, at: 0, equals: {level}, within: 0.001 %}}]"
    run = simulate(DISPATCHED, "unit.type=gfl_inverter", "grid={type: source, bus: pcc}", expect)
    assert run["unit.ia"][0] == pytest.approx(0.8)
