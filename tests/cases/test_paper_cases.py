"""The paper's studies, beyond what their `expect:` lines can say."""

import json
import re
import time

import numpy as np
import pytest

# Case 1 by a continuous-time integration of the paper's equations, to a tolerance of 1e-9.
# P, Q and V at each of TIMES, and then the island's frequency. None is a value that is lost.
TIMES = [1.95, 2.95, 3.95, 4.95, 5.95, 7.95]
CASE_1 = {
    "pq": (
        [0.5000, 1.0000, 1.0000, 1.0000, 1.0000, None],
        [0.2500, 0.2500, 0.5000, 0.5000, 0.5000, None],
        [1.0574, 1.0733, 1.1066, 1.0605, 1.0605, None],
        None,
    ),
    "pv": (
        [0.5000, 1.0000, 1.0000, 1.0000, 1.0000, None],
        [0.3146, 0.2563, 0.3788, 0.5536, 0.5538, None],
        [1.0662, 1.0742, 1.0907, 1.0677, 1.0677, None],
        None,
    ),
    "qf": (
        [0.5000, 1.0000, 1.0000, 1.0000, 1.0354, 0.8668],
        [0.2500, 0.2500, 0.5000, 0.5000, 0.5000, 0.5000],
        [1.0574, 1.0733, 1.1066, 1.0605, 1.0614, 1.3806],
        60.1112,
    ),
    "vf": (
        [0.4994, 0.9986, 1.0003, 0.9998, 1.3596, 0.5488],
        [0.3146, 0.2563, 0.3788, 0.5536, 0.5226, 0.3163],
        [1.0661, 1.0741, 1.0907, 1.0677, 1.0719, 1.0984],
        60.0595,
    ),
    "hybrid": (
        [0.4994, 0.9986, 1.0003, 0.9998, 1.1791, 0.5486],
        [0.3146, 0.2563, 0.3788, 0.5536, 0.5371, 0.3165],
        [1.0661, 1.0741, 1.0907, 1.0677, 1.0700, 1.0983],
        60.1191,
    ),
    "constant-vf": (
        [0.1610, 0.1612, 0.1612, 0.2687, 2.1590, 0.5260],
        [0.4829, 0.4837, 0.4837, 0.8063, 0.4717, 0.3029],
        [1.0749, 1.0750, 1.0750, 1.0750, 1.0750, 1.0750],
        60,
    ),
}


@pytest.mark.parametrize("mode", CASE_1)
def test_case_1_agrees_with_the_continuous_equations(simulate, root, mode):
    run = simulate(root / f"cases/infinite-bus/{mode}.yaml")
    *rows, frequency = CASE_1[mode]
    errors = [
        run.at(f"inv.{name}", when) - value
        for name, row in zip("pqv", rows, strict=True)
        for when, value in zip(TIMES, row, strict=True)
        if value is not None
    ]
    if frequency is not None:
        errors.append(run.at("inv.f", 7.95) - frequency)
    print(f"largest error: {np.abs(errors).max():.1e}")
    assert np.abs(errors).max() < 1e-3


def test_without_its_filter_the_outer_droop_cancels_epsilon_in_the_transient_too(simulate, root):
    def gap(*overrides):
        run = simulate(root / "cases/two-inverter/allocation-0-droop.yaml", *overrides)
        return np.abs(run["inv1.p"] - run["inv2.p"]).max()

    assert gap("inv1.outer_droop.f_cutoff=null", "expect=[]") < gap() / 20


@pytest.mark.parametrize("case", ["machines", "all-inverter"])
def test_the_39_bus_flow_is_the_one_stored_in_matpower(gridwave, root, shared, case):
    text = (shared / "grids/matpower/case39.m").read_text()
    rows = re.search(r"mpc\.bus = \[(.*?)\]", text, re.DOTALL)[1].replace(";", "")
    table = np.loadtxt(rows.splitlines())
    done = gridwave("flow", root / f"cases/ieee39/{case}.yaml", "--json")
    buses = json.loads(done.stdout)["buses"]
    ours = np.array([[buses[f"b{n}"][key] for key in ("v", "angle")] for n in range(1, 40)])
    errors = np.abs(ours - table[:, 7:9]).max(axis=0)
    print(f"largest errors: {errors[0]:.1e} pu and {errors[1]:.1e} degrees")
    assert errors.max() < 1e-6


