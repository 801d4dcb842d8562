"""WECC's models give the same bits in a sweep, in a fork from Python and in a single run."""

import numpy as np
import pandas as pd
import pytest
import yaml

PLANT = """
format: 1
base: {frequency: 50 Hz}
simulation: {stop: 0.4 s}
components:
  grid: {type: source, bus: poi, r: 0.01, x: 0.1}
  tie: {type: line, from: mv, to: poi, r: 0.005, x: 0.05}
  wind: {type: regc_a, bus: mv, reec: {type: reec_a, thld: 0.1, iqfrz: 0.1, thld2: 0.05}}
  store: {type: regc_a, bus: mv, reec: {type: reec_c, qflag: 1, t: 10}}
  droop: {type: regfm_a1, bus: mv}
  vsm: {type: regfm_b1, bus: mv}
  ppc: {type: repc_a, units: [wind, store, droop, vsm], bus: poi, branch: tie,
        dispatch: {p: 0.5, v: 1.01}}
record: {signals: [wind.q, store.soc, droop.ia, vsm.p, ppc.q_ext]}
"""
SIGNALS = yaml.safe_load(PLANT)["record"]["signals"]


def events(at, unit):
    return [
        {"at": at, "fault": {"bus": "poi", "phases": "bc", "ground": False, "duration": 0.08}},
        {"at": 0.25, "open": unit},
        {"at": 0.3, "close": unit},
    ]


@pytest.fixture
def case(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT)
    return tmp_path / "plant.yaml"


def test_a_sweep_over_instants_breakers_and_flags(gridwave, simulate, case, tmp_path):
    study = {
        "format": 1,
        "case": case.name,
        "vary": {"store.reec.pqflag": [0, 1], "at": [0.02, 0.0537], "unit": ["wind", "vsm"]},
        "events": events("$at", "$unit"),
        "measures": {name.replace(".", "_"): {"final": name} for name in SIGNALS},
    }
    (tmp_path / "all.study.yaml").write_text(yaml.safe_dump(study))
    gridwave("sweep", "all.study.yaml", "-o", "swept", "--jobs", 1)
    table = pd.read_csv(tmp_path / "swept/table.csv", float_precision="round_trip")
    assert table["vsm_p"].nunique() == 8
    for _, row in table.iterrows():
        flag = f"store.reec.pqflag={row['store.reec.pqflag']}"
        run = simulate(case, flag, f"events={events(row['at'], row['unit'])}")
        assert [row[name.replace(".", "_")] for name in SIGNALS] == [run[n][-1] for n in SIGNALS]


def test_python_takes_a_snapshot_in_the_middle_of_a_hold(simulate, case):
    gw = pytest.importorskip("gridwave")  # a sanitized build has no package
    story = events(0.02, "droop")
    trunk = gw.Simulation(gw.load(case, {"events": story}))
    trunk.advance_to(0.14)
    assert trunk.value("wind.thld_left") > 0.01
    branch = trunk.snapshot()
    branch.advance_to(0.4)
    run = simulate(case, f"events={story}")
    for name in SIGNALS:
        assert np.array_equal(branch.result()[name], run[name])
