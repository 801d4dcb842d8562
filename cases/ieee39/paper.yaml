# Case 3 of the paper: five unified inverters, a classic GFM, a classic GFL and three machines.
# "Ours" marks what the paper does not state. The units' buses are our choice too.
include: network.yaml
title: IEEE 39-bus system with a mix of inverters and machines
base: {power: 1 MVA, voltage: 22 kV}
simulation: {step: 50 us, stop: 15 s}

components:
  # The gains, filter and V0 are those of Case 1, on the case's base.
  ui_pq: &unified
    type: unified_inverter
    bus: b32
    mode: pq
    filter: {r: 0.05, x: 0.15}
    v_ref: 1.075
    p_ref: 3
    q_ref: 1
  ui_pv: {<<: *unified, bus: b33, mode: pv}
  ui_qf: {<<: *unified, bus: b34, mode: qf}
  ui_vf: {<<: *unified, bus: b37, mode: vf}
  ui_hybrid: {<<: *unified, bus: b30, mode: hybrid}

  # Ours: the ratings, and a droop that gives the paper's 59.95 Hz. These five units' signals are
  # per unit of 10 MVA, so 3 MW reads 0.3.
  gfm:
    type: gfm_inverter
    bus: b36
    rating: 10 MVA
    p_ref: 3 MW
    v_ref: 1.1
    inertia: 0.2 s
    droop: 0.014
  gfl:
    type: gfl_inverter
    bus: b35
    rating: 10 MVA
    p_ref: 3 MW
    q_ref: 1 Mvar
    power_loop: {ki: 200}                                  # ours: the paper calls it fast
  sg1: &machine
    type: synchronous_machine
    bus: b31
    rating: 10 MVA
    p_ref: 3 MW
    v_ref: 1.0                                             # ours
    inertia: 1 s
    tq0p: 0                                                # ours: one q damper, other data default
    governor: {droop: 0.014, t1: 10 ms, t2: 0, t3: 0}      # ours: droop with no turbine
    exciter: {gain: 200, ta: 0, tb: 0, te: 10 ms}          # ours: a static exciter
  sg2: {<<: *machine, bus: b38, v_ref: 1.04}
  sg3: {<<: *machine, bus: b39, v_ref: 1.05}

  l1: {type: load, bus: b4, p: 3, closed: false}
  l2: {type: load, bus: b21, p: 0.05, q: 2, closed: false}  # ours: losses, to damp its DC offset

  # Ours: the standard loads are scaled so that ten units of 3 MW balance them at 60 Hz.
  load1: &scaled {rating: 0.449}
  load3: *scaled
  load4: *scaled
  load7: *scaled
  load8: *scaled
  load9: *scaled
  load12: *scaled
  load15: *scaled
  load16: *scaled
  load18: *scaled
  load20: *scaled
  load21: *scaled
  load23: *scaled
  load24: *scaled
  load25: *scaled
  load26: *scaled
  load27: *scaled
  load28: *scaled
  load29: *scaled
  load31: *scaled
  load39: *scaled

events:
  - {at: 5 s, close: l1}
  - {at: 7 s, close: l2}
  - {at: 9 s, open: l1}
  - {at: 11 s, open: l2}
  - {at: 13 s, fault: {bus: b26, r: 0.001, duration: 3 cycles}}  # r is ours

record:
  every: 1 ms
  signals: [ui_*.p, ui_*.q, ui_*.v, ui_*.f, gf*.p, gf*.q, gf*.v, gf*.f, sg*.p, sg*.q, sg*.v, sg*.f, b26.v]

expect:
  # It starts at 60 Hz, falls to 59.95 Hz under l1, and comes back.
  - {signal: ui_vf.f, to: 5 s, equals: 60, within: 0.005}
  - {signal: ui_vf.f, from: 6.5 s, to: 7 s, equals: 59.95, within: 0.005}
  - {signal: ui_vf.f, from: 12.5 s, to: 13 s, equals: 60, within: 0.005}
  # The PQ, PV and GFL units hold their power. The others pick up load, hybrid half as much as Vf.
  - {signal: ui_pq.p, from: 5.5 s, to: 7 s, equals: 3, within: 0.01}
  - {signal: ui_pv.p, from: 5.5 s, to: 7 s, equals: 3, within: 0.01}
  - {signal: gfl.p, from: 5.5 s, to: 7 s, equals: 3 MW, within: 0.01 MW}
  - {signal: ui_vf.p, at: 6.9 s, equals: 3.4, within: 0.02}
  - {signal: ui_hybrid.p, at: 6.9 s, equals: 3.2, within: 0.01}
  - {signal: ui_qf.p, at: 6.9 s, min: 3.04}
  - {signal: gfm.p, at: 6.9 s, min: 3.5 MW}
  - {signal: sg1.p, at: 6.9 s, min: 3.5 MW}
  # Under l2 the PQ, Qf and GFL units hold their reactive power, and the GFM its voltage.
  - {signal: ui_pq.q, from: 8 s, to: 9 s, equals: 1, within: 0.01}
  - {signal: ui_qf.q, from: 8 s, to: 9 s, equals: 1, within: 0.01}
  - {signal: gfl.q, from: 8 s, to: 9 s, equals: 1 Mvar, within: 0.01 Mvar}
  - {signal: gfm.v, from: 8 s, to: 9 s, equals: 1.1, within: 0.001}
  # In the fault the GFL's power hardly moves, unlike the PQ unit's.
  - {signal: b26.v, from: 13.02 s, to: 13.05 s, max: 0.2}
  - {signal: gfl.p, from: 13.02 s, to: 13.05 s, equals: 3 MW, within: 10 %}
  - {signal: ui_pq.p, at: 13.04 s, max: 2.7}
  # Every unit recovers, and those that follow the voltage slip no pole.
  - {signal: ui_pq.f, from: 13 s, equals: 60, within: 8}
  - {signal: ui_qf.f, from: 13 s, equals: 60, within: 8}
  - {signal: ui_pq.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: ui_pv.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: ui_qf.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: ui_vf.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: ui_hybrid.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: gfm.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: gfl.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: sg1.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: sg2.p, from: 14.5 s, equals: 3 MW, within: 2 %}
  - {signal: sg3.p, from: 14.5 s, equals: 3 MW, within: 2 %}
