include: network.yaml
title: "PQ mode: follows voltage and frequency"

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.epsilon: 0, inv.mu: 0, inv.eta1: 10, inv.eta2: 10}}
  - {at: 2 s, set: {inv.p_ref: 1.0}}
  - {at: 3 s, set: {inv.q_ref: 0.5}}
  - {at: 4 s, set: {grid.voltage: 0.95}}
  - {at: 5 s, set: {grid.frequency: 59.95 Hz}}
  - {at: 6 s, open: tie}

expect:
  # P and Q track their references, whatever the grid does.
  - {signal: inv.p, from: 1.5 s, to: 2 s, equals: 0.5, within: 0.001}
  - {signal: inv.p, at: 2.95 s, equals: 1.0, within: 0.001}
  - {signal: inv.p, at: 4.95 s, equals: 1.0, within: 0.001}
  - {signal: inv.p, at: 5.95 s, equals: 1.0, within: 0.001}
  - {signal: inv.q, from: 1.5 s, to: 2 s, equals: 0.25, within: 0.001}
  - {signal: inv.q, at: 3.95 s, equals: 0.5, within: 0.001}
  - {signal: inv.q, at: 4.95 s, equals: 0.5, within: 0.001}
  - {signal: inv.q, at: 5.95 s, equals: 0.5, within: 0.001}
  # In the island both voltage and frequency run away.
  - {signal: inv.v, from: 6.5 s, min: 1.2}
  - {signal: inv.f, at: 6.5 s, min: 65}
