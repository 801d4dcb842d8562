"""One grid in each layout of RAW file, and what MATLAB would make of a case file."""

import pytest

OWNERS = "1,1.0,0,1.0,0,1.0,0,1.0"
RATES = ",".join(["0"] * 12)


def grid_in(version, heading, comments):
    """Two buses with a load and a capacitor, a line, a transformer and a switched reactor."""
    old = version <= 30
    if version == 23:
        buses = ["1,3,0,0,0,0,1,1.0,0.0,'A',230,1", "2,1,50,10,0,20,1,1.0,0.0,'B',230,1"]
    elif old:
        buses = ["1,'A',230,3,0,0,1,1,1.0,0.0,1", "2,'B',230,1,0,20,1,1,1.0,0.0,1"]
    else:
        buses = ["1,'A',230,3,1,1,1,1.0,0.0", "2,'B',230,1,1,1,1,1.0,0.0"]
    nreg, baslod = ("0,", "0,") if version >= 35 else ("", "")
    generator = f"1,'1',50,0,99,-99,1.02,0,{nreg}150,0,0.2,0,0,1,1,100,99,0,{baslod}{OWNERS}"
    rates = f"'L',{RATES}" if version >= 34 else "0,0,0,0,0" if version == 23 else "0,0,0"
    branches = [f"1,2,'1',0.01,0.1,0.02,{rates},0,-0.03,0,0,1"]
    if version == 23:
        branches.append("1,2,'T',0,0.2,0,0,0,0,1.05,3,0,0,0,0,1")
    transformer = ["1,2,0,'T',1,1,1,0,0,2,'T',1", "0,0.2,100", "1.05,0,3", "1,0"]
    switched = {
        23: "2,1,1.1,0.9,0,-5,1,-5",
        29: "2,1,1.1,0.9,0,' ',-5,1,-5",
        30: "2,1,1.1,0.9,0,100,' ',-5,1,-5",
        32: "2,1,0,1,1.1,0.9,0,100,' ',-5,1,-5",
        35: "2,'1',1,0,1,1.1,0.9,0,0,100,' ',-5,1,1,-5",
    }
    switched = [switched[max(since for since in switched if since <= version)]]
    sections = [
        ("SYSTEM-WIDE", version >= 34, []),
        ("BUS", True, buses),
        ("LOAD", version > 23, ["2,'1',1,1,1,50,10,0,0,0,0,1"]),
        ("FIXED SHUNT", not old, ["2,'1',1,0,20"]),
        ("VOLTAGE DROOP CONTROL", version >= 36, []),
        ("GENERATOR", True, [generator]),
        ("SWITCHING DEVICE RATING SET", version >= 36, []),
        ("BRANCH", True, branches),
        ("SYSTEM SWITCHING DEVICE", version >= 34, []),
        ("TRANSFORMER", version > 23, transformer),
        ("TRANSFORMER ADJUSTMENT", version == 23, []),
        ("AREA", True, ["1,0,0,10,'ALL'"]),
        ("TWO-TERMINAL DC", True, []),
        ("VSC DC LINE", version > 23, []),
        ("SWITCHED SHUNT", old, switched),
        *((name, True, []) for name in ("IMPEDANCE CORRECTION", "MULTI-TERMINAL DC")),
        *((name, True, []) for name in ("MULTI-SECTION LINE", "ZONE", "INTER-AREA TRANSFER")),
        *((name, True, []) for name in ("OWNER", "FACTS DEVICE")),
        ("SWITCHED SHUNT", not old, switched),
    ]
    sections = [(name, lines) for name, present, lines in sections if present]
    text = [heading, "", ""]
    for (name, lines), (following, _) in zip(sections, [*sections[1:], ("NO", [])], strict=True):
        text += [*lines, f"0 / END OF {name} DATA, BEGIN {following} DATA" if comments else "0"]
    return "\n".join([*text, "Q\n"])


