"""Transformers, converters and sequence data behave in the case as they do in the grid."""

import json

import numpy as np
import pytest

OMEGA = 120 * np.pi
SOURCE = 0.02 + 0.05j
SWING = "1,'1',0,0,999,-999,1,0,100,0.02,0.05"
PAIR = ["1,'A',230,3", "2,'B',230,1"]


@pytest.fixture
def disturbed(imported, simulate, tmp_path):
    """Imports a file with its generators as sources, and runs it with one event."""

    def run(file, event, signals, *options, stop=0.3):
        imported(file, "--units", "source", *options)
        (tmp_path / "run.yaml").write_text(
            f"format: 1\ninclude: case.yaml\nsimulation: {{stop: {stop}}}\n"
            f"events: [{{at: 0.05, {event}}}]\nrecord: {{every: 50 us, signals: [{signals}]}}\n"
        )
        return simulate(tmp_path / "run.yaml")

    return run


def amplitude(run, name):
    return abs(2 * np.mean((run[name] * np.exp(-1j * OMEGA * run.time))[-1000:]))


def powers(case):
    """In MW and Mvar, by unit."""
    units = json.loads(case.gridwave("flow", case.path, "--json").stdout)["units"]
    ratings = {
        name: float(keys.get("rating", "0").split()[0]) for name, keys in case.components.items()
    }
    return {name: complex(unit["p"], unit["q"]) * ratings[name] for name, unit in units.items()}


def three_windings(raw_file, impedances="0.001,0.04,100,0.003,0.10,100,0.003,0.16,100", group=""):
    return raw_file(
        buses=["1,'HV',400,3", "2,'MV',220,1", "3,'LV',33,1"],
        generators=[SWING],
        transformers=[
            f"1,2,3,'1',1,1,1,0,0,2,'T',1,1,1,0,1,0,1,0,1,'{group}'",
            impedances,
            "1",
            "1",
            "1,0,-30",
        ],
    )


def first_peak(z):
    t = np.arange(0, 0.02, 1e-6)
    return np.max(
        np.abs(((np.exp(1j * OMEGA * t) - np.exp(-t * OMEGA * z.real / z.imag)) / z).real)
    )


def test_a_negative_leg_gives_the_fault_current_of_the_windings_impedance(disturbed, raw_file):
    run = disturbed(three_windings(raw_file), "fault: {bus: b2}", "gen1.ia")
    assert max(abs(run["gen1.ia"])) == pytest.approx(first_peak(SOURCE + 0.001 + 0.04j), rel=1e-3)


def test_a_star_of_matpower_branches_is_a_three_winding_transformer(disturbed, tmp_path):
    (tmp_path / "star.m").write_text(
        "mpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 400; 2 1 0 0 0 0 1 1 0 220;\n"
        "           3 1 0 0 0 0 1 1 0 33; 4 1 0 0 0 0 1 1 0 1];\n"
        "mpc.gen = [1 0 0 99 -99 1 100 1];\n"
        "mpc.branch = [1 4 0.002 0.05 0 0 0 0 1 0 1; 4 2 0 -0.01 0 0 0 0 1.1 0 1;\n"
        "              3 4 0.002 0.11 0 0 0 0 1 0 1];\n"
    )
    run = disturbed("star.m", "fault: {bus: b2}", "gen1.ia")
    z = 0.01 + 0.2j + 0.002 + 0.05j - 0.01j * 1.1**2
    assert max(abs(run["gen1.ia"])) == pytest.approx(first_peak(z), rel=1e-3)


def test_windings_that_would_generate_power_are_made_passive(imported, raw_file):
    case = imported(three_windings(raw_file, "0.001,0.04,100,0.001,0.10,100,0.009,0.16,100"))
    assert case.components["tr1_2_3"]["r13"] == pytest.approx(0.004)
    assert "would generate power" in case.notes


@pytest.mark.parametrize(("stated", "group"), [("YNa0d1", "YNa0d1"), ("YN0yn0d1", "YNyn0d1")])
def test_three_windings_keep_their_vector_group(imported, raw_file, stated, group):
    case = imported(three_windings(raw_file, group=stated))
    assert case.components["tr1_2_3"]["group"] == group
    assert case.flow()["b3"]["angle"] == pytest.approx(-30)


