"""Fixtures for the tests of `gridwave import`."""

import json
from pathlib import Path

import pytest
import yaml

DATA = Path(__file__).parent / "data"


class Imported:
    """A case that `gridwave import` wrote, with what it said."""

    def __init__(self, gridwave, path, notes):
        self.gridwave = gridwave
        self.path = path
        self.notes = notes
        self.text = path.read_text(encoding="utf-8")

    @property
    def components(self):
        return yaml.safe_load(self.text)["components"]

    def flow(self):
        return json.loads(self.gridwave("flow", self.path, "--json").stdout)["buses"]


@pytest.fixture
def sample(tmp_path):
    """Copies a file of data/, with each `old: new` replacement made once."""

    def copy(name, changes=None):
        text = (DATA / name).read_text(encoding="utf-8")
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return copy


@pytest.fixture
def imported(gridwave, tmp_path):
    def run(*arguments):
        case = tmp_path / "case.yaml"
        return Imported(gridwave, case, gridwave("import", *arguments, "-o", case).stderr)

    return run


SECTIONS = (
    "buses loads shunts generators branches transformers areas dc vsc corrections multi_terminal "
    "multi_section zones transfers owners facts switched_shunts gne induction"
)


@pytest.fixture
def raw_file(tmp_path):
    """Writes a RAW file of version 33 from the lines of each section."""

    def write(**sections):
        lines = ["0,100,33,0,0,60", "", ""]
        for name in SECTIONS.split():
            lines += [*sections.pop(name, []), "0"]
        assert not sections
        (tmp_path / "grid.raw").write_text("\n".join([*lines, "Q\n"]), encoding="utf-8")
        return tmp_path / "grid.raw"

    return write
