"""How MATPOWER, RAW and DYR files are read, and how bad ones are refused."""

import pytest

WINDING_1 = "241.5,230.0,0.0,250.0,0.0,0.0,0,0,1.1,0.9,1.1,0.9,33,0"
CORRECTIONS = "0 / END OF IMPEDANCE CORRECTION"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("names", [["valley.m"], ["valley.raw", "valley.dyr"]])
def test_encoding_and_line_ends_do_not_change_the_case(imported, sample, names, encoding):
    files = [sample(name) for name in names]
    arguments = [files[0], *(["--dyr", files[1]] if files[1:] else [])]
    plain = imported(*arguments).text
    for file in files:
        file.write_text(file.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert imported(*arguments).text == plain


def test_the_head_of_the_case_says_all_that_the_messages_say(imported, sample):
    case = imported(sample("valley.raw"), "--dyr", sample("valley.dyr", {"ESST1A": "ST7B"}))
    head = " ".join(line[4:] for line in case.text.splitlines() if line.startswith("# "))
    warnings = [line[9:] for line in case.notes.splitlines() if line.startswith("warning: ")]
    assert "ST7B is replaced by a typical exciter: gen2_h" in warnings
    assert all(warning in head for warning in warnings)


def test_without_an_output_the_case_goes_to_standard_output(gridwave, imported, sample):
    assert gridwave("import", sample("valley.m")).stdout == imported(sample("valley.m")).text


@pytest.mark.parametrize("output", ["valley.raw", "valley.dyr"])
def test_an_input_is_never_overwritten(gridwave, sample, tmp_path, output):
    raw, dyr = sample("valley.raw"), sample("valley.dyr")
    before = (tmp_path / output).read_bytes()
    gridwave("import", raw, "--dyr", dyr, "-o", output, status=2)
    assert (tmp_path / output).read_bytes() == before


def test_a_bus_name_cannot_leave_its_comment(imported, sample):
    case = imported(sample("valley.m", {"'Dam'": "'Dam\u2028events: 1\u0085x'"}))
    assert "b1: {voltage: 20 kV}  # Dam   events: 1  x\n" in case.text


def test_matlab_statements_that_convert_units_are_evaluated(imported, sample):
    statements = """
        [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, ...
            QD] = idx_bus;
        %{
        mpc.baseMVA = 1;
        %}
        scale = mpc.bus(1, BASE_KV)^2 / 1e2 - 2;
        mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / scale;
        if 0
            disp('not run')
        end
        mpc.bus_name"""
    case = imported(sample("valley.m", {"mpc.bus_name": statements, "\t35\t": "\t70 - 5*7\t"}))
    assert case.components["load3"]["dispatch"] == {"p": "60 MW", "q": "17.5 Mvar"}
    assert "power: 100 MVA" in case.text


def test_a_file_cut_short_in_its_bus_names_imports_with_a_warning(imported, sample):
    assert "cut short" in imported(sample("valley.m", {"\t'Quarry';\n};\n": ""})).notes


def test_equipment_out_of_service_is_open_or_listed(imported, sample):
    case = imported(sample("valley.m"))
    assert case.components["line3_4_2"]["closed"] is False
    assert "gen60" not in case.components
    assert "out of service are left out: gen60" in case.notes


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({",2,2,1,": ",1,2,1,", "241.5,": "1.05,", "20.4,": "1.02,"}, id="CW=1"),
        pytest.param(
            {",2,2,1,": ",3,2,1,", "241.5,230.0": "1.0,241.5", "20.4,20.0": "0.85,24"}, id="CW=3"
        ),
        pytest.param({",2,2,1,": ",2,1,1,", "0.004,0.125,": "0.0016,0.05,"}, id="CZ=1"),
        pytest.param(
            {",2,2,1,": ",2,3,1,", "0.004,0.125,": f"1e6,{abs(0.004 + 0.125j)},"}, id="CZ=3"
        ),
        pytest.param(
            {",2,2,1,0.001,-0.004": f",2,2,2,1e5,{abs(0.001 + 0.004j) * 100 / 250}"}, id="CM=2"
        ),
    ],
)
def test_a_transformer_is_the_same_in_each_of_the_units_of_raw(imported, sample, changes):
    components = imported(sample("valley.raw", changes)).components
    transformer = components["tr3_1"]
    assert transformer["tap"] == pytest.approx(1.05 / 1.02)
    assert transformer["r"] == pytest.approx(0.0016 * 1.02**2)
    assert transformer["x"] == pytest.approx(0.05 * 1.02**2)
    assert transformer["from_shunt"] == pytest.approx({"g": 1e-3, "b": -4e-3})


def test_a_correction_table_scales_the_impedance_by_the_tap(imported, sample):
    changes = {WINDING_1: WINDING_1[:-1] + "7", CORRECTIONS: "7,0.9,1.2,1.1,0.8\n" + CORRECTIONS}
    transformer = imported(sample("valley.raw", changes)).components["tr3_1"]
    assert transformer["x"] == pytest.approx(0.9 * 0.05 * 1.02**2)


