"""The power flow with reactive limits and remote regulation, against circuit formulas."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq


def unit(bus, p=0, q=0, high=999, low=-999, v=1, remote=0, share=100, name=1, tail=""):
    fields = f"{p},{q},{high},{low},{v},{remote},100,0,0.2,0,0,1,1,{share}"
    return f"{bus},'{name}',{fields},999,0,1,1,0,1,0,1,0,1{tail}"


def outputs(case):
    """In Mvar, by unit."""
    units = json.loads(case.gridwave("flow", case.path, "--json").stdout)["units"]
    rating = {name: float(case.components[name]["rating"].split()[0]) for name in units}
    return {name: units[name]["q"] * rating[name] for name in units}


def far_voltage(p, q, x=0.1):
    """Where p + jq is drawn through x from 1 pu."""
    half = 0.5 - q * x
    return np.sqrt(half + np.sqrt(half**2 - x**2 * (p**2 + q**2)))


@pytest.fixture
def pair(raw_file):
    def write(*units, load="150,90", kind=2):
        return raw_file(
            buses=["1,'A',230,3", f"2,'B',230,{kind}"],
            loads=[f"2,'1',1,1,1,{load}"],
            generators=[unit(1), *units],
            branches=["1,2,'1',0,0.1"],
        )

    return write


def test_a_unit_at_its_limit_lets_its_voltage_fall(imported, pair):
    file = pair(unit(2, 50, high=10))
    case = imported(file)
    assert case.flow()["b2"]["v"] == pytest.approx(far_voltage(1, 0.8))
    assert case.components["gen2"]["dispatch"] == {"p": "50 MW", "q": "10 Mvar"}
    assert case.components["gen2"]["rating"] == "100 MVA"
    assert imported(file, "--ignore-limits").flow()["b2"]["v"] == pytest.approx(1)


def test_a_unit_at_its_lower_limit_lets_its_voltage_rise(imported, pair):
    case = imported(pair(unit(2, 50, low=-5, v=0.9), load="50,0"))
    assert case.flow()["b2"]["v"] == pytest.approx(far_voltage(0, 0.05))


def test_a_unit_that_the_file_has_at_a_limit_leaves_it_if_it_can(imported, pair):
    case = imported(pair(unit(2, 50, q=60, high=60, v=1.01), load="50,0"))
    assert case.flow()["b2"]["v"] == pytest.approx(1.01)


def test_each_unit_of_a_plant_stays_within_its_own_limits(imported, pair):
    case = imported(pair(unit(2, high=10), unit(2, name=2), load="0,90"))
    q = outputs(case)
    assert (q["gen2"], q["gen2_2"]) == pytest.approx((10, 80))


def test_plants_that_regulate_a_remote_bus_share_by_their_percentages(imported, raw_file):
    file = raw_file(
        buses=["1,'A',230,3", "2,'B',230,1", "3,'C',230,2", "4,'D',230,2"],
        loads=["2,'1',1,1,1,50,40"],
        generators=[unit(1), *(unit(b, v=1.02, remote=2, share=s) for b, s in [(3, 75), (4, 25)])],
        branches=["1,2,'1',0,0.1", "2,3,'1',0,0.1", "2,4,'1',0,0.2"],
    )
    case = imported(file)
    q = outputs(case)
    assert case.flow()["b2"]["v"] == pytest.approx(1.02)
    assert q["gen3"] == pytest.approx(3 * q["gen4"])


def test_loads_follow_the_solved_voltage(imported, pair):
    def error(v):
        return v - far_voltage(0.5 + 0.4 * v + 0.3 * v**2, 0.1 + 0.2 * v + 0.3 * v**2)

    case = imported(pair(load="50,10,40,20,30,-30", kind=1))
    assert case.flow()["b2"]["v"] == pytest.approx(brentq(error, 0.8, 1))


@pytest.mark.parametrize(("mode", "q"), [("3,1.0", 0), ("3,-0.8", -60), ("2,0.8", 60)])
def test_a_wind_unit_is_an_inverter_that_keeps_to_its_power_factor(imported, pair, mode, q):
    case = imported(pair(unit(2, 80, v=1.2, tail=f",{mode}"), load="1,0"))
    assert case.components["gen2"]["type"] != "synchronous_machine"
    assert case.flow()["b2"]["v"] == pytest.approx(far_voltage(-0.79, -q / 100))


def test_limits_that_leave_no_solution_are_ignored_with_a_warning(imported, pair):
    case = imported(pair(unit(2, high=10), load="100,400"))
    assert "no power flow was found within the reactive limits" in case.notes
    assert case.flow()["b2"]["v"] == pytest.approx(1)


def test_a_matpower_file_has_limits_only_on_request(imported, tmp_path):
    (tmp_path / "pair.m").write_text(
        "mpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 230; 2 2 150 90 0 0 1 1 0 230];\n"
        "mpc.gen = [1 0 0 Inf -Inf 1 100 1; 2 50 0 10 -10 1 100 1];\n"
        "mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1];\n"
    )
    assert imported("pair.m").flow()["b2"]["v"] == pytest.approx(1)
    assert imported("pair.m", "--limits").flow()["b2"]["v"] == pytest.approx(far_voltage(1, 0.8))


@pytest.mark.parametrize("name", ["ACTIVSg2000.RAW", "240busWECC_2018_PSS32_fixed_shunts.raw"])
def test_public_files_have_the_voltages_that_they_store(imported, shared, tmp_path, name):
    text = (shared / "grids" / "psse" / name).read_text(encoding="latin-1")
    # The WECC file was solved with one unit beyond its limit, at -189 Mvar.
    file = tmp_path / name
    file.write_text(text.replace("-121.000,1.00000", "-200.000,1.00000"), encoding="latin-1")
    lines = text.upper().split("END OF BUS")[0].splitlines()[3:-1]
    stored = {f"b{int(x.split(',')[0])}": float(x.split("'")[2].split(",")[6]) for x in lines}
    flow = imported(file).flow()
    assert max(abs(flow[bus]["v"] - v) for bus, v in stored.items()) < 1e-3