def two_windings(raw_file, group="", angle=0, **sections):
    head = f"1,2,0,'1',1,1,1,0,-0.001,2,'T',1,1,1,0,1,0,1,0,1,'{group}'"
    transformers = [head, "0.03,0.1,100", f"1,0,{angle}", "1,0"]
    return raw_file(buses=PAIR, generators=[SWING], transformers=transformers, **sections)


def test_a_ground_fault_behind_a_delta_draws_no_current(disturbed, raw_file):
    file = two_windings(raw_file, "YNd1", 30, loads=["2,'1',1,1,1,1,0"], shunts=["2,'1',1,0,0.01"])
    run = disturbed(file, "fault: {bus: b2, phases: a}", "b2.vb, tr1_2.ia")
    assert amplitude(run, "b2.vb") == pytest.approx(np.sqrt(3), rel=1e-3)
    assert amplitude(run, "tr1_2.ia") == pytest.approx(0.01, rel=1e-2)


def test_a_vector_group_leaves_the_files_angles_as_they_are(imported, raw_file):
    case = imported(two_windings(raw_file, "Dyn11"))
    assert case.components["tr1_2"]["group"] == "Dyn11"
    assert case.flow()["b2"]["angle"] == pytest.approx(0, abs=1e-9)
    assert "'shift' cancels it" in case.notes


def test_a_correction_table_is_read_at_the_ratio_to_the_buss_voltage(imported, raw_file):
    winding = "241.5,241.5,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,1"
    transformer = ["1,2,0,'1',2", "0,0.1,100", winding, "230,230"]
    table = ["1, 0.9,0.8, 1.0,1.0, 1.1,1.4"]
    file = raw_file(buses=PAIR, generators=[SWING], transformers=transformer, corrections=table)
    assert imported(file).components["tr1_2"]["x"] == pytest.approx(0.12)


def test_a_lines_reactors_open_with_it(disturbed, raw_file):
    lines = [f"1,2,'{k}',0.02,0.1,0,0,0,0,0,-0.8,0.5,-0.8,1" for k in (1, 2)]
    run = disturbed(
        raw_file(buses=PAIR, generators=[SWING], branches=lines), "open: line1_2_2", "b2.v", stop=3
    )
    far = 1 / (0.5 - 0.8j)
    one = 1 / (-0.8j + 1 / (0.02 + 0.1j + far))
    emf = 1 + SOURCE / (one / 2)
    expected = emf * one / (SOURCE + one) * far / (0.02 + 0.1j + far)
    assert run["b2.v"][-1] == pytest.approx(abs(expected), abs=1e-4)


def test_a_generator_at_a_load_bus_is_out_of_service(imported, raw_file):
    file = raw_file(buses=PAIR, generators=[SWING, "2,'1',50,10"], branches=["1,2,'1',0,0.1"])
    case = imported(file)
    assert "gen2" not in case.components
    assert case.flow()["b2"]["v"] == pytest.approx(1)


def test_a_generator_at_a_load_bus_is_kept_if_the_flow_needs_it(imported, raw_file):
    units, loads = [SWING, "2,'1',900,0"], ["2,'1',1,1,1,900,0"]
    case = imported(raw_file(buses=PAIR, loads=loads, generators=units, branches=["1,2,'1',0,0.1"]))
    assert case.flow()["b2"]["v"] == pytest.approx(1)
    assert "no power flow without them: gen2" in case.notes


def test_a_generator_at_a_load_bus_regulates_if_the_flow_needs_that_too(imported, raw_file):
    units, loads = [SWING, "2,'1',0,0,999,-999,1.01"], ["2,'1',1,1,1,700,0"]
    case = imported(raw_file(buses=PAIR, loads=loads, generators=units, branches=["1,2,'1',0,0.1"]))
    assert case.flow()["b2"]["v"] == pytest.approx(1.01)
    assert "so they hold their set points: gen2" in case.notes


