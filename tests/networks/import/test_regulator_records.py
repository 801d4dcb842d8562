"""DYR records of the standard controllers whose fields are more than plain values."""

import pytest
import yaml

RAW = """0, 100, 33, 0, 0, 60


1, 'A', 138, 3, 1, 1, 1, 1, 0
2, 'B', 138, 2, 1, 1, 1, 1, 0
0
0
0
1, '1', 0, 0, 999, -999, 1, 0, 100, 0, 0.01, 0, 0, 1, 1, 100, 999, -999
2, '1', 100, 0, 999, -999, 1.02, 0, 200, 0, 0.25, 0, 0, 1, 1, 100, 999, 0
0
1, 2, '1', 0.01, 0.1, 0
0
0
Q
"""
MACHINES = """1 'GENCLS' 1 0 0 /
2 'GENROU' 1 8 0.03 0.4 0.05 4 0 1.8 1.7 0.3 0.55 0.25 0.15 0 0 /
"""
SEXS = "2 'SEXS' 1 0.1 10 100 0.05 -5 6 /\n"
RECORDS = [
    (
        "exciter",
        "'ESST1A' 1 1 2 0.01 9 -8 1.5 11 0.2 0.3 210 0.03 7 -6 5 -4 0.04 0.01 0.9 4.5 3",
        "vos: 2, tc: 1.5, tb: 11, tc1: 0.2, ka: 210, vamax: 7, vrmax: 5, klr: 4.5, ilr: 3",
    ),
    ("exciter", "'SCRX' 1 0.25 8 90 0.04 -4 5 1 10", "ta: 2, tb: 8, k: 90, cswitch: 1, rc_rfd: 10"),
    (
        "governor",
        "'GGOV1' 1 -1 0 0.05 1 0.05 -0.05 9 2 0 1 1 0.15 0.5 1.4 0.2 0.1 0 0 3 2 0.67 1 0 0.1 -0.1"
        " 0 0.01 10 0.1 150 0 4 5 99 -99",
        "rselect: -1, flag: 0, kpgov: 9, kturb: 1.4, trate: 0.75",
    ),
    (
        "governor",
        "'WSIEG1' 1 0 0 25 0.2 0.1 0.3 1 -2 0.9 0.1 0.4 0.3 0 8 0.4 0 0.6 0.3 0 0 0 0"
        " 0.0006 0 0.01 0 0 0.5 0.7 1 1 0 0 0 0 1",
        "k: 25, uc: -2, t5: 8, db1: 0.0006, db2: 0.01, gv2: 0.5, pgv2: 0.7, iblock: 1",
    ),
    ("stabiliser", "'STAB1' 1 6 1.5 4 0.05 3 0.04 0.2", "k: 9, t: 1.5, t1: 0.2, t2: 0.12"),
    (
        "stabiliser",
        "'PSS2A' 1 2 1 4 0 2 4 9 8 0 7 0 6 1 1 0.4 0.2 5 0.2 0.04 0.3 0.05 0.1 -0.05",
        "ics1: 2, ics2: 4, m: 2, n: 4, tw2: 8, t7: 6, ks1: 5, inputs: {frequency_1: b1.frequency}",
    ),
]


@pytest.mark.parametrize(("slot", "record", "keys"), RECORDS)
def test_a_record_gives_its_keys(gridwave, tmp_path, slot, record, keys):
    (tmp_path / "grid.raw").write_text(RAW)
    (tmp_path / "grid.dyr").write_text(MACHINES + SEXS * (slot == "stabiliser") + f"2 {record} /\n")
    gridwave("import", "grid.raw", "--dyr", "grid.dyr", "-o", "grid.yaml")
    gridwave("run", "grid.yaml", "-o", "out.h5", "--set=simulation.stop=0.01")
    written = yaml.safe_load((tmp_path / "grid.yaml").read_text())["components"]["gen2"][slot]
    expected = yaml.safe_load(f"{{{keys}}}")
    assert {key: written.get(key) for key in expected} == expected
