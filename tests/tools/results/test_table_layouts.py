"""Tables from other programs and from instruments, in `compare` and in `plot`."""

import json
import re
from xml.etree import ElementTree

import pytest

TIME = [0, 0.001, 0.002]
PER_UNIT = [0.5, -0.25, 1.125]  # on 2 MVA
VOLTS = [100, -50, 225]


def table(head, row):
    """`row` has the fields n, s, ms, pu, kw and v."""
    rows = (
        row.format(n=n, s=TIME[n], ms=n, pu=pu, kw=round(2000 * pu), v=VOLTS[n])
        for n, pu in enumerate(PER_UNIT)
    )
    return "\n".join([*head, *rows]) + "\n"


# The column that holds the power, and the file.
POWERS = {
    "NumPy's header": ("P", table(["# time P Q"], "{s} {pu} 7")),
    "NumPy's header with commas": ("P", table(["# run 7", "# time,P,Q"], "{s} {pu} 7")),
    "NumPy's header with quotes": ("P", table(['# time"";"P"'], "{s} {pu}")),
    "a comment mark on the name": ("P", table(["%Q,time,P"], "7,{s},{pu}")),
    "comments among the rows": ("P", table(["time,P"], "{s},{pu}\n# checked")),
    "tight brackets": ("P", table(["Time(s),P(kW)"], "{s},{kw}")),
    "brackets between spaces": ("P", table(["t [ms]  P [kW]"], "{ms} {kw}")),
    "a unit inside the name": ("P bus 3", table(["time,P (kW) bus 3"], "{s},{kw}")),
    "angle brackets": ("P", table(["time,P <kW>"], "{s},{kw}")),
    "wide brackets": ("P", table(["时间（ms）,P（kW）"], "{ms},{kw}")),
    "a label after the unit": ("P (PCC)", table(["time,P [kW] (PCC)"], "{s},{kw}")),
    "a label on the name": ("P(PCC)", table(["time,P(grid),P(PCC)"], "{s},7,{pu}")),
    "a label on the time": ("P", table(["t(sim),P"], "{s},{pu}")),
    "a unit joined to the time": ("P", table(["timeMs,P"], "{ms},{pu}")),
    "in": ("P", table(["Time in ms;P IN KW"], "{ms};{kw}")),
    "slash": ("P", table(["t/ms;P / kW"], "{ms};{kw}")),
    "underscore": ("P_kW", table(["time_ms,P_kW"], "{ms},{kw}")),
    "an ending that is no unit": ("P_pv", table(["time,P_pv"], "{s},{pu}")),
    "words": ("P", table(["t (milliseconds),P (kilowatts)"], "{ms},{kw}")),
    "one name in two units": ("P (kW)", table(["time,P (pu),P (kW)"], "{s},7,{kw}")),
    "one name in two groups": ("G2:P", table(["All,G1,G2", "t in s,P,P"], "{s},7,{pu}")),
    "bus numbers as names": ("31", table(["time,30,31"], "{s},7,{pu}")),
    "a numeric title": ("P", table(["2024,7", "time,P"], "{s},{pu}")),
    "a title above bare numbers": ("2", table(["Test Case"], "{s} {pu} 7")),
    "MATLAB's timetable": ("P", table(["Time,P"], "{s} sec,{pu}")),
    "clock": ("P", table(["Time,P"], "00:00:00.00{ms},{pu}")),
    "date and clock": ("P", table(["stamp,P"], "2024-05-31T14:00:07.00{ms}Z,{pu}")),
    "a time zone that changes": (
        "P",
        ",P\n2024-03-31 01:59:59.999+01:00,0.5\n2024-03-31 03:00:00+02:00,-0.25\n"
        "2024-03-30 20:00:00.001-05:00,1.125\n",
    ),
    "pandas' durations": ("P", table([",P"], "0 days 00:00:00.00{ms},{pu}")),
    "remarks": ("P", table(["time,P,Remarks"], "{s},{pu},step {n}")),
    "labels first": ("P", table(["case,time,P"], "base,{s},{pu}")),
    "an index first": ("P", table(["n,Zeit,P"], "{n},{s},{pu}")),
    "an index before an unknown word": ("P", table([",aika,P"], "{n},{s},{pu}")),
    "a torque before the time": ("P", table(["T (Nm),time,P"], "7,{s},{pu}")),
    "SPICE's probe": ("v(a)", table(["time v(a) i(r1)"], "{s} {pu} 7")),
}

