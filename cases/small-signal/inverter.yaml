# The paper's small-signal system: one unified inverter behind its filter, on a stiff grid.
#
#   gridwave modes cases/small-signal/inverter.yaml
#   gridwave modes cases/small-signal/inverter.yaml --set inv.mu=30
format: 1
title: Unified inverter on a stiff grid
base: {power: 1 MVA, voltage: 10 kV, frequency: 60 Hz}
simulation: {step: 50 us, stop: 0.5 s}
components:
  grid: {type: source, bus: pcc, voltage: 1.0}
  inv:
    type: unified_inverter
    bus: pcc
    filter: {r: 0.01, x: 0.04}
    p_ref: 0.333
    q_ref: 0.267
    v_ref: 1.0138
    epsilon: 1
    mu: 0
    eta1: 1
    eta2: 1
    pll: ideal
record: {every: 1 ms, signals: [inv.p, inv.q, inv.v, inv.f, inv.id, inv.iq, inv.theta]}
expect:
  - {signal: inv.theta, from: 0 s, to: 0.1 s, equals: 0.0105, within: 0.0001}
  - {signal: inv.v, from: 0 s, to: 0.1 s, equals: 1.0138, within: 0.0001}
  - {signal: inv.id, from: 0 s, to: 0.1 s, equals: 0.3312, within: 0.0001}
  - {signal: inv.iq, from: 0 s, to: 0.1 s, equals: -0.2599, within: 0.0001}
