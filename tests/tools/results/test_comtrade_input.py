"""COMTRADE records, written here by IEEE C37.111 and also read by the `comtrade` package."""

import struct

import comtrade
import numpy as np
import pytest

CODES = [100, -200, 300, -1, 32767]
TRIP = [0, 0, 1, 1, 0]
KILOVOLTS = 0.01 * np.array(CODES) + 0.5
PACKED = {"BINARY": "h", "BINARY32": "i", "FLOAT32": "f"}


def configuration(kind="ASCII", year=1999, rates="1\n1000,5", side="P", factor=1, digits=6):
    """One analog channel, and 17 status channels so that the last is in a second word."""
    old = year == 1991
    lines = ["Valley,relay" + ("" if old else f",{year}"), "18,1A,17D"]
    lines += ["1,VA,A,line,kV,0.01,0.5,0,-32767,32767" + ("" if old else f",110,0.1,{side}")]
    lines += [f"{k},{'trip' if k == 17 else f'D{k}'},{'' if old else ',,'}0" for k in range(1, 18)]
    day = "05/31/24" if old else "31/05/2024"
    lines += ["50", rates, *(f"{day},14:00:{s:0{digits + 3}.{digits}f}" for s in (0, 0.002)), kind]
    lines += [] if old else [str(factor)]
    return "\n".join(lines + (["0,0", "0,0"] if year == 2013 else [])) + "\n"


def samples(kind="ASCII", codes=CODES, stamps=(0, 1000, 2000, 3000, 4000)):
    rows = list(zip(range(1, 6), stamps, codes, TRIP, strict=True))
    if kind == "ASCII":
        return "".join(f"{n},{t},{v},{'0,' * 16}{d}\r\n" for n, t, v, d in rows).encode()
    return b"".join(struct.pack(f"<II{PACKED[kind]}HH", n, t, v, 0, d) for n, t, v, d in rows)


@pytest.fixture
def record(tmp_path):
    def write(text=None, data=None, names=("r.cfg", "r.dat")):
        (tmp_path / names[0]).write_text(text or configuration(), newline="\r\n")
        (tmp_path / names[1]).write_bytes(samples() if data is None else data)
        return names[0]

    return write


@pytest.mark.parametrize(
    ("year", "kind"),
    [(year, kind) for year in (1991, 1999) for kind in ("ASCII", "BINARY")]
    + [(2013, kind) for kind in ("ASCII", *PACKED)],
)
@pytest.mark.parametrize("combined", [False, True])
def test_every_revision_and_type_gives_the_same_waveform(
    record, drawn, tmp_path, year, kind, combined
):
    text, data = configuration(kind, year), samples(kind)
    name = record(text, data)
    if combined:
        name = "both.cff"
        head = f"--- file type: CFG ---\n{text}--- file type: HDR ---\nA note\n"
        head += f"--- file type: DAT {kind}: {len(data)} ---\n"
        (tmp_path / name).write_bytes(head.replace("\n", "\r\n").encode() + data + b"\r\n")
    page = drawn(name)
    assert list(page.curves) == ["VA", "trip"]
    assert page.curves["VA"].unit == "kV"
    assert page.curves["VA"].time == pytest.approx(np.arange(5) * 1e-3)
    assert page.curves["VA"].values == pytest.approx(KILOVOLTS, abs=1e-4)
    assert list(page.curves["trip"].values) == TRIP
    assert page.events == {"trigger": 0.002, "trip goes to 1": 0.002, "trip goes to 0": 0.004}


@pytest.mark.filterwarnings("ignore:.*nanosec")
@pytest.mark.parametrize(
    ("options", "time"),
    [
        ({"rates": "2\n1000,3\n100,5"}, [0, 0.001, 0.002, 0.012, 0.022]),
        ({"rates": "0\n0,5", "factor": 2}, [0, 0.002, 0.004, 0.024, 0.044]),
        ({"rates": "0\n0,5", "digits": 9}, [0, 1e-6, 2e-6, 12e-6, 22e-6]),
    ],
)
def test_rates_and_stamps_give_the_time_that_another_reader_finds(
    record, drawn, tmp_path, options, time
):
    data = samples("BINARY32", stamps=(0, 1000, 2000, 12000, 22000))
    curve = drawn(record(configuration("BINARY32", 2013, **options), data)).curves["VA"]
    other = comtrade.load(str(tmp_path / "r.cfg"), use_double_precision=True)
    assert curve.time == pytest.approx(time)
    assert curve.time == pytest.approx(list(other.time))
    assert curve.values == pytest.approx(list(other.analog[0]), abs=1e-4)


