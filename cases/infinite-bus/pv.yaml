include: network.yaml
title: "PV mode: forms voltage, follows frequency"

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.epsilon: 0, inv.mu: 30, inv.eta1: 10, inv.eta2: 10}}
  - {at: 2 s, set: {inv.p_ref: 1.0}}
  - {at: 3 s, set: {inv.q_ref: 0.5}}
  - {at: 4 s, set: {grid.voltage: 0.95}}
  - {at: 5 s, set: {grid.frequency: 59.95 Hz}}
  - {at: 6 s, open: tie}

expect:
  # P tracks its reference, whatever the grid does.
  - {signal: inv.p, from: 1.5 s, to: 2 s, equals: 0.5, within: 0.001}
  - {signal: inv.p, at: 2.95 s, equals: 1.0, within: 0.001}
  - {signal: inv.p, at: 4.95 s, equals: 1.0, within: 0.001}
  - {signal: inv.p, at: 5.95 s, equals: 1.0, within: 0.001}
  # V and Q follow their droop: V is below V0 while Q is above Q0, and the reverse.
  - {signal: inv.q, at: 1.95 s, min: 0.3}
  - {signal: inv.v, at: 1.95 s, max: 1.07}
  - {signal: inv.q, at: 2.95 s, equals: 0.25, within: 0.01}
  - {signal: inv.v, at: 2.95 s, equals: 1.075, within: 0.002}
  - {signal: inv.q, at: 3.95 s, max: 0.4}
  - {signal: inv.v, at: 3.95 s, min: 1.08}
  # In the island the voltage holds, and the frequency runs away.
  - {signal: inv.v, from: 6.5 s, equals: 1.1, within: 0.05}
  - {signal: inv.f, at: 6.5 s, min: 65}
