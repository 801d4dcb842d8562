"""No command loses a file: what an output may replace, and what it keeps of it."""

import os
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

CASE = """\
format: 1
simulation: {stop: 2 ms}
components:
  g: {type: source, bus: a}
  d: {type: load, bus: a, p: 1}
"""
STUDY = "format: 1\ncase: case.yaml\nvary: {d.p: [1, 2]}\nmeasures: {top: {max: d.p}}\n"
GRID = """\
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 1 10 0 0 0 1 1 0 110 1 1.1 0.9];
mpc.gen = [1 10 0 99 -99 1 100 1 99 0];
mpc.branch = [1 2 0.01 0.1 0 0 0 0 0 0 1];
"""
WRITERS = {
    "out.h5": "run case.yaml -o",
    "out.yaml": "import grid.m -o",
    "out.yml": "export a.h5 -o",
    "out.csv": "export a.h5 -o",
    "out.cfg": "export a.h5 -o",
    "out.html": "plot a.h5 -o",
    "out.htm": "compare a.h5 a.h5 --html",
    "out.json": "compare a.h5 a.h5 --json",
    "out.xml": "compare a.h5 a.h5 --junit",
}
every_writer = pytest.mark.parametrize("output", WRITERS)


@pytest.fixture(autouse=True)
def inputs(result, tmp_path):
    (tmp_path / "case.yaml").write_text(CASE)
    (tmp_path / "grid.m").write_text(GRID)
    (tmp_path / "s.study.yaml").write_text(STUDY)
    result("a.h5", [0, 1], {"d.p": 1}, case=CASE)


@pytest.fixture
def refused(gridwave, tmp_path):
    """Runs a command that must fail and change no file, and returns its message."""

    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def run(command, status):
        before = files()
        message = gridwave(*command.split(), status=status).stderr
        assert files() == before
        return message

    return run


@pytest.mark.parametrize(
    "command",
    [
        "run case.yaml -o s.study.yaml",
        "run case.yaml -o grid.m",
        "run case.yaml -o measured.h5",
        "run case.yaml -o matlab.h5",
        "import grid.m -o a.h5",
        "import grid.m -o s.study.yaml",
        "plot a.h5 -o grid.m",
        "compare a.h5 a.h5 --json grid.m",
        "compare a.h5 a.h5 --junit grid.m",
        "export a.h5 -o setup.cfg",
        "export a.h5 -o line.cfg",
    ],
)
def test_a_file_of_another_kind_is_not_replaced(refused, tmp_path, command):
    (tmp_path / "setup.cfg").write_text("[metadata]\nname = study\n")
    (tmp_path / "line.dat").write_text("BEGIN NEW DATA CASE\n")
    for name, user_block in (("measured.h5", 0), ("matlab.h5", 512)):
        with h5py.File(tmp_path / name, "w", userblock_size=user_block) as file:
            file["volts"] = [1, 2]
    assert "would overwrite" in refused(command, 2)


@pytest.mark.parametrize(
    ("command", "content"),
    [
        ("export a.h5 -o relay.cfg", b"Valley,SEL-421,1999\r\n1,1A,0D\r\n"),
        ("export a.h5 -o environment.yml", b"name: study\ndependencies: [numpy]\n"),
        ("import grid.m -o events.yaml", b"# included\nevents: []\n"),
        ("plot a.h5 -o index.html", b"<!DOCTYPE html>\n<p>Our study</p>\n"),
        ("plot a.h5 -o figure.png", b"\x89PNG\r\n"),
        ("plot a.h5 -o figure.svg", b"<svg></svg>"),
        ("compare a.h5 a.h5 --json modes.json", b'\xef\xbb\xbf{"modes": []}'),
        ("compare a.h5 a.h5 --junit grid.xml", b'<?xml version="1.0"?><rdf:RDF/>'),
    ],
)
def test_the_same_extension_does_not_make_an_earlier_output(refused, tmp_path, command, content):
    (tmp_path / command.split()[-1]).write_bytes(content)
    assert "would overwrite" in refused(command, 2)


def test_a_report_to_standard_output_is_added_to_its_log(gridwave, tmp_path):
    with (tmp_path / "log").open("w") as log:
        print("before", file=log, flush=True)
        gridwave("compare", "a.h5", "a.h5", "--junit", "/dev/stdout", stdout=log)
        print("after", file=log)
    text = (tmp_path / "log").read_text()
    assert text.startswith("before\na.h5 against a.h5")
    assert text.endswith("</testsuites>\nafter\n")


@every_writer
def test_a_link_does_not_hide_another_kind(refused, tmp_path, output):
    (tmp_path / "notes.txt").write_text("the only copy")
    (tmp_path / output).symlink_to("notes.txt")
    assert "would overwrite" in refused(f"{WRITERS[output]} {output}", 2)


