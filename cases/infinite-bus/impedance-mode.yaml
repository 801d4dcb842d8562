include: connected.yaml
title: Impedance mode

components:
  inv: {mode: pq, impedance_mode: {r: 2, x: 1}}

events:
  - {at: 1 s, set: {grid.voltage: 0.9}}

expect:
  # The exported power is U²/(R0 − jX0).
  - {signal: inv.p_bus, to: 1 s, equals: 0.4, within: 0.001}
  - {signal: inv.p_bus, from: 1.5 s, equals: 0.324, within: 0.001}
  - {signal: inv.q_bus, from: 1.5 s, equals: 0.162, within: 0.001}