@pytest.mark.parametrize(
    ("stamps", "end", "used"),
    [((0, 1000, 2000, 50000, 51000), 0.051, "stamps"), ((0, 1, 2, 3, 4), 0.004, "rates")],
)
def test_stamps_overrule_the_rate_only_where_they_show_a_pause(record, drawn, stamps, end, used):
    page = drawn(record(data=samples(stamps=stamps)))
    assert page.curves["VA"].time[-1] == pytest.approx(end)
    assert f"the {used} are used" in page.warnings


def write_timed(tmp_path, rates, microseconds):
    head = "s,d,1999\n1,1A,0D\n1,VA,,,V,1,0,0,-9,9,1,1,P\n50\n"
    (tmp_path / "r.cfg").write_text(
        head + rates + "\n01/01/2024,00:00:00.000000" * 2 + "\nASCII\n1"
    )
    (tmp_path / "r.dat").write_text("".join(f"{k + 1},{t},1\n" for k, t in enumerate(microseconds)))
    return "r.cfg"


@pytest.mark.parametrize(
    ("rates", "stamps"),
    [
        ("1\n1000,2000", [1000 * k + 10_000 * (k > 900) for k in range(2000)]),
        ("3\n1000,2\n100,4\n1000,6", [0, 1000, 2000, 12000, 22000, 23000]),
    ],
    ids=["half a cycle's pause in a long record", "each rate holds after its samples"],
)
def test_stamps_place_the_samples_that_the_rates_would_misplace(drawn, tmp_path, rates, stamps):
    page = drawn(write_timed(tmp_path, rates, stamps))
    assert page.curves["VA"].time == pytest.approx(np.array(stamps) * 1e-6)
    assert "the stamps are used" in page.warnings


def test_stamps_of_a_rounded_period_do_not_overrule_the_rate(drawn, tmp_path):
    page = drawn(write_timed(tmp_path, "1\n15360,2000", range(0, 65 * 2000, 65)))
    assert page.curves["VA"].time == pytest.approx(np.arange(2000) / 15360)
    assert "the rates are used" in page.warnings


def test_time_zero_is_the_first_sample_whatever_its_stamp(drawn, tmp_path):
    page = drawn(write_timed(tmp_path, "0\n0,3", [5000, 6000, 8000]))
    assert page.curves["VA"].time == pytest.approx([0, 0.001, 0.003])


def test_a_record_without_a_partner_fails_only_folders_that_hold_nothing_else(
    gridwave, record, result, tmp_path
):
    for folder in ("new", "old"):
        result(f"{folder}/a.h5", [0, 1], {"inv.p": 1})
    gridwave("export", "new/a.h5", "-o", "new/dip.cfg")
    record(names=("old/relay.cfg", "old/relay.dat"))
    (tmp_path / "new/nohup.out").write_text("done\n")
    (tmp_path / "old/setup.cfg").write_text("[metadata]\n")
    assert gridwave("compare", "new", "old").stderr.splitlines() == [
        f"warning: {name} is not compared, since it has no partner"
        for name in ("new/dip.cfg", "old/relay.cfg")
    ]
    for folder in ("new", "old"):
        (tmp_path / folder / "a.h5").unlink()
    assert "old/dip.cfg is missing" in gridwave("compare", "new", "old", status=1).stdout


def test_secondary_values_become_primary_and_then_per_unit(gridwave, record, result):
    per_unit = KILOVOLTS * 1100 / (10 * np.sqrt(2 / 3))
    result("a.h5", 1 + np.arange(5) * 1e-3, {"pcc.va": per_unit})
    gridwave("compare", "a.h5", record(configuration(side="s")), "--map=pcc.va=va", "--shift=1")


@pytest.mark.parametrize(
    ("kind", "gap"),
    [("ASCII", 99999), ("ASCII", ""), ("BINARY", -(2**15)), ("BINARY32", -(2**31))]
    + [("FLOAT32", np.finfo("f4").min)],
)
def test_a_missing_value_is_a_gap(gridwave, record, drawn, kind, gap):
    name = record(configuration(kind, 2013), samples(kind, [1, 2, gap, 4, 5]))
    assert list(np.isnan(drawn(name).curves["VA"].values)) == [0, 0, 1, 0, 0]
    assert "empty at 0.002 s" in gridwave("compare", name, name, status=1).stdout


