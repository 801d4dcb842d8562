"""The induction motor against Krause's example, its equivalent circuit and a model of fluxes."""

import json

import numpy as np
import pytest

OMEGA = 120 * np.pi
RS, XS, XM, RR, XR, H = 0.02, 0.1, 3, 0.02, 0.1, 0.5

LOADED = """\
    simulation: {stop: 0.1 s}
    components:
      grid: {type: source, bus: b, r: 0.01, x: 0.1}
      motor: {type: induction_motor, bus: b, load: {torque: 0.8}}
    record: {every: 1 ms, signals: [motor.*, motor.p1, b.v]}
"""


@pytest.fixture
def loaded(tmp_path):
    (tmp_path / "loaded.yaml").write_text("    format: 1\n" + LOADED)
    return tmp_path / "loaded.yaml"


def circuit(speed, frequency=1.0):
    """The torque and the power drawn, behind the grid's impedance."""
    slip = 1 - speed / frequency
    rotor, magnetising = RR / slip + 1j * frequency * XR, 1j * frequency * XM
    motor = RS + 1j * frequency * XS + 1 / (1 / rotor + 1 / magnetising)
    current = 1 / (motor + 0.01 + 0.1j * frequency)
    in_rotor = current * magnetising / (rotor + magnetising)
    return abs(in_rotor) ** 2 * RR / slip / frequency, abs(current) ** 2 * motor


def test_krauses_3_hp_motor_starts_as_in_his_book(simulate):
    speed, power = OMEGA / 2, 2238
    inertia = 0.089 * speed**2 / 2 / power
    run = simulate(f"""
        base: {{power: {power} VA, voltage: 220 V}}
        simulation: {{stop: 0.6 s}}
        components:
          grid: {{type: source, bus: b}}
          motor: {{type: induction_motor, bus: b, closed: false, inertia: {inertia},
                  rs: 0.435 ohm, xs: 0.754 ohm, xm: 26.13 ohm, rr: 0.816 ohm, xr: 0.754 ohm}}
        events: [{{at: 0.05, close: motor}}]
    """)
    assert not run["motor.speed"][run.time <= 0.05].any()
    assert run["motor.torque"].max() * power / speed == pytest.approx(132.1, rel=1e-3)
    assert run.time[np.argmax(run["motor.speed"] > 0.95)] - 0.05 == pytest.approx(0.334, abs=1e-3)


@pytest.mark.parametrize(
    ("torque", "exponent", "hertz"), [(0.8, 2, 60), (0.9, 0, 60), (0.7, 1.5, 59), (-0.6, 0, 60)]
)
def test_it_starts_flat_where_its_circuit_carries_its_load(simulate, torque, exponent, hertz):
    load = f"motor.load={{torque: {torque}, exponent: {exponent}}}"
    run = simulate(LOADED, load, f"grid.frequency={hertz}")
    for name, values in run.items():
        assert name.endswith(("ia", "ib", "ic", "p1")) or np.ptp(values) < 2e-6, name
    speed = run["motor.speed"][0]
    electrical, power = circuit(speed, hertz / 60)
    assert electrical == pytest.approx(torque * speed**exponent, rel=2e-4)
    assert run["motor.torque"][0] == pytest.approx(electrical, rel=2e-4)
    assert run["motor.p"][0] + 1j * run["motor.q"][0] == pytest.approx(power, rel=2e-4)
    assert run["motor.p1"] == pytest.approx(power.real, rel=1e-3)


@pytest.mark.parametrize(("duration", "speed"), [(0.05, 0.98), (0.5, 0)])
def test_a_long_fault_stalls_it_and_its_load_never_turns_it_backwards(simulate, duration, speed):
    run = simulate(
        LOADED,
        "motor.load.exponent=0",
        "simulation.stop=3",
        f"events=[{{at: 0.1, fault: {{bus: b, r: 0.005, duration: {duration}}}}}]",
    )
    assert run["motor.speed"][-1] == pytest.approx(speed, abs=0.005)
    assert run["motor.speed"].min() > -1e-3
    if speed == 0:
        assert run["motor.q"][-50:].mean() == pytest.approx(circuit(0)[1].imag, rel=0.01)


