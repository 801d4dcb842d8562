include: network.yaml
title: Vf mode at the switching level

components:
  inv: {mode: vf}

expect:
  # The bridge is switching: at a carrier trough its voltage is far below the 0.9 fundamental peak.
  - {signal: inv.va, at: 0.9 s, max: 0.6}
  # P and Q are above their references, because the grid's frequency and voltage are low.
  - {signal: inv.p_bus, from: 0.8 s, to: 1 s, equals: 1.12, within: 0.01}
  - {signal: inv.p_bus, from: 1.8 s, to: 2 s, equals: 1.64, within: 0.01}
  - {signal: inv.q_bus, from: 1.8 s, to: 2 s, equals: 0.57, within: 0.01}
  - {signal: inv.q_bus, from: 2.8 s, to: 3 s, equals: 0.74, within: 0.01}
  # In the island both voltage and frequency hold.
  - {signal: inv.v, from: 3.5 s, equals: 1.1, within: 0.04}
  - {signal: inv.f, from: 3.5 s, equals: 60, within: 0.1}
