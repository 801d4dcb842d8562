"""Searches against closed forms, and the shipped studies."""

import cmath
import math

import h5py
import pytest
from scipy.optimize import brentq

LOAD_STEP = """
    components: {inv: null}
    events: [{at: 0.1 s, set: {load.p: $size}}]
    vary: {floor: [0.9, 0.8, 0.999, 0.1]}
    search: {size: {from: ENDS, within: 1 kW}}
    measures: {v: {min: far.v, from: 0.2 s, at_least: $floor}}
"""


@pytest.mark.parametrize("ends", ["0.5 MW, to: 5 MW", "5 MW, to: 0.5 MW"])
def test_the_largest_load_step_is_that_of_the_voltage_divider(sweep, ends):
    rows = sweep(LOAD_STEP.replace("ENDS", ends), status=1)
    for row in rows[:2]:
        floor = float(row["floor"])
        exact = brentq(lambda p, v=floor: 1 / abs(1 + p * (0.042 + 0.22j)) - v, 0.5, 5)
        passing, failing = float(row["critical_size (MW)"]), float(row["failing_size (MW)"])
        assert failing - passing == pytest.approx(0.001)
        # The trapezoidal rule makes a reactance (ωh)²/12 = 0.012 % larger.
        assert passing <= exact <= failing * (1 + 1.2e-4)
        assert floor <= float(row["v"]) < floor + 2e-4
    assert (rows[2]["status"], rows[2]["critical_size (MW)"]) == ("failed", "")
    assert rows[2]["message"].startswith("both ends fail")
    assert (rows[3]["status"], rows[3]["critical_size (MW)"]) == ("ok", "")
    assert rows[3]["message"].startswith("both ends pass")


def test_an_expectation_decides_a_search_of_the_network(sweep):
    (row,) = sweep("""
        components: {inv: null}
        expect: [{signal: far.v, min: 0.8}]
        search: {load.p: {from: 0.5, to: 5, within: 0.01}}
    """)
    exact = brentq(lambda p: 1 / abs(1 + p * (0.042 + 0.22j)) - 0.8, 0.5, 5)
    assert float(row["critical_load.p"]) < exact < float(row["failing_load.p"])


def equal_area_time(power, with_back_swing):
    """For the machine of clearing-time.study.yaml, which gives no power during the fault."""
    inertia, transient, line, omega = 5, 0.3, 0.4, 2 * math.pi * 60
    terminal = cmath.rect(1, math.asin(power * line))
    emf = terminal + transient / line * (terminal - 1)
    start, most = cmath.phase(emf), abs(emf) / (transient + line)
    # The trapped stator flux gives a torque at 60 Hz, whose integral has this mean.
    braked = (emf / terminal).real / transient / (2 * inertia * omega) if with_back_swing else 0

    def excess_energy(t):
        slip = power / (2 * inertia) * t - braked
        angle = start + omega * (power / (4 * inertia) * t**2 - braked * t)
        area = most * (math.cos(angle) + math.cos(start)) - power * (math.pi - start - angle)
        return inertia * omega * slip**2 - area

    return brentq(excess_energy, 0.1, 0.2 / power)


def test_a_machines_critical_clearing_time_is_the_equal_area_one(gridwave, root, table, tmp_path):
    gridwave("sweep", root / "cases/studies/clearing-time.study.yaml", "--waveforms")
    rows = table("clearing-time")
    assert len(rows) == 3
    for row in rows:
        power, found = float(row["power"]), float(row["critical_duration (ms)"]) / 1000
        assert 1 < found / equal_area_time(power, False) < 1.05
        with h5py.File(tmp_path / f"clearing-time/waveforms/{row['scenario']}.h5") as file:
            fault, *poles = file["events/at"]
        cleared = sum(poles) / 3 - fault
        # What is left is the stator's loss, 2 to 3.5 % of the power, and the time goes as its root.
        assert cleared == pytest.approx(equal_area_time(power, True), rel=0.018)


def test_the_shipped_load_steps_end_on_the_droop_line(gridwave, root, table):
    study = root / "cases/studies/load-steps.study.yaml"
    gridwave("sweep", study, "--set", "vary.size=[3 MW]", "--set", "vary.droop=[1.4 %, 5 %]")
    stiff, soft = table("load-steps")
    assert float(stiff["final_frequency (Hz)"]) == pytest.approx(59.95, abs=0.005)  # the paper's
    assert float(soft["nadir (Hz)"]) < float(soft["final_frequency (Hz)"]) < 59.94


def test_the_shipped_faults_disturb_more_with_more_phases(gridwave, root, table):
    study = root / "cases/studies/faults.study.yaml"
    gridwave("sweep", study, "--set", "vary.bus=b26", "--set", "vary.duration=3 cycles")
    spreads = [float(row["angle_spread (deg)"]) for row in table("faults")]
    assert len(spreads) == 3 and 0 < spreads[0] < spreads[1] < spreads[2]
    gridwave("plot", "faults")