@pytest.mark.parametrize(("status", "opened"), [(0, ""), (2, "2"), (3, "3"), (4, "1")])
def test_the_status_of_three_windings_opens_the_right_ones(imported, sample, status, opened):
    components = imported(sample("valley.raw", {"'THREE',1": f"'THREE',{status}"})).components
    assert "".join(k for k in "123" if f"tr4_5_2_w{k}" in components) == opened
    assert components["tr4_5_2"].get("closed", True) == (status != 0)


def test_version_34_gives_the_same_case_as_version_33(imported, sample):
    rates = "'A NAME'," + "0.0," * 9
    changes = {
        "0, 100.00, 33": "@!IC,SBASE,REV\n0, 100.00, 34",
        "1,'DAM": "GENERAL, THRSHZ=0.0001\n0 / END OF SYSTEM-WIDE DATA\n@! I,'NAME'\n1,'DAM",
        "'1 ',0.012,0.09,0.15,": "'1 ',0.012,0.09,0.15," + rates,
        "'2 ',0.012,0.09,0.15,": "'2 ',0.012,0.09,0.15," + rates,
        "BEGIN TRANSFORMER DATA": "BEGIN SWITCHING DEVICE DATA\n0 / BEGIN TRANSFORMER DATA",
    }
    assert imported(sample("valley.raw", changes)).text == imported(sample("valley.raw")).text


def test_blanks_separate_fields_and_empty_fields_take_defaults(imported, sample):
    changes = {"4,'1 ',1,1,1, 70.0, 15.0,  0.0,  0.0,  0.0,  0.0,1,1,0": "4 ,,,1 1\t7D1 15 / x"}
    assert imported(sample("valley.raw", changes)).text == imported(sample("valley.raw")).text


@pytest.mark.parametrize("name", ["O'HARE", "12'' PIPE"])
def test_a_name_may_hold_an_apostrophe(imported, sample, name):
    case = imported(sample("valley.raw", {"'TOWN ": f"'{name} "}))
    assert f"b3: {{voltage: 230 kV}}  # {name}\n" in case.text


def test_a_matpower_branch_between_base_voltages_is_a_transformer(gridwave, imported, sample):
    case = imported(sample("valley.m", {"0.05\t0\t0\t0\t0\t1.025": "-0.01\t0\t0\t0\t0\t0"}))
    assert case.components["tr1_3"]["type"] == "transformer"
    assert "line1_3" not in gridwave("check", case.path).stderr


def test_an_empty_bus_and_a_generator_at_a_load_bus_are_listed(imported, sample):
    notes = imported(sample("valley.m", {"mpc.bus = [": "mpc.bus = [9 1" + " 0" * 11})).notes
    assert "buses with nothing at them are left out: b9" in notes
    assert "holds p and q: gen4" in notes


def test_controls_that_the_chosen_type_cannot_take_are_listed(imported, sample, tmp_path):
    (tmp_path / "only.dyr").write_text("1 'SEXS' 1 0.2 8 80 0.05 -3 5 /")
    case = imported(sample("valley.raw"), "--dyr", "only.dyr", "--units", "gfm_inverter")
    assert "not a machine are left out: gen1" in case.notes


def test_a_machine_without_leakage_gets_a_typical_one(imported, sample):
    case = imported(sample("valley.raw"), "--dyr", sample("valley.dyr", {"0.24 0.16": "0.24 0"}))
    assert case.components["gen1"]["xl"] == pytest.approx(0.65 * 0.24)
    assert "a missing leakage reactance is set to 0.65 of x'': gen1" in case.notes


