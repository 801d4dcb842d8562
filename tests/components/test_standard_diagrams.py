"""Each standard controller in an open loop, through its limits, against `diagrams.py`."""

import json
import re
import subprocess

import numpy as np
import pytest

from tests.components.diagrams import DIAGRAMS, Blocks

STEP, STOP = 1e-3, 8
# Times and values. The voltage sags, swells and collapses, and the speed falls and rises.
COURSES = {
    "v": "0.3 1  0.4 0.7  1.6 0.7  1.8 1.02  3 1.02  3.2 1.25  5.5 1.25  5.7 0.98  7 1  7.1 0.1  7.5 0.1  7.6 1",  # noqa: E501
    "vs": "2 0  2.2 0.04  2.6 -0.04  2.8 0",
    "xad_ifd": "0.3 2  0.6 4.5  1.6 5  3 2  4.6 0.3  4.602 -0.3  5 -0.3  5.002 0.3  6 2.2",
    "id": "0.3 0.5  0.5 1.5  1.6 1.5  2 0.4",
    "iq": "0.3 0.6  1 0.2  3 0.7",
    "speed_deviation": "0.3 0  0.6 -0.03  3.2 -0.03  4.2 0.04  6.5 0.04  7 0.002",
    "frequency": "0.2 50  0.8 49  2 50.5  4 50",
    "p": "0.5 0.6  1 0.8  3 0.75  3.5 0.3  6 0.5",
    "p_mechanical": "1 0.6  3 0.7  6 0.4",
}
# The type, what differs from its defaults, and the limits that it must reach.
TRIALS = [
    ("ieeet1", "vrmax 3 vrmin -1 ka 100", "vr"),
    ("ieeet1", "vrmax 4 vrmin -4 ke 0 ta 0 tr 0 e1 1 e2 2", "vr"),
    ("ieeex1", "vrmax 3 vrmin -3 tb 2 tc 0.7 ka 100 ke -0.05 e1 1 e2 2 se2 0.6", "vr"),
    ("exdc1", "vrmax 3 vrmin -3", "vr"),
    ("exdc2", "vrmax 3 vrmin -3 tb 1 tc 0.5", "vr"),
    ("esdc1a", "vrmax 4 vrmin -4", "vr ve"),
    ("esdc2a", "tb 0.5 tc 0.2", "vr ve"),
    ("exac1", "tb 1 tc 0.4 kc 0.5", "va ve commutation overlap"),
    ("esac1a", "", "va vr ve"),
    ("exac2", "vlr 5 vrmin -20", "va vr vlr ve"),
    ("esac6a", "vfelim 12 vhmax 30 kh 8 vamax 50", "va vh vr ve"),
    ("exst1", "vimax 0.2 vimin -0.15 kf 0.02 vrmax 5 vrmin -1 kc 0.2", "vi efd"),
    ("exst1", "ta 0 kf 0.05 vimax 0.2 vimin -0.15", "vi efd"),
    ("esst1a", "vimax 0.2 kf 0.01 tb1 0.1 tc1 0.2 vamax 6 vamin -3 klr 4", "vi va ilr efd"),
    ("esst1a", "vos 2", "efd"),
    ("esst3a", "ki 1.1 xl 0.08 thetap 20 ta 0.03 vgmax 3 vrmax 5 kc 0.6",
     "vi vr vb vg vm commutation"),
    ("esst4b", "vbmax 7 vmmax 0.9 kc 0.2", "vr vm vb commutation"),
    ("esst4b", "kg 0.2 kim 2 ki 0.5 xl 0.1 thetap -10 ta 0 vrmax 2", "vr vm"),
    ("expic1", "efdmax 4", "va efd"),
    ("expic1", "te 0.5 ta2 0.1 ta3 0.2 ta4 0.05 kf 0.1 tf2 0.1 ki 1 vrmax 0.8", "va vr efd"),
    ("scrx", "emax 4 emin -2 rc_rfd 10", "e crowbar"),
    ("scrx", "emax 4 emin -2 cswitch 1 te 0", "e"),
    ("ieeeg1", "t2 0.3 uo 0.3 uc -0.4 pmin 0.2 t7 0.3 k7 0.2 t5 2", "speed valve"),
    ("wsieg1", "db1 0.005 db2 0.03 uo 0.5 gv2 0.3 pgv2 0.5 gv3 0.7 pgv3 0.9 gv4 0.9 pgv4 1",
     "valve"),
    ("wsieg1", "db1 0.015 err 0.005 t1 0 t5 0 pmin 0.3", "valve"),
    ("ieesgo", "t2 0.4 t5 2 pmin 0.1", "valve"),
    ("gast", "at 0.8 t3 1 vmin 0.1 dturb 0.5", "load valve"),
    ("hygov", "gmax 0.65 gmin 0.5 velm 0.1", "speed gate"),
    ("ggov1", "trate 0.8 maxerr 0.02 vmin 0.4 ldref 0.85 tfload 1",
     "error load acceleration speed"),
    ("ggov1", "rselect -1 flag 0 kdgov 2 kimw 0.05 aset 1 vmax 0.8 dm 0.5 db 0.002", "fsr speed"),
    ("ggov1", "rselect -2 teng 0.1 tc 0.05 dm -2 ldref 0.7 ropen 1 rclose -1 aset 0.05", "load"),
    ("ggov1", "rselect 0 tpelec 0 tb 0 aset 0.05", "speed"),
    ("ieeest", "a1 1.013 a2 0.013 a5 1.013 a6 0.113 ks 2 vcu 1.2 vcl 0.5", "vs cut"),
    ("ieeest", "ics 2 a1 0.1 a2 0.01 a3 0.05 a4 0.002 a5 0.02 a6 0.02 t5 0 t6 0.5", "vs"),
    ("ieeest", "ics 3 a1 0.1 a3 0.3 a5 0.2 ks -0.6 t3 0 t4 0", "vs"),
    ("ieeest", "ics 6 ks 0.05 t1 0 t3 0", "vs"),
    ("stab1", "k 20", "vs"),
    ("st2cut", "k1 2 ics2 4 k2 0.2 t1 0.05 t2 0.2 t9 0.1 t10 0.2 vcu 0.2 vcl -0.5", "vs cut"),
    ("st2cut", "ics1 5 k1 0.2 ics2 2 k2 3", "vs"),
    ("pss2a", "ks1 2 t6 0.03", "vs"),
    ("pss2a", "ks1 12 m 2 n 4 t8 0.2 tw2 0 tw4 3 ics1 2 ks3 0.8", "vs"),
]  # fmt: skip


