"""A machine's modes with each standard controller, against ANDES.

At 100 times the base frequency, the inertia and each gain on the speed, the stator's and the line's
transients drop out, and the modes are those of a phasor program.
"""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml

ANDES = yaml.safe_load(Path(__file__).with_name("andes_modes.yaml").read_text(encoding="utf-8"))
CASE = """
format: 1
base: {frequency: 6000 Hz}
simulation: {step: 1 us}
components:
  grid: {type: source, bus: b}
  line: {type: line, from: a, to: b, r: 0, x: 0.3}
  gen: {type: genrou, bus: a, dispatch: {p: 0.8, v: 1.03}, h: 400, d: 0, ra: 0, xl: 0.15,
        xd: 1.8, xq: 1.7, xdp: 0.3, xqp: 0.55, xdpp: 0.25,
        td0p: 8, td0pp: 0.03, tq0p: 0.4, tq0pp: 0.05}
"""


@pytest.mark.parametrize("kind", ANDES)
def test_the_modes_are_those_of_andes(eigenvalues, tmp_path, kind):
    slots = dict(ANDES[kind])
    expected = np.sort_complex([complex(mode) for mode in slots.pop("modes")])
    if "stabiliser" in slots:
        slots["exciter"] = {"type": "sexs", "ta": 1, "tb": 5, "gain": 100, "te": 0.05}
    case = yaml.safe_load(CASE)
    case["components"]["gen"] |= slots
    (tmp_path / "case.yaml").write_text(json.dumps(case))
    ours = eigenvalues("case.yaml")
    ours = ours[np.abs(ours) < 500]
    print(kind, np.max(np.abs(ours / expected - 1)))
    np.testing.assert_allclose(ours, expected, rtol=1e-3)
