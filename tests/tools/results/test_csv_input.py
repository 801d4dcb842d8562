"""Another tool's CSV, as people save it."""

import pytest

CLEAN = "time,générateur.p,bus.f\n0,0.5,60\n0.001,-0.25,59.5\n0.002,1.125,60.25\n"
GERMAN = CLEAN.replace(",", ";").replace("0.", "0,").replace("1.", "1,").replace("9.", "9,")
HEADER, BODY = CLEAN.split("\n", 1)

SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "semicolons and decimal commas": GERMAN.encode(),
    "Excel's hint": f"sep=;\n{GERMAN}".encode(),
    "quoted decimal commas": ('"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1]).encode(),
    "spaces": CLEAN.replace(",", "   ").encode(),
    "titles": f"Study 7, second try\nExported,2024\n\n{CLEAN}".encode(),
    "unit row": f"{HEADER}\ns,pu,Hz\n{BODY}".encode(),
    "unit row with blanks": f"{HEADER}\n-,,Hz\n{BODY}".encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n").encode(),
    "trailing separators": CLEAN.replace("\n", ",\n").encode(),
    "other units": "t [ms],générateur.p (MW),bus.f\n0,1,60\n1,-.5,59.5\n2,2.25E0,60.25".encode(),
}


@pytest.fixture(autouse=True)
def run(result):
    signals = {"générateur.p": [0.5, -0.25, 1.125], "bus.f": [60, 59.5, 60.25]}
    return result("a.h5", [0, 0.001, 0.002], signals)


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_numbers(gridwave, tmp_path, form):
    (tmp_path / "réf.csv").write_bytes(SAVED[form])
    assert "PASS: 2 signals" in gridwave("compare", "a.h5", "réf.csv", "--abs-tol", 1e-14).stdout


def test_a_map_pairs_columns_and_may_scale_and_shift_them(gridwave, tmp_path):
    (tmp_path / "b.csv").write_text("Pout,Zeit,note\n-50,9,x\n25,9.001,y\n-112.5,9.002,z\n")
    options = ["--map", "générateur.p=Pout", "--map", "time=Zeit", "--scale=-0.01", "--shift=-9"]
    for files in (("a.h5", "b.csv"), ("b.csv", "a.h5")):
        assert "PASS: 1 signal " in gridwave("compare", *files, *options).stdout


def test_columns_without_a_header_go_by_number(gridwave, tmp_path):
    (tmp_path / "b.csv").write_text(BODY)
    assert "PASS: 1 signal " in gridwave("compare", "a.h5", "b.csv", "--map", "bus.f=3").stdout


def test_an_empty_cell_or_an_unknown_column_fails(gridwave, tmp_path):
    (tmp_path / "b.csv").write_text(CLEAN.replace("-0.25", "").replace("bus.f", "F"))
    report = gridwave("compare", "a.h5", "b.csv", status=1).stdout
    assert "empty at 0.001 s" in report
    assert "missing from a.h5; --map" in report


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("59.5", "59,5"), "b.csv:3: this row has 4 cells"),
        (GERMAN.replace("59,5", "1.234"), "b.csv:3: '1.234' is ambiguous"),
        (CLEAN.replace("59.5", "59.5 Hz"), "b.csv:3: '59.5 Hz' in column 'bus.f'"),
        (CLEAN.replace("0.002", "0.0005"), "b.csv:4: the time in column 'time' goes back"),
        (CLEAN.replace("59.5", '"59.5'), "b.csv:3: a quote is opened"),
        (CLEAN.replace("générateur.p", "bus.f"), "two columns are named 'bus.f'"),
        (CLEAN.replace("bus.f", "bus.f (rpm)"), "--scale bus.f=FACTOR"),
        (CLEAN.replace("time", "time (h)"), "is in 'h'"),
        (HEADER, "no rows of numbers"),
        ("", "neither a result nor a CSV table"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_place(gridwave, tmp_path, text, cause):
    (tmp_path / "b.csv").write_text(text, encoding="utf-8")
    assert cause in gridwave("compare", "a.h5", "b.csv", status=2).stderr
