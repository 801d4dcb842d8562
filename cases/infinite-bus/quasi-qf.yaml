include: connected.yaml
title: Quasi-Qf mode, then the φ compensation

components:
  grid: {frequency: 59.5 Hz}
  inv: {mode: qf, reference_point: pcc}

events:
  - {at: 1 s, set: {inv.phi_compensation: true}}

expect:
  - {signal: inv.q_bus, to: 1 s, max: 0.23}
  - {signal: inv.q_bus, from: 1.5 s, equals: 0.25, within: 1.0e-4}