@pytest.mark.parametrize("given", ["R.CFG", "R.Dat"])
def test_either_file_stands_for_the_record_in_any_letter_case(record, drawn, given):
    record(names=("R.CFG", "R.Dat"))
    assert drawn(given).curves["VA"].values == pytest.approx(KILOVOLTS, abs=1e-4)


def test_padding_and_empty_lines_are_no_samples(record, drawn):
    for kind, padding in (("BINARY", b"\x1a" * 50), ("ASCII", b"\r\n,,,\r\n\x1a\x1a")):
        name = record(configuration(kind), samples(kind) + padding)
        assert len(drawn(name).curves["VA"].time) == 5


def test_a_status_that_never_changes_is_drawn_only_on_request(record, drawn):
    assert "'D1' is not drawn" in drawn(record()).warnings
    assert list(drawn("r.cfg", "--signals", "D1").curves) == ["D1"]


@pytest.mark.parametrize(
    ("text", "data", "cause"),
    [
        (configuration().replace("18,1A", "19,2A"), None, "r.cfg:4: this line should give analog"),
        (configuration().replace("18,1A", "9,1A"), None, "r.cfg:2: 1 analog and 17 status"),
        (configuration().replace("0.01,", "0,01,"), None, "r.cfg:3: this line should give analog"),
        (configuration().replace("0.01,", "x,"), None, "r.cfg:3: the multiplier is 'x'"),
        (configuration(side="Q"), None, "r.cfg:3: the last field is 'Q'"),
        (configuration("EBCDIC"), None, "r.cfg:26: the type of the data is 'EBCDIC'"),
        (configuration()[:200], None, "r.cfg:1"),
        (configuration(rates="1\n1000,4000000000"), None, "r.cfg:23: this line promises"),
        (configuration(), samples().replace(b"-200", b"-2O0"), "r.dat:2: '-2O0' is not a number"),
        (configuration(), samples()[:-9], "r.dat:5: this sample has"),
        (configuration(), samples("BINARY"), "the data are binary"),
        (configuration("BINARY"), samples("BINARY")[:-1], "holds only 4"),
        (configuration("BINARY"), samples("FLOAT32") * 2, "are not 5 samples of 14 bytes"),
        (configuration(rates="0\n0,5"), samples(stamps=(0, 2, 1, 3, 4)), "sample 3 goes back"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_damaged_record_is_refused_with_its_place(gridwave, record, text, data, cause):
    assert cause in gridwave("plot", record(text, data), status=2).stderr


def test_half_a_record_names_the_other_half(gridwave, record):
    record(names=("one.cfg", "two.dat"))
    assert "put 'one.dat' beside it" in gridwave("plot", "one.cfg", status=4).stderr
    assert "put 'two.cfg' beside them" in gridwave("plot", "two.dat", status=2).stderr


@pytest.mark.parametrize("form", [[], ["--binary"], ["--si"]])
def test_our_own_export_has_names_that_differ_and_compares_equal(gridwave, result, tmp_path, form):
    owners = ["gén", "gen", "gèn", "a,b", "a_b", "风机", "光伏", "x" * 70 + "1", "x" * 70 + "2"]
    time = np.arange(101) * 1e-3
    signals = {f"{owner}.p": np.sin(time * (k + 1)) for k, owner in enumerate(owners)}
    result("out/a.h5", time, signals, [(0.05, "öffnen")], title="Überlandnetz")
    (tmp_path / "ref").mkdir()
    gridwave("export", "out/a.h5", "-o", "ref/a.cfg", "--from", 0.02, *form)
    names = comtrade.load(str(tmp_path / "ref/a.cfg")).analog_channel_ids
    assert len(set(names)) == len(owners)
    assert all(name.endswith(".p") and len(name.encode()) <= 64 for name in names)
    if form != ["--binary"]:
        assert names[:3] == ["gen~2.p", "gen.p", "gen~3.p"]
        assert all(path.read_bytes().isascii() for path in (tmp_path / "ref").iterdir())
    report = gridwave("compare", "out", "ref", "--from", 0.02, "--abs-tol", 3e-6).stdout
    assert "PASS: 9 signals" in report