def test_a_swing_bus_without_a_generator_supplies_its_island(imported, raw_file):
    case = imported(raw_file(buses=PAIR, loads=["2,'1',1,1,1,50,0"], branches=["1,2,'1',0,0.1"]))
    assert powers(case)["gen1"].real == pytest.approx(50)


def test_a_bare_swing_bus_keeps_its_voltage_beside_another_generator(imported, raw_file):
    file = raw_file(
        buses=["1,'A',230,3,1,1,1,1.02", "2,'B',230,2"],
        loads=["2,'1',1,1,1,50,0"],
        generators=["2,'1',20,0,99,-99,1"],
        branches=["1,2,'1',0,0.1"],
    )
    case = imported(file)
    assert case.flow()["b1"]["v"] == pytest.approx(1.02)
    assert powers(case)["gen2"].real == pytest.approx(20)


@pytest.mark.parametrize(
    ("stored", "said"), [("1.3333,-1", False), ("1.1,-1", True), ("1,0", False)]
)
def test_a_flow_that_is_far_off_is_named(imported, raw_file, stored, said):
    file = raw_file(
        buses=[PAIR[0], f"2,'B',230,1,1,1,1,{stored}"],
        shunts=["2,'1',1,0,100"],
        generators=[SWING],
        branches=["1,2,'1',0,0.25"],
    )
    notes = imported(file).notes
    assert "above 1.25 pu; check the data near them: b2" in notes
    assert ("most at b2 with 1.333 against" in notes) == said


def test_a_load_loss_in_watts_without_its_code_is_named(imported, raw_file):
    file = three_windings(raw_file, "3e5,0.04,100,3e5,0.10,100,3e5,0.16,100")
    assert "CZ must be 3: tr1_2_3" in imported(file).notes


def with_link(raw_file, **sections):
    loads = ["2,'1',1,1,1,350,0"]
    swing = "1,'1',0,0,999,-999,1,0,1000,0.005,0.1"
    lines = ["1,2,'1',0.003,0.03"]
    return raw_file(buses=PAIR, loads=loads, generators=[swing], branches=lines, **sections)


def bridge(bus, low, high):
    return f"{bus},2,{high},{low},0,10,230,0.9,1,1.5,0.51,0.00625"


@pytest.mark.parametrize(("mode", "order"), [(1, 301.8), (1, -300), (2, 600)])
@pytest.mark.parametrize("options", [[], ["--ignore-limits"]])
def test_a_dc_line_carries_its_order_and_absorbs_reactive_power(
    imported, raw_file, mode, order, options
):
    link = [f"'DC',{mode},5,{order},500", bridge(1, 5, 30), bridge(2, 15, 30)]
    case = imported(with_link(raw_file, dc=link), *options)
    found, flow = powers(case), case.flow()
    # 600 A at 500 kV. The power factor is close to the DC voltage over that at no load.
    for end, bus, p, kv in [("rectifier", "b1", -301.8, 503), ("inverter", "b2", 300, 500)]:
        factor = kv / (2 * 1.35047 * 230 * 0.9 * flow[bus]["v"])
        assert found[f"dc1_2_{end}"].real == pytest.approx(p)
        assert found[f"dc1_2_{end}"].imag == pytest.approx(
            -abs(p) * np.tan(np.arccos(factor)), rel=0.01
        )


def test_a_dc_line_rides_through_a_fault_within_its_current_limit(disturbed, raw_file):
    file = with_link(raw_file, dc=["'DC',1,5,300,500", bridge(1, 5, 30), bridge(2, 15, 30)])
    fault = "fault: {bus: b2, r: 0.001, duration: 5 cycles}"
    run = disturbed(file, fault, "dc1_2_inverter.p, dc1_2_inverter.i", stop=3)
    assert run.at("dc1_2_inverter.i", 0.12) < 1.2
    assert run["dc1_2_inverter.p"][-1] == pytest.approx(run["dc1_2_inverter.p"][0], rel=1e-3)