SCOPES = {
    "Keysight": ("2", table(["x-axis,1,2", "second,Volt,Volt"], "{s:+E},7,{v:+E}")),
    "Rigol": ("CH1", "X,CH1,Start,Increment,\nSequence,Volt,-5e-3,1e-3\n5,100,\n6,-50,\n7,225,\n"),
    "Rigol with a time": ("CH4", table([",CH2,CH4", "Second,Volt,Volt"], "{s},7,{v}, ")),
    "Rigol with joined units": ("CH2V", table(["Time(s),CH1V,CH2V"], "{s},7,{v}")),
    "Rigol without a time": ("CH2V", table(["CH1V,CH2V,t0 = 0s, tInc = 1e-03,"], "7,{v},,")),
    "Rigol with one channel": ("CH1V", table(["CH1V,t0 =0.0e+00, tInc = 1e-03,"], "{v},,")),
    "Siglent": ("CH2", table(["Source,CH1,CH2", "Second,Volt,Volt"], "{s},7,{v}")),
    "Tektronix": (
        "CH2",
        table(
            ["Model,MDO", "Probe Attenuation,10,10", "Vertical Units,A,V", "TIME,CH1,CH2"],
            "{s},7,{v}",
        ),
    ),
    "Tektronix with settings beside": (
        "CH1",
        "Record Length,3,,0,100,\nSource,CH1,,0.001,-50,\nVertical Units,V,,0.002,225,\n",
    ),
}


@pytest.fixture(autouse=True)
def run(result):
    per_unit = [volts / (1e4 * (2 / 3) ** 0.5) for volts in VOLTS]
    return result("a.h5", TIME, {"inv.p": PER_UNIT, "pcc.va": per_unit})


@pytest.fixture
def write(tmp_path):
    return lambda text: (tmp_path / "b.csv").write_text(text, encoding="utf-8")


@pytest.mark.parametrize("layout", POWERS)
def test_a_layout_compares_equal_and_is_drawn_on_the_signal(gridwave, drawn, write, layout):
    column, text = POWERS[layout]
    write(text)
    arguments = ["a.h5", "b.csv", "--map", f"inv.p={column}"]
    assert "PASS: 1 signal " in gridwave("compare", *arguments, "--abs-tol", 1e-12).stdout
    curves = drawn(*arguments).curves
    assert list(curves) == ["inv.p (a)", "inv.p (b)"]
    assert (curves["inv.p (b)"].panel, curves["inv.p (b)"].unit) == ("Active power", "pu")
    assert curves["inv.p (b)"].time == pytest.approx(TIME)
    assert curves["inv.p (b)"].values == pytest.approx(PER_UNIT)


@pytest.mark.parametrize("scope", SCOPES)
def test_an_oscilloscope_gives_volts_against_seconds(gridwave, drawn, write, scope):
    column, text = SCOPES[scope]
    write(text)
    gridwave("compare", "a.h5", "b.csv", "--map", f"pcc.va={column}", "--abs-tol", 1e-12)
    curve = drawn("b.csv").curves[column]
    assert curve.unit == "V"
    assert curve.time == pytest.approx(TIME)
    assert curve.values == pytest.approx(VOLTS)


@pytest.mark.parametrize(
    ("head", "unit"),
    [(head, "hp") for head in ("time,P (hp)", "t/s,P/hp", "t in s,P in hp", "time,P\ns,hp")]
    + [("time,P [inv1]", "inv1")],
)
def test_an_unknown_unit_is_named_in_a_warning(gridwave, drawn, write, tmp_path, head, unit):
    write(table([head], "{s},{pu}"))
    arguments = ["a.h5", "b.csv", "--map", "inv.p=P"]
    warning = f"'{unit}' here, which is unknown"
    assert warning in gridwave("compare", *arguments, "--junit", "r.xml").stderr
    assert warning in ElementTree.parse(tmp_path / "r.xml").findtext("testsuite/system-err")
    page = drawn(*arguments)
    assert warning in page.warnings
    assert page.curves["inv.p (b)"].values == pytest.approx(PER_UNIT)
    assert f"the unit '{unit}' is unknown" in drawn("b.csv").warnings
    assert gridwave("compare", *arguments, "--scale", 1).stderr == ""