class Values(dict):
    """Its items are also its attributes."""

    def __init__(self, *items, **more):
        super().__init__(*items, **more)
        self.__dict__ = self


def pairs(text):
    words = text.split()
    return list(zip(words[::2], map(json.loads, words[1::2]), strict=True))


def course(name):
    """The corners of an input's course. The voltage lies at a fixed angle to the rotor."""
    scale = {"vd": 0.6, "vq": 0.8}.get(name, 1)
    name = "v" if name in ("vd", "vq") else name.removesuffix("_1").removesuffix("_2")
    return [(float(time), scale * value) for time, value in pairs(COURSES[name])]


@pytest.fixture(scope="module")
def tables(program):
    schema = subprocess.run([program, "components", "--schema"], capture_output=True, check=True)
    return json.loads(schema.stdout)["definitions"]


@pytest.mark.parametrize(("kind", "changes", "limits"), TRIALS)
def test_a_controller_follows_its_diagram_through_its_limits(
    gridwave, simulate, tables, kind, changes, limits
):
    rows = tables[kind]["properties"]
    keys = Values({key: float(row["default"]) for key, row in rows.items() if "default" in row})
    keys.update(pairs(changes))
    inputs = re.findall(r"inputs\.(\w+)", gridwave("components", kind).stdout)
    output = "efd" if "v_ref" in keys else "p_mechanical" if "p_ref" in keys else "vs"
    stated = dict(pairs(changes))
    if output == "p_mechanical":
        stated["p_ref"] = 0.6
    elif output == "efd" and kind not in ("esst4b", "expic1"):
        stated["v_ref"] = 1 + (0.4 if keys.get("ke", 1) <= 0 else 2.5) / keys.get("ka", 100)
    stated["inputs"] = {name: course(name)[0][1] for name in inputs}
    events = [
        {"at": start, "over": round(end - start, 9), "set": {f"c.inputs.{name}": value}}
        for name in inputs
        for (start, before), (end, value) in zip(course(name), course(name)[1:], strict=False)
        if value != before
    ]
    result = simulate(f"""
        base: {{frequency: 50 Hz}}
        simulation: {{stop: {STOP}, step: 100 us}}
        components:
          grid: {{type: source, bus: b}}
          c: {json.dumps({"type": kind, **stated})}
        events: {json.dumps(sorted(events, key=lambda event: event["at"]))}
        record: {{every: {STEP}, signals: [c.{output}]}}
        """)
    ours = result[f"c.{output}"]

    # The filters and the derivative of IEEEST need a finer step there.
    parts = 3 if kind == "ieeest" else 1
    times = np.arange(round(STOP / STEP) * parts + 1) * STEP / parts
    names = [*COURSES, "vd", "vq"]
    given = [np.interp(times, *zip(*course(name), strict=True)).tolist() for name in names]
    blocks, expected = Blocks(STEP / parts, float(ours[0])), []
    u = Values(v_ref=stated.get("v_ref", 1), p_ref=0.6)
    for values in zip(*given, strict=True):
        u.update(zip(names, values, strict=True))
        expected.append(DIAGRAMS[kind](blocks, keys, u))
        blocks.advance()
    expected = expected[::parts]

    assert blocks.hit >= set(limits.split())
    assert np.ptp(ours[result.time < 0.2]) < 1e-9
    # A switch may act one sample apart.
    errors = np.sort(np.abs(ours - expected))
    print(kind, errors[-10] / np.ptp(expected))
    assert errors[-10] < 0.005 * np.ptp(expected)
