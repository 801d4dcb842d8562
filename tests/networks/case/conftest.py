"""A small case, and ways to see what the program makes of it."""

import pytest
import yaml

SMALL = """\
format: 1
base: {power: 1 MVA, voltage: 10 kV, frequency: 60 Hz}
simulation: {step: 50 us, stop: 2 s}
components:
  grid: {type: source, bus: infinite}
  tie: {type: line, from: infinite, to: pcc, r: 0.01, x: 0.1}
  load: {type: load, bus: pcc, p: 0.5, q: 250 kvar}
  inv:
    type: unified_inverter
    bus: pcc
    mu: 7
"""


@pytest.fixture
def small():
    """Its text has 11 lines, and ends inside the component `inv`."""
    return SMALL


@pytest.fixture
def check(gridwave, tmp_path):
    """Saves text or bytes as case.yaml and checks it, with overrides."""

    def run(text, *overrides, flags=(), **options):
        (tmp_path / "case.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
        sets = [word for override in overrides for word in ("--set", override)]
        return gridwave("check", *sets, "case.yaml", *flags, **options)

    return run


@pytest.fixture
def resolve(check):
    """The resolved case as Python values. Resolving it once more must change nothing."""

    def run(text, *overrides):
        resolved = check(text, *overrides, flags=["--resolved"]).stdout
        assert check(resolved, flags=["--resolved"]).stdout == resolved
        return yaml.safe_load(resolved)

    return run
