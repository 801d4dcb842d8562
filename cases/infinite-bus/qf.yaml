include: network.yaml
title: "Qf mode: follows voltage, forms frequency"

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.epsilon: 1, inv.mu: 0, inv.eta1: 10, inv.eta2: 10}}
  - {at: 2 s, set: {inv.p_ref: 1.0}}
  - {at: 3 s, set: {inv.q_ref: 0.5}}
  - {at: 4 s, set: {grid.voltage: 0.95}}
  - {at: 5 s, set: {grid.frequency: 59.95 Hz}}
  - {at: 6 s, open: tie}

expect:
  # Q tracks its reference, whatever the grid does.
  - {signal: inv.q, from: 1.5 s, to: 2 s, equals: 0.25, within: 0.001}
  - {signal: inv.q, at: 3.95 s, equals: 0.5, within: 0.001}
  - {signal: inv.q, at: 4.95 s, equals: 0.5, within: 0.001}
  - {signal: inv.q, at: 5.95 s, equals: 0.5, within: 0.001}
  # P is P0 at 60 Hz, and rises by V²·Δω/η at 59.95 Hz.
  - {signal: inv.p, from: 1.5 s, to: 2 s, equals: 0.5, within: 0.001}
  - {signal: inv.p, at: 2.95 s, equals: 1.0, within: 0.001}
  - {signal: inv.p, at: 5.95 s, equals: 1.0354, within: 0.001}
  # In the island the frequency holds, and the voltage settles where Q = Q0.
  - {signal: inv.f, from: 7.5 s, equals: 60.1, within: 0.02}
  - {signal: inv.v, from: 7.5 s, min: 1.3}