@pytest.mark.parametrize("heading", ["P (kV)", "P(Hz)", "P (mw)", "P(mw)"])
def test_a_unit_of_the_wrong_kind_or_of_doubtful_size_is_an_error(gridwave, write, heading):
    write(table([f"time,{heading}"], "{s},{pu}"))
    message = gridwave("compare", "a.h5", "b.csv", "--map", "inv.p=P", status=2).stderr
    assert f"is '{heading[-3:-1]}' here" in message


@pytest.mark.parametrize("label", ["PCC", "1"])
def test_a_label_does_not_keep_a_column_from_its_signal(gridwave, write, label):
    write(table([f"time,inv.p({label})"], "{s},{pu}"))
    assert "PASS: 1 signal " in gridwave("compare", "a.h5", "b.csv").stdout


def test_a_column_with_another_label_is_not_taken(gridwave, write):
    write(table(["time,P(grid)"], "{s},{pu}"))
    message = gridwave("compare", "a.h5", "b.csv", "--map", "inv.p=P(PCC)", status=2).stderr
    assert "'P(PCC)', which is not there" in message


@pytest.mark.parametrize(
    "text",
    ["t;P\n0;1,250\n0,5;2,500\n", "t;P\n00:00:00,000;1,250\n00:00:00,500;2,500\n"]
    + ["t\tP\tQ\n0\t1,250\t0,125\n1\t2,500\t1\n", "t,P\n0,1.250\n1,2.500\n"],
)
def test_the_rest_of_a_file_shows_its_decimal_mark(drawn, write, text):
    write(text)
    page = drawn("b.csv")
    assert page.curves["P"].values == pytest.approx([1.25, 2.5])
    assert page.warnings == ""


def test_a_doubtful_point_between_tabs_is_decimal_with_a_warning(drawn, write):
    write("t\tP\n0\t1.250\n1\t2.500\n")
    page = drawn("b.csv")
    assert page.curves["P"].values == pytest.approx([1.25, 2.5])
    assert "b.csv:2: '1.250' in column 'P' is ambiguous" in page.warnings


def test_a_capital_t_that_displaces_the_first_column_is_named(drawn, write):
    write("Timestamp,T,P\n0,20,1\n0.5,21,1\n")
    assert "'T' is taken for the time, and not 'Timestamp'" in drawn("b.csv").warnings


def test_names_in_gbk_leave_every_output_valid(gridwave, drawn, tmp_path):
    # The first two names would be UTF-8 for codes above U+10FFFF.
    names = b"\xf5\xa1\xb0\xb1,\xf4\xb5\xb0\xa1," + "母线电压".encode("gbk")
    (tmp_path / "b.csv").write_bytes(b"time," + names + b"\n0,1,2,3\n0.002,1,2,3\n")
    reports = ["--json", "r.json", "--junit", "r.xml", "--html", "r.html"]
    assert "õ¡°±" in gridwave("compare", "b.csv", "b.csv", *reports).stdout
    (comparison,) = json.loads((tmp_path / "r.json").read_bytes())["comparisons"]
    assert [signal["name"] for signal in comparison["signals"]][:2] == ["õ¡°±", "ôµ°¡"]
    assert ElementTree.parse(tmp_path / "r.xml").find("*/testcase").get("name") == "õ¡°±"
    assert "õ¡°±" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "õ¡°±" in drawn("b.csv").curves


@pytest.mark.parametrize("column", ["P/hp", "P(PCC)", "P_W", "Phase A", "Bus 230 kV"])
def test_an_ending_that_may_be_a_unit_is_named(gridwave, drawn, write, column):
    write(table([f"time,{column}"], "{s},{pu}"))
    warning = f"the ending '{re.findall('[A-Za-z]+', column)[-1]}' of the column '{column}'"
    assert warning in gridwave("compare", "a.h5", "b.csv", "--map", f"inv.p={column}").stderr
    assert warning in drawn("b.csv").warnings


