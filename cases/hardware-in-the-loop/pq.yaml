include: network.yaml
title: PQ mode at the switching level

components:
  inv: {mode: pq}

expect:
  # The bridge is switching: at a carrier trough its voltage is far below the 0.9 fundamental peak.
  - {signal: inv.va, at: 0.9 s, max: 0.6}
  # P and Q track their references. The capacitor adds 0.008 to Q.
  - {signal: inv.p_bus, from: 0.8 s, to: 1 s, equals: 0.5, within: 0.005}
  - {signal: inv.p_bus, from: 1.8 s, to: 2 s, equals: 1.0, within: 0.005}
  - {signal: inv.q_bus, from: 1.8 s, to: 2 s, equals: 0.258, within: 0.005}
  - {signal: inv.q_bus, from: 2.8 s, to: 3 s, equals: 0.508, within: 0.005}
  # In the island the frequency runs away, and the voltage rises to the bridge's limit.
  - {signal: inv.f, at: 3.5 s, min: 65}
  - {signal: inv.v, from: 3.5 s, min: 1.17}