def test_the_39_bus_study_does_what_the_paper_says(simulate, root):
    run = simulate(root / "cases/ieee39/paper.yaml")
    holding_p = ["ui_pq", "ui_pv", "gfl"]
    holding_q = ["ui_pq", "ui_qf", "gfl"]
    units = {*holding_p, *holding_q, "ui_vf", "ui_hybrid", "gfm", "sg1", "sg2", "sg3"}
    assert {f"{unit}.{name}" for unit in units for name in "pqvf"} <= set(run)

    def change(name, before, after):
        return run.at(name, after) - run.at(name, before)

    for unit in units:
        start = run[f"{unit}.f"][run.time <= 5]
        assert start[0] == pytest.approx(60, abs=0.005)
        assert np.ptp(start) < 1e-6
        assert run.at(f"{unit}.f", 6.9) == pytest.approx(59.95, abs=0.002)
        more_p, more_q = change(f"{unit}.p", 4.9, 6.9), change(f"{unit}.q", 6.9, 8.9)
        assert abs(more_p) < 1e-4 if unit in holding_p else more_p > 0.03
        assert abs(more_q) < 1e-4 if unit in holding_q else more_q > 0.02
        for name in "pqvf":
            assert change(f"{unit}.{name}", 4.9, 15) == pytest.approx(0, abs=0.01), unit
    assert change("ui_hybrid.p", 4.9, 6.9) / change("ui_vf.p", 4.9, 6.9) == pytest.approx(
        0.5, abs=0.02
    )


@pytest.mark.parametrize("mode", ["pq", "pv", "qf", "vf"])
def test_the_switched_tests_are_within_one_percent_of_the_averaged_model(simulate, root, mode):
    names = ["inv.p_bus", "inv.q_bus", "inv.v", "pcc.v"]
    # Only the modes that form frequency have an island to compare.
    stop = 3.5 if mode in ("qf", "vf") else 3

    def cycle_means(bridge):
        run = simulate(
            root / f"cases/hardware-in-the-loop/{mode}.yaml",
            f"inv.bridge.type={bridge}",
            f"simulation.stop={stop}",
            f"record={{every: 30 us, signals: [{', '.join(names)}]}}",
            "expect=[]",
        )
        whole = len(run.time) // 555 * 555
        return np.array([run[name][:whole].reshape(-1, 555).mean(axis=1) for name in names])

    error = np.abs(cycle_means("switched") / cycle_means("averaged") - 1).max(axis=1)
    print("largest errors in P, Q, V and the PCC's V, in per cent:", 100 * error)
    assert error.max() < 0.01


def test_a_run_in_real_time_waits_for_the_clock_and_changes_no_sample(gridwave, root):
    case = [root / "cases/hardware-in-the-loop/vf.yaml", "--set=simulation.stop=0.3"]
    gridwave("run", *case, "-o", "free.h5")
    began = time.monotonic()
    paced = gridwave("run", *case, "-o", "paced.h5", "--real-time")
    assert time.monotonic() - began >= 0.3
    assert re.search(r"\d+ overruns in 300 frames of 1 ms", paced.stdout)
    gridwave("compare", "paced.h5", "free.h5", "--abs-tol", 0)


def test_a_step_too_short_for_real_time_is_reported_as_overruns(gridwave, root):
    # No processor takes a step in a nanosecond.
    steps = ["--set=simulation.step=1ns", "--set=simulation.stop=1ms"]
    done = gridwave("run", root / "cases/infinite-bus/vf.yaml", *steps, "--real-time")
    assert "1 overruns in 1 frames of 1 ms, the worst by" in done.stdout
