include: connected.yaml
title: Outer virtual impedance, which acts as a shunt at the PCC

components:
  inv: {mode: pq, reference_point: pcc}

events:
  - {at: 1 s, set: {inv.virtual_admittance: {g: 0.2, b: -0.1}}}

expect:
  - {signal: inv.p_bus, from: 1.5 s, equals: 0.3, within: 0.001}
  - {signal: inv.q_bus, from: 1.5 s, equals: 0.15, within: 0.001}