def test_remarks_and_row_numbers_are_no_signals(gridwave, drawn, write):
    write("n,time,inv.p,Remarks\n1,0,0.5,start\n2,0.001,-0.25,\n3,0.002,1.125,\n")
    assert "PASS: 1 signal " in gridwave("compare", "a.h5", "b.csv").stdout
    page = drawn("b.csv")
    assert list(page.curves) == ["inv.p"]
    assert "'Remarks' is not drawn, since it holds text" in page.warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            't,inv.p [kW]\n0,"1,000"\n2,"1,000"\n',
            "b.csv:2: '1,000' in column 'inv.p' is ambiguous",
        ),
        ("t;inv.p [kW]\n0;1.000\n2;1.000\n", "b.csv:2: '1.000' in column 'inv.p' is ambiguous"),
        ("t;inv.p [kW]\n0;1,000\n2;950\n", "b.csv:2: '1,000' in column 'inv.p' is ambiguous"),
        ("t\tinv.p [kW]\n0\t950\n2\t1,000\n", "b.csv:3: '1,000' in column 'inv.p' is ambiguous"),
        ("CH1V,CH2V,t0 = 0s, tInc = 0s\n1,1\n2,2\n", "b.csv:1: the time needs a number"),
        ("time,inv.p,Q\nO,1,1\n0.001,1,1\n0.002,1,1\n", "b.csv:2: 'O' in column 'time'"),
        ("time,inv.p\n0,1\ntime,inv.p\n0.002,1\n", "b.csv:3: 'time' in column 'time'"),
        ("index,inv.p\n0,1\n1,1\n2,1\n", "'index' numbers the rows"),
        ("t/min,inv.p\n0,1\n2,1\n", "is in 'min'"),
        ("time_h,inv.p\n0,1\n2,1\n", "is in 'h'"),
        ("time active power\n0 1\n2 1\n", "b.csv:1: this header has 3 words"),
        ("X,CH1,Start,Increment\nSequence,Volt\n0,1\n", "b.csv:2: the time needs a number"),
    ],
)
@pytest.mark.parametrize("command", ["compare", "plot"])
def test_a_table_that_could_be_misread_is_refused(gridwave, write, command, text, cause):
    write(text)
    assert cause in gridwave(command, "a.h5", "b.csv", status=2).stderr


def test_plot_scales_and_shifts_as_compare_does(drawn, write):
    write("Pout,when\n-50,9\n25,9.001\n-112.5,9.002\n")
    options = ["--map", "inv.p=Pout", "--map", "time=when", "--scale=-0.01", "--shift=-9"]
    curve = drawn("b.csv", "a.h5", *options, "--si").curves["inv.p (b)"]
    assert curve.unit == "W"
    assert curve.time == pytest.approx(TIME)
    assert curve.values == pytest.approx([1e6, -5e5, 2.25e6])


def test_two_tables_are_drawn_in_the_unit_of_the_first(drawn, write, tmp_path):
    write("time,P (MW)\n0,1\n0.5,2\n")
    (tmp_path / "c.csv").write_text("time,P (kW)\n0,1000\n0.5,3000\n")
    first, second = drawn("b.csv", "c.csv", "--shift", 1).curves.values()
    assert (first.unit, *first.time) == ("MW", 0, 0.5)
    assert (second.unit, *second.time, *second.values) == ("MW", 1, 1.5, 1, 3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--map inv.p=Pout", "the column 'Pout', which is not there; it has P"),
        ("--map inv.pp=P", "did you mean 'inv.p'"),
        ("--map time=when", "the time column 'when', which no input has"),
        ("--scale inv.q=2", "no signal is named 'inv.q'"),
    ],
)
def test_plot_refuses_an_option_that_fits_nothing(gridwave, write, options, cause):
    write(table(["time,P"], "{s},{pu}"))
    assert cause in gridwave("plot", "a.h5", "b.csv", *options.split(), status=2).stderr
