include: connected.yaml
title: Quasi-PV mode, then the φ compensation

components:
  grid: {voltage: 0.9}
  inv: {mode: pv, reference_point: pcc, p_ref: 1.0}

events:
  - {at: 1 s, set: {inv.phi_compensation: true}}

expect:
  - {signal: inv.p_bus, to: 1 s, min: 1.02}
  - {signal: inv.p_bus, from: 1.5 s, equals: 1.0, within: 1.0e-4}