@pytest.mark.parametrize("output", ["out.h5", "out.yaml", "out.html", "out.json", "out.xml"])
def test_an_output_of_any_name_replaces_an_empty_file_and_itself(gridwave, tmp_path, output):
    (tmp_path / "scratch").touch()
    for _ in range(2):
        gridwave(*WRITERS[output].split(), "scratch")
        assert (tmp_path / "scratch").stat().st_size > 0


@every_writer
def test_a_write_protected_file_is_kept(gridwave, refused, tmp_path, output):
    gridwave(*WRITERS[output].split(), output)
    (tmp_path / output.replace(".cfg", ".dat")).chmod(0o444)
    assert "write-protected" in refused(f"{WRITERS[output]} {output}", 4)


@every_writer
def test_a_replaced_file_keeps_its_mode_and_its_link(gridwave, tmp_path, output):
    (tmp_path / "store").mkdir()
    link, stored = tmp_path / output, tmp_path / "store" / output
    link.symlink_to(f"store/{output}")
    gridwave(*WRITERS[output].split(), output)
    stored.chmod(0o640)
    os.utime(stored, (0, 0))
    gridwave(*WRITERS[output].split(), output)
    assert link.is_symlink()
    assert (stored.stat().st_mode & 0o777, stored.stat().st_mtime > 0) == (0o640, True)
    assert list(stored.parent.iterdir()) == [stored]


def test_a_restarted_sweep_treats_its_table_in_the_same_way(gridwave, refused, tmp_path):
    command = "sweep s.study.yaml -o out --restart"
    gridwave(*command.split())
    link = tmp_path / "out/table.csv"
    stored = link.rename(tmp_path / "kept.csv")
    link.symlink_to(stored)
    rows = stored.read_text()
    stored.chmod(0o440)
    assert "write-protected" in refused(command, 4)
    stored.chmod(0o640)
    gridwave(*command.split())
    assert (link.is_symlink(), stored.stat().st_mode & 0o777) == (True, 0o640)
    assert stored.read_text() == rows


@pytest.mark.parametrize("name", ["table.csv", "resolved.study.yaml", "waveforms/1.h5"])
def test_a_restart_discards_only_what_a_sweep_wrote(gridwave, tmp_path, name):
    (tmp_path / "out/waveforms").mkdir(parents=True)
    (tmp_path / "out" / name).write_text(CASE)
    said = gridwave("sweep", "s.study.yaml", "-o", "out", "--restart", status=2).stderr
    assert "would overwrite" in said
    assert (tmp_path / "out" / name).read_text() == CASE


def test_an_export_does_not_replace_a_sweeps_table(gridwave, refused):
    gridwave("sweep", "s.study.yaml", "-o", "out")
    assert "a sweep's table" in refused("export a.h5 -o out/table.csv", 2)


@pytest.mark.parametrize(
    ("output", "partial"), [("out.h5", "out.partial.h5"), ("out", "out.partial")]
)
def test_what_a_run_killed_at_once_left_is_replaced(gridwave, tmp_path, output, partial):
    (tmp_path / partial).write_bytes(bytes(2048) + b"\n" + CASE.encode())
    gridwave("run", "case.yaml", "-o", output)
    assert not (tmp_path / partial).exists()


def test_two_reports_cannot_share_a_file(refused):
    assert "share one file" in refused("compare a.h5 a.h5 --json r --junit ./r", 2)


def is_writing(process):
    lines = Path(f"/proc/{process.pid}/io").read_text().splitlines()
    counts = dict(line.split(": ") for line in lines)
    return int(counts["wchar"]) > 0


@pytest.mark.parametrize(
    ("output", "stop"),
    [("out.csv", signal.SIGINT), ("out.cfg", signal.SIGTERM), ("out.csv", signal.SIGKILL)],
)
def test_a_stopped_export_leaves_nothing(program, result, tmp_path, output, stop):
    rows = np.arange(2_000_000)
    result("a.h5", rows * 1e-6, {"d.p": np.sin(rows)})
    before = set(tmp_path.iterdir())
    with subprocess.Popen([program, "export", "a.h5", "-o", output], cwd=tmp_path) as process:
        while not is_writing(process):
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(stop)
    assert process.returncode == -stop
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("name", [b"caf\xe9", b"\x01\xef\xbf\xbf", b"\xed\xa0\x80\xc0\xaf\xe2"])
def test_junit_is_well_formed_for_any_file_name(gridwave, result, tmp_path, name):
    file = "é中🙂" + os.fsdecode(name) + ".h5"
    (tmp_path / file).write_bytes((tmp_path / "a.h5").read_bytes())
    gridwave("compare", file, "a.h5", "--junit", "r.xml", errors="replace")
    suite = ElementTree.parse(tmp_path / "r.xml").find("testsuite")
    assert suite.get("name").startswith("é中🙂")
    assert suite.get("name").endswith(".h5 against a.h5")