def test_dynamic_values_reach_the_keys_of_the_same_meaning(imported, sample):
    dyr = sample("valley.dyr", {"ESST1A": "ST7B", "HYGOV": "HYGOVD"})
    components = imported(sample("valley.raw"), "--dyr", dyr).components
    steam, hydro = components["gen1"], components["gen2_h"]
    keys = ["td0p", "td0pp", "tq0p", "tq0pp", "inertia", "xd", "xq", "xdp", "xdpp", "xqpp", "xl"]

    def values(unit):
        return " ".join(str(unit[key]) for key in keys)

    assert values(steam) == "7.5 0.035 0.6 0.06 5.2 1.85 1.75 0.31 0.24 0.24 0.16"
    assert values(hydro) == "5.5 0.045 0 0.09 3.4 1.05 0.68 0.33 0.22 0.22 0.14"
    assert (steam["xqp"], steam["damping"], steam["ra"]) == (0.52, 0.5, 0.0025)
    assert steam["exciter"] == {"gain": 80, "ta": 1.6, "tb": 8, "te": 0.05, "e_min": -3, "e_max": 5}
    assert steam["governor"] == {
        "droop": 0.04,
        "t1": 0.4,
        "t2": 2,
        "t3": 6.5,
        "p_min": 0.1,
        "p_max": 1.05,
        "damping": 0.2,
    }
    assert (hydro["governor"], hydro["exciter"]) == ({"droop": 0.06}, {})


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("valley.m", {"1.025": "1,025"}, "valley.m:28: this row has 13 values"),
        ("valley.m", {"\t120\t": "\t12O\t"}, "valley.m:10: expected a number, but found '12O'"),
        ("valley.m", {"\t120\t": "\tNaN\t"}, "valley.m:10: PD (column 3) is nan"),
        ("valley.m", {"\t4\t60": "\t4\t61"}, "valley.m:33: bus 61 is not in the bus data"),
        ("valley.m", {"\t60\t2\t25": "\t5\t2\t25"}, "valley.m:13: bus 5 is listed twice"),
        ("valley.m", {"\t110\t": "\t1e300\t"}, "no valid case: b60: voltage: '1e+300 kV'"),
        ("valley.m", {"mpc.gen =": "mpc.gens ="}, "mpc.gen is missing"),
        ("valley.m", {"mpc.bus_name": "mpc = scale_load(2, mpc);\nx"}, "valley.m:36: 'scale_load'"),
        ("valley.m", {"= 100": "= " + "(" * 100_000}, "nested more than 32 deep"),
        ("valley.m", {"= 100": "= 100; x = [" + "1;" * 500_001 + "]"}, "more than 500000 rows"),
        ("valley.raw", {"100.00, 33": "100.00, 37"}, "valley.raw:1: the file is of version 37"),
        ("valley.raw", {" 70.0,": " 70,5,"}, "valley.raw:11: field 15 ('0') is surplus"),
        ("valley.raw", {"1, 1.0, 15.0": "1, 1,0, 15.0"}, "valley.raw:15: field 6 ('15.0') is surp"),
        ("valley.raw", {"0.004,0.125": "0.004,0,125"}, "valley.raw:24: field 4 ('250.0') is surp"),
        ("valley.raw", {"150.0,": "150,5,"}, "valley.raw:17: IREG (field 8) must be a whole"),
        ("valley.raw", {"'DAM         '": "'DAM"}, "valley.raw:4: a quotation mark"),
        ("valley.raw", {"1.025,": "1e-300,"}, "tr4_5_2 has a ratio of 1e-300 pu"),
        ("valley.raw", {"1.025,": "235.75,"}, "check the units of its winding voltages"),
        ("valley.raw", {" 70.0": " seventy"}, "valley.raw:11: PL (field 6) must be a number"),
        ("valley.raw", {"0.012,0.09": "0.012,"}, "valley.raw:20: X (field 5) is missing"),
        ("valley.raw", {" 20.0,3": " 0.0,3"}, "valley.raw:26: the winding's voltage is in kV"),
        ("valley.raw", {"3,'1 ',1, 1.0": "3" + "," * 3000}, "more than 2000 fields"),
        (
            "valley.raw",
            {"0 / END OF FACTS": "@!"},
            "valley.raw:44: this line ends the FACTS device",
        ),
        ("valley.dyr", {"0.35 /": "0.35"}, "valley.dyr:1: this record has no closing '/' before"),
        ("valley.dyr", {"0.35 /": "0,35 /"}, "valley.dyr:1: GENROU takes 14 values, but this"),
        ("valley.dyr", {"0.2 8.0 80.0": "0.2 8.0 -80"}, "valley.dyr:3: value 3 of SEXS makes"),
        ("valley.dyr", {"0.08 /\n": "0.08\n"}, "valley.dyr:8: this record has no closing '/'"),
        ("valley.dyr", {"  5.2": " -5.2"}, "valley.dyr:1: the inertia H must be positive"),
    ],
    ids=lambda value: value[-40:] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_place_and_cause(gridwave, sample, name, changes, message):
    file = sample(name, changes)
    arguments = [sample("valley.raw"), "--dyr", file] if name.endswith(".dyr") else [file]
    assert message in gridwave("import", *arguments, "-o", "case.yaml", status=2).stderr
    assert not file.with_name("case.yaml").exists()


def test_a_raw_file_cut_short_in_its_network_is_refused(gridwave, sample):
    file = sample("valley.raw")
    text = file.read_bytes()
    file.write_bytes(text[: text.index(b"20.4,20.0")])
    assert "ends within the transformer data" in gridwave("import", file, status=2).stderr


def test_dynamic_data_of_another_grid_is_refused(gridwave, sample, tmp_path):
    (tmp_path / "other.dyr").write_text("77 'GENCLS' 1 3.0 0.0 /\n")
    done = gridwave("import", sample("valley.raw"), "--dyr", "other.dyr", status=2)
    assert "belong together" in done.stderr