@pytest.fixture
def components(imported, tmp_path):
    def read(text, name="grid.raw"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return imported(name).components

    return read


@pytest.mark.parametrize("version", [23, *range(29, 37)])
@pytest.mark.parametrize(
    ("heading", "comments"),
    [("0,100,{}", False), ("0 100 / PSS(R)E-{}.1", False), ("0,100", True), ("0,100", False)],
)
def test_every_version_gives_the_same_case(components, version, heading, comments):
    found = components(grid_in(version, heading.format(version), comments))
    assert found["gen1"]["rating"] == "150 MVA"
    assert found["load2"]["dispatch"] == {"p": "50 MW", "q": "10 Mvar"}
    assert (found["shunt2"]["b"], found["switched_shunt2"]["b"]) == (0.2, -0.05)
    assert (found["line1_2"]["b"], found["line1_2"]["from_shunt"]) == (0.02, {"b": -0.03})
    assert [found["tr1_2_t"][key] for key in ("x", "tap", "shift")] == [0.2, 1.05, 3]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param("0,100,33", "0,100,36", id="a heading that the comments contradict"),
        pytest.param("0,100,33", "1,100,33", id="a whole case with IC = 1"),
        pytest.param("0 / END OF VSC", "'0' / END OF VSC", id="a quoted zero"),
        pytest.param("0 / END OF ZONE DATA, BEGIN INTER-AREA TRANSFER DATA\n", "", id="no zones"),
        pytest.param("'B'", "'KINGS' RD  '", id="an apostrophe before a space"),
    ],
)
def test_a_writers_habit_does_not_change_the_case(components, old, new):
    text = grid_in(33, "0,100,33", True)
    assert old in text
    assert components(text.replace(old, new)) == components(text)


def test_a_name_in_an_unknown_encoding_is_read_with_a_warning(imported, tmp_path):
    text = grid_in(33, "0,100,33", True).replace("'B'", "'Süd'")
    (tmp_path / "dos.raw").write_text(text, encoding="cp850")
    assert "unknown encoding; save the file as UTF-8: b2" in imported("dos.raw").notes


@pytest.mark.parametrize(
    ("name", "start", "remedy"),
    [
        ("grid.mat", b"MATLAB 5.0 MAT-file\0", "savecase('grid.m', loadcase('grid.mat'))"),
        ("renamed.m", b"MATLAB 5.0 MAT-file\0", "savecase"),
        ("GRID.SAV", b"\0\1\2", "save it as power flow raw data"),
        ("grid.rawx", b"{}", "save it as power flow raw data"),
        ("grid.epc", b"title", "as a PSS/E RAW file"),
        ("grid.seq", b"0, 33", "after --seq"),
    ],
)
def test_another_format_is_told_how_to_be_converted(gridwave, tmp_path, name, start, remedy):
    (tmp_path / name).write_bytes(start)
    assert remedy in gridwave("import", name, status=2).stderr


CASE = """function mpc = pair
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230; 2 1 50 10 0 0 1 1 0 230];
mpc.gen = [1 0 0 99 -99 1 100 1];
mpc.branch = [1 2 0.01 0.1 0 0 0 0 0 0 1];
"""


@pytest.mark.parametrize(
    ("statements", "p", "q"),
    [
        ("baseMVA = 50; mpc.bus(2, 3) = mpc.baseMVA / baseMVA;", 2, 10),
        ("bus = [1 2]; light.bus = [1 3 5 1 0 0 1 1 0 230];", 50, 10),
        ("light = mpc; light.bus(2, 3) = 5;", 50, 10),
        ("light = mpc; light.bus(2, 3) = 5; mpc = light;", 5, 10),
        ("end\nfunction mpc = never_called(mpc)\nmpc.bus(2, 3) = 5;\nend", 50, 10),
        ("mpc.bus(:, 3:4) = 2 * mpc.bus(:, 3:4);", 100, 20),
        ("mpc.bus(2:end, [4:-1:PD]) = mpc.bus(end, PD:QD);", 10, 50),
        ("mpc.bus(:, 3) = mpc.bus(:, 3) ./ 1e3;", 0.05, 10),
        ("mpc.bus(2, 3:4) = 1000./mpc.bus(2, 3:4).^2 .* mpc.bus(2, [4 3]);", 4, 500),
    ],
)
def test_statements_have_their_meaning_in_matlab(components, statements, p, q):
    found = components(CASE + statements, "pair.m")
    assert found["load2"]["dispatch"] == {"p": f"{p} MW", "q": f"{q} Mvar"}
    assert found["line1_2"]["x"] == 0.1


@pytest.mark.parametrize(
    "text",
    [
        CASE.replace("mpc", "grid") + "mpc.baseMVA = 1;",
        CASE.replace("mpc =", "[baseMVA, bus, gen, branch] =").replace("mpc.", ""),
        CASE.removeprefix("function mpc = pair"),
    ],
)
def test_the_case_is_what_the_function_returns(components, text):
    assert components(text, "pair.m") == components(CASE, "pair.m")
