"""Our models against PSCAD, Simulink and ngspice. `pytest -rP` shows the errors."""

import subprocess

import numpy as np
import pytest

OMEGA = 120 * np.pi

# The PSCAD benchmark "Test23" of NREL's PowerSimulationsDynamics.jl.
DROOP_STEP = """
    base: {power: 1 MVA, voltage: 230 kV}
    simulation: {stop: 4 s}
    components:
      grid: {type: source, bus: infinite}
      line: {type: line, from: infinite, to: pcc, x: 0.075, rating: 100 MVA}
      inv:
        type: gfm_inverter
        bus: pcc
        filter: {r: 0.003, x: 0.08, b: 0.074, r_grid: 0.01, x_grid: 0.2}
        p_ref: 0.5025
        q_ref: 0.04541512
        v_ref: 1.02291598
        droop: 0.05
        q_droop: 0.2
        p_cutoff: 31.4159 rad/s
        q_cutoff: 1000 rad/s
        voltage_loop: {kp: 0.59, ki: 736}
        current_loop: {kp: 1.27, ki: 14.3}
        virtual_impedance: {x: 0.2}
        active_damping: {gain: 0.2, cutoff: 50 rad/s}
    events: [{at: 1 s, set: {inv.p_ref: 0.7}}]
    record: {every: 5 ms, signals: [inv.theta]}
"""


def test_a_droop_inverter_starts_peaks_and_settles_where_pscad_does(simulate):
    run = simulate(DROOP_STEP)
    assert run.at("inv.theta", 0) == pytest.approx(0.197209, abs=5e-6)
    assert run.time[run["inv.theta"].argmax()] == pytest.approx(1.055)
    assert run["inv.theta"].max() == pytest.approx(0.31521, abs=5e-4)
    assert run.at("inv.theta", 4) == pytest.approx(0.27621, abs=1e-5)


def test_a_droop_inverter_follows_the_whole_pscad_trace(simulate, shared):
    trace = shared / "references/droop-step/reference.csv"
    pscad = np.loadtxt(trace, delimiter=",", skiprows=1)[:, 1]
    error = np.abs(simulate(DROOP_STEP)["inv.theta"] - pscad).max()
    print(f"largest error: {error:.2g} rad")
    assert error < 5e-4


# Read from SL_SynGenDq7od_ThreePhFault_v_i.csv in DPsim's reference results.
# Time (s), ia, ib, ic and the tolerance (A).
SIMULINK = [
    (0.050, 1, -8842, 8841, 10),
    (0.105, 112910, -116660, 3756, 400),
    (0.110, 118480, -10900, -107580, 400),
    (0.125, 127780, -43820, -83958, 400),
    (0.150, 8476, -22312, 13836, 400),
    (0.175, 96488, -22562, -73927, 400),
    (0.195, 28778, 29335, -58113, 400),
    (0.250, 3056, -8044, 4988, 50),
    (0.300, 3664, -8722, 5057, 50),
]


def test_a_fault_at_a_machines_terminals_draws_the_currents_of_simulink(simulate):
    run = simulate("""
        base: {power: 555 MVA, voltage: 24 kV}
        simulation: {stop: 0.3 s}
        components:
          load: {type: load, bus: bus, r: 1.92 ohm}
          gen:
            type: synchronous_machine
            bus: bus
            dispatch: {v: 1, angle: -90}
            inertia: 3.7 s
            windings: {rs: 0.003, ll: 0.15, lmd: 1.6599, lmq: 1.61, rfd: 0.0006, llfd: 0.1648,
                       rkd: 0.0284, llkd: 0.1713, rkq1: 0.0062, llkq1: 0.7252,
                       rkq2: 0.0237, llkq2: 0.125}
        events:
          - at: 0.100075 s
            fault: {bus: bus, r: 0.001 ohm, r_ground: 0.01 ohm, duration: 0.099825 s}
        record: {signals: [gen.ia, gen.ib, gen.ic, gen.id, gen.iq, gen.ifd]}
    """)
    start = [run[f"gen.{name}"][0] for name in ("id", "iq", "ifd")]
    assert start == pytest.approx([0.372258, 0.391929, 0.843420], abs=1e-4)
    amperes = np.sqrt(2 / 3) * 555e6 / 24e3
    for time, *currents, tolerance in SIMULINK:
        ours = amperes * np.array([run.at(f"gen.i{phase}", time) for phase in "abc"])
        print(f"{time:.3f} s: {np.abs(ours - currents).max():.0f} A")
        assert ours == pytest.approx(currents, abs=tolerance)
    assert amperes * run["gen.ia"].max() == pytest.approx(150730, abs=400)
    assert [time for time, _ in run.events[-3:]] == pytest.approx(
        [0.20003, 0.20650, 0.20667], abs=5e-5
    )


