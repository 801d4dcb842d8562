include: network.yaml
title: PV mode at the switching level

components:
  inv: {mode: pv}

expect:
  # The bridge is switching: at a carrier trough its voltage is far below the 0.9 fundamental peak.
  - {signal: inv.va, at: 0.9 s, max: 0.6}
  # P has the small steady-state error of quasi-PV mode, and Q supports the low grid voltage.
  - {signal: inv.p_bus, from: 0.8 s, to: 1 s, min: 0.51, max: 0.525}
  - {signal: inv.p_bus, from: 1.8 s, to: 2 s, min: 1.03, max: 1.05}
  - {signal: inv.q_bus, from: 0.8 s, to: 3 s, min: 0.6}
  # In the island the voltage holds, and the frequency runs away.
  - {signal: inv.v, from: 3.2 s, equals: 1.1, within: 0.05}
  - {signal: inv.f, at: 3.5 s, min: 65}
