"""An imported case has the power flow that other tools find, and starts flat."""

import re

import h5py
import numpy as np
import pytest
from pypower.ppoption import ppoption
from pypower.runpf import runpf

MATPOWER_FILES = ["case9", "case14", "case39", "case118", "case300", "case_ACTIVSg2000"]
UNIT_TYPES = ["synchronous_machine", "gfm_inverter", "gfl_inverter", "unified_inverter", "source"]

# Voltage and angle by ANDES 2.0.0, solved to 1e-11 and without the 1e-8 pu that it adds to each r
# and x. It reads 39bus.raw only once the lines that start with @! are taken out.
ANDES = {
    "11BUS_KUNDUR": {
        "b1": (1.03000000, 27.07020882),
        "b7": (0.96101986, 2.11454972),
        "b8": (0.94861647, -11.75527711),
        "b9": (0.97137177, -25.35245577),
    },
    "39bus": {
        "b7": (0.87191188, -10.69225283),
        "b12": (0.91819373, -6.43871092),
        "b29": (1.00409467, 0.46368626),
        "b31": (1.04000000, -0.05441791),
    },
    "240busWECC_2018_PSS32_fixed_shunts": {
        "b1002": (1.01380381, 8.57295157),
        "b2600": (1.05567382, -9.22944546),
        "b4001": (1.08330511, -5.79970538),
        "b6104": (0.98586875, 3.27484785),
        "b7001": (1.01462284, -33.88797221),
    },
}
DYNAMIC_DATA = {
    "11BUS_KUNDUR": "11BUS_KUNDUR_TGOV.dyr",
    "240busWECC_2018_PSS32_fixed_shunts": "240busWECC_2018_PSS.dyr",
}


def matpower_tables(path):
    text = path.read_text(encoding="utf-8")
    tables = {}
    for name in ("bus", "gen", "branch"):
        rows = re.search(rf"mpc\.{name} = \[(.*?)\];", text, re.DOTALL)[1]
        tables[name] = np.loadtxt(rows.replace(";", "").splitlines(), ndmin=2)
    return tables


def by_pypower(bus, gen, branch):
    def padded(rows, columns):
        return np.array([[*row, *[0] * (columns - len(row))] for row in rows], dtype=float)

    case = {"bus": padded(bus, 17), "gen": padded(gen, 25), "branch": padded(branch, 21)}
    options = ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-10)
    result, converged = runpf({"version": "2", "baseMVA": 100.0, **case}, options)
    assert converged
    return {f"b{row[0]:.0f}": (row[7], row[8]) for row in result["bus"]}


def assert_same_flow(flow, expected):
    for bus, (v, angle) in expected.items():
        assert flow[bus]["v"] == pytest.approx(v, abs=1e-6), bus
        assert flow[bus]["angle"] == pytest.approx(angle, abs=1e-6), bus


def assert_runs_flat(case, stop):
    result = case.path.with_suffix(".h5")
    case.gridwave("run", case.path, "-o", result, "--set", f"simulation.stop={stop}")
    with h5py.File(result) as file:
        units = [group for name, group in file["signals"].items() if name.startswith("gen")]
        assert units
        assert max(np.ptp(signal[:]) for unit in units for signal in unit.values()) < 1e-6


def test_a_matpower_case_has_the_flow_that_pypower_finds(imported, sample):
    file = sample("valley.m")
    assert_same_flow(imported(file).flow(), by_pypower(**matpower_tables(file)))


def test_a_raw_case_has_the_flow_of_its_equivalent_in_pypower(imported, sample):
    def bus(number, kind, p=0, q=0, g=0, b=0):
        return [number, kind, p, q, g, b, 1, 1, 0, 100, 1, 2, 0]

    def branch(start, end, z, b=0, tap=0, shift=0):
        return [start, end, z.real, z.imag, b, 0, 0, 0, tap, shift, 1]

    v = 0.98
    town = bus(3, 1, 60 + 30 * v + 20 * v**2, 20 + 10 * v + 5 * v**2, 1 + 0.1, 15 - 5 - 0.4)
    z12, z23, z31 = 0.004 + 0.10j, 0.005 + 0.12j, 0.006 + 0.16j
    expected = by_pypower(
        bus=[bus(1, 3), bus(2, 2), town, bus(4, 1, 70, 15), bus(5, 1, 45, 12, b=8), bus(6, 1)],
        gen=[[1, 0, 0, 99, -99, 1.04, 100, 1], [2, 60, 0, 99, -99, 1.02, 100, 1]],
        branch=[
            branch(3, 4, 0.012 + 0.09j, b=0.15),
            branch(3, 1, (0.004 + 0.125j) * 100 / 250 * 1.02**2, tap=1.05 / 1.02),
            branch(4, 6, (z12 + z31 - z23) / 2, tap=1.025),
            branch(5, 6, (z12 + z23 - z31) / 2),
            branch(2, 6, (z23 + z31 - z12) / 2, tap=0.99, shift=30),
        ],
    )
    expected["star4_5_2"] = expected.pop("b6")
    case = imported(sample("valley.raw"), "--dyr", sample("valley.dyr"), "--ignore-limits")
    assert_same_flow(case.flow(), expected)
    assert_runs_flat(case, 1)


@pytest.mark.parametrize("unit_type", UNIT_TYPES)
def test_every_type_of_unit_gives_the_same_flow_and_a_flat_run(imported, sample, unit_type):
    file = sample("valley.m")
    case = imported(file, "--units", unit_type)
    assert case.components["gen2"]["type"] == unit_type
    assert_same_flow(case.flow(), by_pypower(**matpower_tables(file)))
    assert_runs_flat(case, 1)