def test_a_vsc_line_pays_its_losses_and_holds_its_voltage(imported, raw_file):
    link = ["'V',1,4", "1,1,2,200,1.0,1000,0,0,300", "2,2,1,190,1.01,0,0,0,300,0,1,100,-100"]
    case = imported(with_link(raw_file, vsc=link))
    current = (200 - np.sqrt(200**2 - 4 * 4 * 190)) / (2 * 4)
    assert powers(case)["dc1_2_from"] == pytest.approx(-200 * current - 1)
    assert powers(case)["dc1_2_to"].real == pytest.approx(190)
    assert case.flow()["b2"]["v"] == pytest.approx(1.01)


def test_a_multi_terminal_line_is_balanced_by_the_converter_that_holds_its_voltage(
    imported, raw_file
):
    link = ["'M',2,0,0,1,2", bridge(1, 5, 30) + ",120", bridge(2, 15, 30) + ",500"]
    found = powers(imported(with_link(raw_file, multi_terminal=link)))
    assert (found["dc1"].real, found["dc2"].real) == pytest.approx((-120, 120))


def test_a_multi_terminal_line_loses_power_in_its_conductors(imported, raw_file):
    link = [
        "'M',2,3,2,1,2",
        bridge(1, 5, 30) + ",318",
        bridge(2, 15, 30) + ",500",
        *["1,1", "2,2", "3,0"],
        *["1,3,'1',1,20", "3,-2,'1',1,30"],
    ]
    found = powers(imported(with_link(raw_file, multi_terminal=link)))
    # 600 A through 50 Ω, from 530 to 500 kV.
    assert (found["dc1"].real, found["dc2"].real) == pytest.approx((-318, 300), rel=1e-5)


@pytest.mark.parametrize("limit", [150, 62])
def test_a_statcom_supports_its_voltage_in_a_run(disturbed, raw_file, limit):
    file = raw_file(
        buses=PAIR,
        loads=["2,'1',1,1,1,150,40"],
        generators=["1,'1',0,0,999,-999,1,0,1000,0.005,0.1"],
        branches=["1,2,'1',0.01,0.2", "1,2,'2',0.01,0.2"],
        facts=[f"'S',2,0,1,0,0,1.0,{limit}"],
    )
    run = disturbed(file, "open: line1_2", "b2.v, facts2.q", stop=3)
    q, v = run["facts2.q"], run["b2.v"]
    assert q[-1] > q[0] + 0.03
    assert q[-1] == pytest.approx(min(q[0] + (1 - v[-1]) / 0.05, 1), abs=3e-3)


def test_a_statcom_holds_its_voltage_up_to_its_limit(imported, raw_file):
    case = imported(with_link(raw_file, facts=["'S',2,0,1,0,0,1.0,200"]))
    assert case.flow()["b2"]["v"] == pytest.approx(1)
    assert powers(imported(with_link(raw_file, facts=["'S',2,0,1,0,0,1.0,20"])))[
        "facts2"
    ] == pytest.approx(20j)


def test_a_series_facts_device_delivers_its_order(imported, raw_file):
    found = powers(imported(with_link(raw_file, facts=["'U',1,2,1,200,30,1.0,0"])))
    assert (found["facts1_2"], found["facts1_2_to"]) == pytest.approx((-200 - 30j, 200 + 30j))


def test_a_matpower_dc_line_keeps_its_power(imported, sample):
    line = "mpc.dcline = [2 4 1 20 0 0 0 0 0 0 50 0 0 0 0 1 0.01];\nmpc.bus_name"
    found = powers(imported(sample("valley.m", {"mpc.bus_name": line})))
    assert (found["dc2_4_from"], found["dc2_4_to"]) == pytest.approx((-20, 18.8))


def embedded_generation(raw_file):
    return raw_file(
        buses=[*PAIR, "3,'C',230,1"],
        loads=["2,'1',1,1,1,400,0", "3,'1',1,1,1,-300,-30"],
        generators=["1,'1',100,0,999,-999,1,0,400,0.01,0.25"],
        branches=["1,2,'1',0.005,0.05,0.1", "2,3,'1',0.005,0.08,0.1"],
    )


