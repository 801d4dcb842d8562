include: network.yaml
title: Qf mode at the switching level

components:
  inv: {mode: qf}

expect:
  # The bridge is switching: at a carrier trough its voltage is far below the 0.9 fundamental peak.
  - {signal: inv.va, at: 0.9 s, max: 0.6}
  # Q tracks its reference, and P rises at low frequency. The capacitor adds 0.008 to Q.
  - {signal: inv.q_bus, from: 1.8 s, to: 2 s, equals: 0.258, within: 0.01}
  - {signal: inv.q_bus, from: 2.8 s, to: 3 s, equals: 0.508, within: 0.01}
  - {signal: inv.p_bus, from: 1.8 s, to: 2 s, min: 1.05, max: 1.06}
  # In the island the frequency holds, and the voltage rises to the bridge's limit.
  - {signal: inv.f, from: 3.5 s, equals: 60, within: 0.5}
  - {signal: inv.v, from: 3.5 s, min: 1.17}
