include: connected.yaml
title: Inner virtual impedance, which here doubles the filter's

components:
  inv: {mode: constant_vf}

events:
  - {at: 1 s, set: {inv.virtual_impedance: {r: 0.05, x: 0.15}}}

expect:
  - {signal: inv.q_bus, to: 1 s, equals: 0.45, within: 0.001}
  - {signal: inv.q_bus, from: 1.5 s, equals: 0.225, within: 0.001}