def test_the_reference_unit_is_rated_for_its_solved_output(imported, sample):
    # The file says 0 MW on 100 MVA, but the loads exceed the other units by 153 MW.
    rating = imported(sample("valley.m")).components["gen1"]["rating"]
    assert 153 < float(rating.removesuffix(" MVA")) < 250


def test_limits_that_exclude_the_dispatch_are_widened(imported, sample):
    dyr = sample("valley.dyr", {"-3.0 5.0": "-3.0 1.2", "0.4 1.05": "0.4 0.3"})
    case = imported(sample("valley.raw"), "--dyr", dyr)
    assert (
        "a governor's limits are widened to include the initial operating point: gen1" in case.notes
    )
    assert (
        "an exciter's limits are widened to include the initial operating point: gen1" in case.notes
    )
    assert_runs_flat(case, 0.1)


def test_a_typical_exciter_is_widened_for_an_overloaded_machine(imported, sample):
    raw = sample("valley.raw", {"0, 90.0,0.0040": "0, 9.0,0.0040"})
    case = imported(raw, "--dyr", sample("valley.dyr", {"ESST1A": "ST7B"}))
    assert (
        "an exciter's limits are widened to include the initial operating point: gen2_h"
        in case.notes
    )
    assert_runs_flat(case, 0.1)


def test_a_classical_machine_keeps_its_energy_and_droop_on_a_larger_rating(
    imported, sample, tmp_path
):
    raw = sample("valley.raw", {"0, 90.0,0.0040": "0, 10.0,0.0040"})
    (tmp_path / "old.dyr").write_text("2 'GENCLS' H 30 20 /\n2 'TGOV1' H 0.005 0.4 8 0 2 6 0 /")
    machine = imported(raw, "--dyr", "old.dyr").components["gen2_h"]
    rating = float(machine["rating"].removesuffix(" MVA"))
    assert rating > 60
    assert machine["inertia"] * rating == pytest.approx(30 * 10)
    assert machine["damping"] * rating == pytest.approx(20 * 10)
    assert rating / machine["governor"]["droop"] == pytest.approx(10 / 0.005)
    assert machine["governor"]["p_max"] * rating == pytest.approx(8 * 10)


def test_a_negative_conductance_keeps_the_flow_that_pypower_finds(imported, sample):
    file = sample("valley.m", {"-10\t2\t": "-10\t-20\t"})
    case = imported(file)
    assert case.components["shunt4_g"]["type"] == "gfl_inverter"
    assert_same_flow(case.flow(), by_pypower(**matpower_tables(file)))


def test_stored_voltages_replace_the_set_points(imported, sample):
    raw = sample("valley.raw", {"1.02000": "1.00500"})
    assert imported(raw, "--stored-voltages").flow()["b2"]["v"] == pytest.approx(1.005)


def test_an_island_gets_its_own_reference_and_an_isolated_bus_is_dead(imported, sample):
    changes = {
        "0.97\t0\t1": "0.97\t0\t0",
        "\t40\t0\t30": "\t40\t1\t30",
        "\t5\t1\t-15": "\t5\t4\t15",
    }
    case = imported(sample("valley.m", changes))
    flow = case.flow()
    assert flow["b60"]["v"] == pytest.approx(1.01)
    assert flow["b5"]["v"] == pytest.approx(0)
    assert_runs_flat(case, 0.1)


@pytest.mark.parametrize("x", [0, 1e-10])
def test_a_branch_without_impedance_joins_its_buses(imported, sample, x):
    case = imported(sample("valley.m", {"0.02\t0.1\t0.02": f"0\t{x}\t0.02"}))
    assert case.components["line4_5"]["type"] == "breaker"
    flow = case.flow()
    assert_same_flow(flow, {"b5": (flow["b4"]["v"], flow["b4"]["angle"])})


def test_a_limit_on_x_over_r_raises_only_the_resistances_below_it(imported, sample):
    components = imported(sample("valley.m"), "--max-xr", 20).components
    assert (components["tr1_3"]["r"], components["line2_3"]["r"]) == (0.05 / 20, 0.01)


def test_a_grid_without_a_power_flow_imports_with_a_warning(imported, sample):
    assert "no power flow" in imported(sample("valley.m", {"\t120\t": "\t12000\t"})).notes


@pytest.mark.parametrize("name", MATPOWER_FILES)
def test_public_matpower_cases_agree_with_pypower_and_run_flat(imported, shared, name):
    file = shared / "grids" / "matpower" / f"{name}.m"
    case = imported(file)
    assert_same_flow(case.flow(), by_pypower(**matpower_tables(file)))
    assert_runs_flat(case, 0.1)


def test_the_39_bus_case_has_the_solution_that_its_file_stores(imported, shared):
    file = shared / "grids" / "matpower" / "case39.m"
    stored = {f"b{row[0]:.0f}": (row[7], row[8]) for row in matpower_tables(file)["bus"]}
    assert_same_flow(imported(file).flow(), stored)


@pytest.mark.parametrize("name", ANDES)
def test_public_raw_files_agree_with_andes_and_run_flat(imported, shared, name):
    folder = shared / "grids" / "psse"
    dynamics = ["--dyr", folder / DYNAMIC_DATA[name]] if name in DYNAMIC_DATA else []
    case = imported(folder / f"{name}.raw", *dynamics, "--ignore-limits")
    assert_same_flow(case.flow(), ANDES[name])
    assert_runs_flat(case, 0.1)
