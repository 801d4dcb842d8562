"""A plant on a strong grid, as PSS/E files, with faults that ANDES can run too.

To make andes.csv again, install `andes` and run this file.
"""

import tempfile
from pathlib import Path

ANDES = Path(__file__).with_name("andes.csv")
RAW = """0,100,33,0,0,60


1,'GRID',138,3,1,1,1,1,0
2,'MID',138,1,1,1,1,1,0
3,'PLANT',138,2,1,1,1,1,0
0 /
0 /
0 /
1,'1',0,0,999,-999,1.0,0,100,0,0.0001,0,0,1,1,100,999,-999,1,1
3,'1',70,0,999,-999,1.012,0,100,0.01,0.15,0,0,1,1,100,999,0,1,1
0 /
1,2,'1',0.008,0.04,0,0,0,0,0,0,0,0,1,1,0,1,1
3,2,'1',0.002,0.02,0,0,0,0,0,0,0,0,1,1,0,1,1
0 /
0 /
Q
"""
# ANDES bounds Tg times the rate with Rrpwr, so that limit is kept out of the comparison.
REGC = "3 'REGCA1' 1 {} 0.02 99 0.9 0.4 1.22 1.2 0.5 0.2 -1.3 0.02 0.7 99 -99 0.7 /\n"
DIP = "0.9 1.1 0.02 -0.05 0.05 2 1.05 -1.05 0"
LOOPS = "0.05 0.44 -0.44 1.1 -1.1 0 0.5 2 40"
ORDER = "0.02 99 -99 1 0 1.1 0.02"
CURVES = "0.2 0.6 0.5 0.8 0.9 1 1 1.1 0.2 0.2 0.5 0.5 0.9 1 1 1.1"
REPC = (
    "3 'REPCA1' 1 2 3 2 '1' 0 1 0 0.02 4 20 0 0.05 0 0 0 0.02 0.1 -0.1 0 0 9 -9 "
    "0.1 0.05 0.25 0 0 9 -9 9 -9 0.1 0 0 /\n"
)


def reec_b(flags):
    return f"3 'REECB1' 1 0 {flags} {DIP} {LOOPS} {ORDER} /\n"


def reec_a(flags, holds):
    return f"3 'REECA1' 1 0 {flags} {DIP} {holds} {LOOPS} 0 {ORDER} {CURVES} /\n"


# The records, and the reactance of a fault at bus 2 from 0.1 to 0.4 s, whose X/R is 5.
PLANTS = {
    "b_reactive_first": (REGC.format(0) + reec_b("0 0 0 0"), 0.06),
    "b_active_first": (REGC.format(0) + reec_b("0 0 0 1"), 0.1),
    # ANDES divides the power order by the voltage before `trv`, and the diagram by that after it.
    # From this depth that is 0.01 pu in the recovery, so the filter is made short.
    "b_deep_fault": (REGC.format(1) + reec_b("0 0 0 0").replace("1.1 0.02 -", "1.1 0.002 -"), 0.01),
    "b_power_factor": (REGC.format(1) + reec_b("1 0 0 0"), 0.08),
    "a_curves": (REGC.format(0) + reec_a("0 0 0 0 1", "0 0 0"), 0.08),
    "a_held_injection": (REGC.format(0) + reec_a("0 0 0 0 0", "0.2 0.25 0"), 0.15),
    "plant_voltage": (REGC.format(0) + reec_b("0 0 0 0") + REPC, 1),
}
TIMES = (0.09, 0.2, 0.3, 0.39, 0.5, 0.6, 0.8, 1)


def write_files(folder, records, inertia=0):
    (folder / "plant.raw").write_text(RAW)
    (folder / "plant.dyr").write_text(f"1 'GENCLS' 1 {inertia} 0 /\n{records}")
    return folder / "plant.raw", folder / "plant.dyr"


def andes_rows(name):
    import andes
    import numpy as np

    records, x = PLANTS[name]
    with tempfile.TemporaryDirectory() as folder:
        raw, dyr = write_files(Path(folder), records, inertia=1e7)
        system = andes.load(str(raw), addfile=str(dyr), setup=False, no_output=True)
    system.add("Fault", {"bus": 2, "tf": 0.1, "tc": 0.4, "xf": x, "rf": x / 5})
    system.setup()
    system.PFlow.run()
    system.TDS.config.tf, system.TDS.config.tstep, system.TDS.config.no_tqdm = 1, 0.002, 1
    system.TDS.run()
    series, unit = system.dae.ts, system.REGCA1
    for time in TIMES:
        values = [
            np.interp(time, series.t, series.y[:, y.a[0]]) for y in (unit.v, unit.Pe, unit.Qe)
        ]
        yield f"{name},{time}," + ",".join(f"{value:.4f}" for value in values)


if __name__ == "__main__":
    rows = ["plant,time,v,p,q", *(row for name in PLANTS for row in andes_rows(name))]
    ANDES.write_text("\n".join(rows) + "\n")