# The step resolves the 30 µs in which the fault empties the lines' capacitance.
MESH = """
    simulation: {step: 2 us, stop: 0.08 s, start: zero}
    components:
      grid: {type: source, bus: s, angle: -90, r: 0.02, x: 0.1}
      sm: {type: line, from: s, to: m, r: 0.03, x: 0.1, r0: 0.09, x0: 0.3, b: 0.1}
      sn: {type: line, from: s, to: n, r: 0.04, x: 0.15, r0: 0.12, x0: 0.4, b: 0.1}
      mn: {type: line, from: m, to: n, r: 0.02, x: 0.08, r0: 0.07, x0: 0.25, b: 0.1}
      step_down: {type: transformer, from: n, to: k, r: 0.01, x: 0.08, tap: 1.05, group: YNd1}
      near: {type: load, bus: m, r: 2}
      far: {type: load, bus: k, r: 1.5, x: 0.5}
    events: [{at: 0.05 s, fault: {bus: m, phases: PHASES, r: 0.1, r_ground: 0.02}}]
    record:
      every: 10 us
      signals: [grid.ia, grid.ib, grid.ic, m.va, m.vb, m.vc, k.va, k.vb, k.vc]
"""


def line_netlist(start, end, r, x, r0, x0, b):
    """Coupled coils, and a resistance in the earth return, in phase quantities."""
    name = start + end
    own, mutual = (x0 + 2 * x) / 3, (x0 - x) / 3
    earth_current = "+".join(f"i(V{name}{p})" for p in "abc")
    for p, following in zip("abc", "bca", strict=True):
        yield f"V{name}{p} {start}{p} {name}{p}1 0"
        yield f"R{name}{p} {name}{p}1 {name}{p}2 {r}"
        yield f"B{name}{p} {name}{p}2 {name}{p}3 V={(r0 - r) / 3}*({earth_current})"
        yield f"L{name}{p} {name}{p}3 {end}{p} {own / OMEGA}"
        yield f"K{name}{p} L{name}{p} L{name}{following} {mutual / own}"
        yield f"C{name}{p}1 {start}{p} 0 {b / 2 / OMEGA}"
        yield f"C{name}{p}2 {end}{p} 0 {b / 2 / OMEGA}"


def mesh_netlist(phases):
    """MESH built from single-phase parts, with one ohm for one per unit."""
    yield "mesh"
    yield from line_netlist("s", "m", 0.03, 0.1, 0.09, 0.3, 0.1)
    yield from line_netlist("s", "n", 0.04, 0.15, 0.12, 0.4, 0.1)
    yield from line_netlist("m", "n", 0.02, 0.08, 0.07, 0.25, 0.1)
    turns = np.sqrt(3) / 1.05
    for p, following, angle in zip("abc", "bca", (0, -120, 120), strict=True):
        yield f"Vg{p} 0 g{p} SIN(0 -1 60 0 0 {angle})"
        yield f"Rg{p} g{p} h{p} 0.02"
        yield f"Lg{p} h{p} s{p} {0.1 / OMEGA}"
        # An ideal core for each limb: a star winding on n, and a delta winding on k.
        yield f"Et{p} t{p} k{following} n{p} 0 {turns}"
        yield f"Vt{p} t{p} u{p} 0"
        yield f"Ft{p} n{p} 0 Vt{p} {turns}"
        yield f"Rt{p} u{p} w{p} {3 * 0.01}"
        yield f"Lt{p} w{p} k{p} {3 * 0.08 / OMEGA}"
        yield f"Rnear{p} m{p} 0 2"
        yield f"Rfar{p} k{p} l{p} 1.5"
        yield f"Lfar{p} l{p} 0 {0.5 / OMEGA}"
    yield from (f"S{p} m{p} common on 0 fault" for p in phases)
    yield "Rground common 0 0.02"
    yield "Von on 0 PWL(0 0 0.05 0 0.05000001 1)"
    yield ".model fault SW(vt=0.5 ron=0.1 roff=1e9)"
    yield ".options reltol=1e-5"
    yield ".control\ntran 10u 0.08 0 3u uic\nset wr_singlescale"
    yield "wrdata spice.txt i(Vga) i(Vgb) i(Vgc) v(ma) v(mb) v(mc) v(ka) v(kb) v(kc)"
    yield "quit\n.endc\n.end\n"


@pytest.mark.parametrize("phases", ["a", "bc"])
def test_an_unbalanced_fault_in_a_mesh_with_a_transformer_agrees_with_ngspice(
    simulate, tmp_path, phases
):
    (tmp_path / "mesh.cir").write_text("\n".join(mesh_netlist(phases)))
    subprocess.run(["ngspice", "-b", "mesh.cir"], cwd=tmp_path, check=True, capture_output=True)
    time, *columns = np.loadtxt(tmp_path / "spice.txt").T
    run = simulate(MESH.replace("PHASES", phases))
    names = [f"{signal}{p}" for signal in ("grid.i", "m.v", "k.v") for p in "abc"]
    # The ringing of the start has gone by 40 ms.
    compared = run.time > 0.04
    for name, column in zip(names, columns, strict=True):
        spice = np.interp(run.time, time, column)[compared]
        error = np.abs(run[name][compared] - spice).max() / np.abs(spice).max()
        print(f"{name}: {100 * error:.3f} % of the peak")
        assert error < 1e-3, name