def test_its_modes_are_those_of_a_model_of_its_fluxes(gridwave, eigenvalues, loaded):
    speed = json.loads(gridwave("flow", loaded, "--json").stdout)["units"]["motor"]["speed"]
    reactances = np.array([[XS + 0.1 + XM, XM], [XM, XR + XM]])

    def decay(speed):
        return np.diag([RS + 0.01, RR]) @ np.linalg.inv(reactances) + 1j * np.diag([1, 1 - speed])

    def rates(x):
        flux = x[:2] + 1j * x[2:4]
        change = OMEGA * (np.array([1, 0]) - decay(x[4]) @ flux)
        torque = (flux[0].conjugate() * np.linalg.solve(reactances, flux)[0]).imag
        return np.array([*change.real, *change.imag, (torque - 0.8 * x[4] ** 2) / (2 * H)])

    flux = np.linalg.solve(decay(speed), [1, 0])
    point = np.array([*flux.real, *flux.imag, speed])
    assert np.abs(rates(point)).max() < 1e-7
    wanted = np.linalg.eigvals(
        [(rates(point + d) - rates(point - d)) / 2e-6 for d in 1e-6 * np.eye(5)]
    )
    assert eigenvalues(loaded) == pytest.approx(np.sort_complex(wanted[wanted.imag >= 0]), rel=1e-6)


def test_in_an_island_off_the_base_frequency_it_starts_flat_and_is_stable(
    simulate, eigenvalues, loaded
):
    island = "grid={type: gfm_inverter, bus: b, rating: 2}"
    run = simulate(LOADED, island, "record.signals=[motor.speed, b.f]")
    assert run["b.f"][-1] < 59.9
    assert np.ptp(run["motor.speed"]) < 1e-8
    assert eigenvalues(loaded, f"--set={island}").real.max() < -0.1


def test_it_does_not_make_a_dead_bus_live(gridwave, eigenvalues, loaded):
    spare = "--set=spare={type: induction_motor, bus: far, load: {torque: 0.5}}"
    tie = "--set=tie={type: breaker, from: b, to: far, closed: false}"
    flow = json.loads(gridwave("flow", loaded, spare, tie, "--json").stdout)
    assert flow["buses"]["far"]["v"] == flow["units"]["spare"]["speed"] == 0
    assert eigenvalues(loaded, spare, tie) == pytest.approx(eigenvalues(loaded))


def test_cut_off_it_coasts_and_its_voltage_decays_with_its_rotors_flux(simulate):
    run = simulate(LOADED, "simulation.stop=0.6", "events=[{at: 0.01, open: grid}]")
    flux = run["b.v"] / run["motor.speed"]
    assert flux[500] / flux[100] == pytest.approx(np.exp(-0.4 * OMEGA * RR / (XM + XR)), rel=1e-3)
    assert 1 / run["motor.speed"][500] - 1 / run["motor.speed"][100] == pytest.approx(
        0.32, rel=1e-4
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("motor.load.torque=3", "it would stall"),
        ("motor.load={torque: 1.6, exponent: 0}", "it would stall"),
        ("motor.rating=10", "it would stall"),
        ("motor.load.torque=-5", "it would run away"),
        ("motor.xs=3.1", "are leakages"),
        ("motor.rr=0", "must be above 0"),
    ],
)
def test_an_impossible_motor_is_refused_by_name(gridwave, loaded, change, words):
    for command in ("flow", "run"):
        done = gridwave(command, loaded, "--set", change, status=None)
        assert done.returncode != 0
        assert "motor: " in done.stderr
        assert words in done.stderr


def test_a_controller_can_set_its_load(simulate):
    model = "models={pump: {inputs: [w], equations: 'torque = 0.8 * w^2'}}"
    pump = "pump={type: pump, inputs: {w: motor.speed}, sets: {motor.load.torque: torque}}"
    dip = "events=[{at: 0.01, set: {grid.voltage: 0.9}}]"
    wired = simulate(LOADED, dip, model, pump, "motor.load={exponent: 0}")
    assert wired["motor.speed"] == pytest.approx(simulate(LOADED, dip)["motor.speed"], abs=1e-9)