def test_a_negative_load_rides_through_a_fault(disturbed, raw_file):
    fault = "fault: {bus: b2, r: 0.001, duration: 5 cycles}"
    run = disturbed(embedded_generation(raw_file), fault, "load3.p", stop=3)
    assert run["load3.p"][-1] == pytest.approx(run["load3.p"][0], rel=1e-3)


def test_a_negative_load_that_is_cut_off_leaves_the_rest_running(disturbed, raw_file):
    run = disturbed(embedded_generation(raw_file), "open: line2_3", "b2.v", stop=1)
    assert np.ptp(run["b2.v"][-1000:]) < 1e-4


SEQUENCE_DATA = {
    30: "0,30\n0\n0\n1,'1',0.01,0.03\n0\n0\n0\n{line}\n0\n0\n{transformer}\n0\n0\n",
    33: "0,33\n1,'1',,,,,,,0.004,0.03,1,0.002,0\n0\n0\n{line}\n0\n0\n{transformer}\n0\nQ\n",
}


@pytest.mark.parametrize(
    ("version", "transformer", "zero_sequence"),
    [
        (30, "2,3,0,'1',1,0.01,0,0.02,0.08", 0.01 + 0.03j + 0.1 + 0.3j + 0.05 + 0.08j),
        (30, "2,3,0,'1',3,0.01,0,0.02,0.08", 0.05 + 0.08j),
        (30, "2,3,0,'1',3,0,0,0.02,0.08,0.01,0", 0.05 + 0.08j),
        (30, "3,2,0,'1',2,0.01,0,0.02,0.08", 0.05 + 0.08j),
        (33, "2,3,0,'1',1,1,11,0,0,0.02,0.08", 0.01 + 0.03j + 0.1 + 0.3j + 0.02 + 0.08j),
        (33, "2,3,0,'1',2,3,13,0,0,0.01,0.04,4,0", 0.02 + 0.08j + 3 * 4 / 20**2 * 100),
        (33, "2,3,0,'1',1,1,12,0,0,0.02,0.08", np.inf),
    ],
)
def test_sequence_data_sets_the_current_of_a_ground_fault(
    disturbed, raw_file, tmp_path, version, transformer, zero_sequence
):
    file = raw_file(
        buses=[*PAIR, "3,'C',20,1"],
        generators=[SWING],
        branches=["1,2,'1',0.03,0.1"],
        transformers=["2,3,0,'1',1,2", "0.01,0.05,50", "1", "1"],
    )
    data = SEQUENCE_DATA[version].format(line="2,1,'1',0.1,0.3,0", transformer=transformer)
    (tmp_path / "grid.seq").write_text(data)
    run = disturbed(file, "fault: {bus: b3, phases: a, r: 0.1}", "b3.va", "--seq", "grid.seq")
    positive = SOURCE + 0.03 + 0.1j + 0.02 + 0.1j
    expected = 3 / abs(2 * positive + zero_sequence + 0.3)
    assert amplitude(run, "b3.va") / 0.1 == pytest.approx(expected, abs=1e-3)


@pytest.fixture
def ground_fault(disturbed, tmp_path):
    """The current of a ground fault at b2, with a source that is all but ungrounded."""

    def run(file, loads="", transformers="", shunts=""):
        sections = ["", loads, "", "", transformers, "", shunts]
        (tmp_path / "grid.seq").write_text(
            "0,33\n1,'1',,,,,,,900,0\n" + "".join(f"{text}\n0\n" for text in sections) + "Q\n"
        )
        run = disturbed(file, "fault: {bus: b2, phases: a, r: 0.1}", "b2.va", "--seq", "grid.seq")
        return amplitude(run, "b2.va") / 0.1

    return run


def ground_fault_current(positive, zero):
    return pytest.approx(3 / abs(2 * positive + zero + 0.3), abs=5e-3)


def behind_a_transformer(raw_file, group, **sections):
    head = f"1,2,0,'1',1,1,1,0,0,2,'T',1,1,1,0,1,0,1,0,1,'{group}'"
    return raw_file(
        buses=PAIR, generators=[SWING], transformers=[head, "0.02,0.1", "1", "1"], **sections
    )


