"""A case around a few equations."""

import textwrap

import pytest


def case_around(equations, model="", keys="", rest=""):
    """The equations start on line 6, column 7 of the file, and the block is named `c`."""
    return f"""\
simulation: {{step: 50 us, stop: 0.2 s, start: zero}}
models:
  own:
    equations: |
{textwrap.indent(textwrap.dedent(equations).strip(), "      ")}
{textwrap.indent(textwrap.dedent(model).strip(), "    ")}
components:
  grid: {{type: source, bus: b}}
  load: {{type: load, bus: b, p: 0.8, q: 0.6}}
  c: {{type: own, {keys}}}
record: {{signals: [c.*]}}
{textwrap.dedent(rest)}"""


@pytest.fixture
def solve(simulate):
    """Runs equations from zero for 0.2 s."""
    return lambda *parts, sets=(), **named: simulate(case_around(*parts, **named), *sets)


@pytest.fixture
def written(tmp_path):
    """Saves the case around equations, and returns its name."""

    def write(*parts, **named):
        text = "format: 1\n" + case_around(*parts, **named)
        (tmp_path / "case.yaml").write_text(text, encoding="utf-8")
        return "case.yaml"

    return write


@pytest.fixture
def refusal(gridwave, written):
    """The message with which `gridwave check` refuses equations."""
    return lambda *parts, **named: gridwave("check", written(*parts, **named), status=2).stderr