@pytest.mark.parametrize("group", ["Yyn0", "Dyn1", "Yzn11", "YNzn1", "YNyn0"])
def test_the_connection_code_gives_the_path_whatever_the_group(ground_fault, raw_file, group):
    file = behind_a_transformer(raw_file, group)
    current = ground_fault(file, transformers="1,2,0,'1',1,1,13,0,0,0.1,0.5")
    assert current == ground_fault_current(SOURCE + 0.02 + 0.1j, 0.1 + 0.5j)


@pytest.mark.parametrize(
    ("group", "code", "zero"),
    [
        ("YNyn0y0", 113, 0.2 + 0.5j),
        ("", 413, 0.2 + 0.5j),
        ("", 314, 0.15 + 0.3j),
        ("", 414, np.inf),
    ],
)
def test_each_digit_of_a_code_is_one_windings_path(ground_fault, raw_file, group, code, zero):
    record = f"1,2,3,'1',1,1,{code},0,0,0.05,0.1,0,0,0.1,0.2,0,0,0.1,0.3"
    current = ground_fault(three_windings(raw_file, group=group), transformers=record)
    assert current == ground_fault_current(SOURCE + 0.001 + 0.04j, zero)


@pytest.mark.parametrize(("status", "zero"), [(1, 1 / (1 - 2j)), (0, np.inf)])
def test_an_earthing_transformer_grounds_only_in_service(ground_fault, raw_file, status, zero):
    file = behind_a_transformer(raw_file, "Dd0", shunts=[f"2,'E',{status},0,0"])
    current = ground_fault(file, shunts="2,'E',100,-200")
    assert current == ground_fault_current(SOURCE + 0.02 + 0.1j, zero)


def test_a_load_has_the_zero_sequence_that_is_stated(ground_fault, raw_file):
    file = behind_a_transformer(raw_file, "Dd0", loads=["2,'1',1,1,1,0.01,0"])
    current = ground_fault(file, loads="2,'1',0,0,1,100,200")
    assert current == ground_fault_current(SOURCE + 0.02 + 0.1j, 1 / (1 - 2j))


def test_a_group_that_begins_at_the_lower_voltage_is_named(imported, raw_file):
    head = "1,2,0,'1',1,1,1,0,0,2,'T',1,1,1,0,1,0,1,0,1,'YNd1'"
    file = raw_file(
        buses=["1,'G',20,3", PAIR[1]], generators=[SWING], transformers=[head, "0,0.1", "1", "1"]
    )
    assert "check which side is grounded: tr1_2" in imported(file).notes


LINE = "1, 2, '1', 0.01, 0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1"


@pytest.mark.parametrize("line", ["1,2,'1',0,01,0.1", LINE.replace("0.1,", "0,1,")])
def test_a_decimal_comma_in_a_short_record_is_refused(gridwave, raw_file, line):
    file = raw_file(buses=PAIR, generators=[SWING], branches=[line])
    assert "has a decimal comma" in gridwave("import", file, status=2).stderr


@pytest.mark.parametrize(
    ("loads", "said"),
    [
        (["2, '1', 1, 1, 1, 50,5, 10.0"], True),
        (["2 '1' 1 1 1 50,5 10"], True),
        (["2,'1',1,1,1,50,5,10", "2,'2',1,1,1,20,10"], True),
        (["2,'1',1,1,1,50,5", "2,'2',1,1,1,20,10"], False),
    ],
)
def test_what_may_be_a_decimal_comma_is_named(imported, raw_file, loads, said):
    file = raw_file(buses=PAIR, loads=loads, generators=[SWING], branches=[LINE])
    assert ("'50,5' in line 7" in imported(file).notes) == said


def test_a_bus_type_that_touches_its_voltage_is_no_decimal_comma(imported, raw_file):
    buses = ["1, 'A',  230,3,  1", "2, 'B',  230,1,  1"]
    case = imported(raw_file(buses=buses, generators=[SWING], branches=[LINE]))
    assert "decimal comma" not in case.notes
