include: network.yaml
title: "Vf mode with constant voltage and frequency"

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.epsilon: 1, inv.mu: 3, inv.eta1: 0, inv.eta2: 0}}
  - {at: 2 s, set: {inv.p_ref: 1.0}}
  - {at: 3 s, set: {inv.q_ref: 0.5}}
  - {at: 4 s, set: {grid.voltage: 0.95}}
  - {at: 5 s, set: {grid.frequency: 59.95 Hz}}
  - {at: 6 s, open: tie}

expect:
  # V and f stay at their references, on the grid and in the island.
  - {signal: inv.v, from: 2 s, equals: 1.075, within: 0.001}
  - {signal: inv.f, from: 1.001 s, equals: 60, within: 1.0e-6}
  # The power ignores P0 and Q0. It rises when the grid's voltage or frequency drops.
  - {signal: inv.p, from: 1.95 s, to: 4 s, equals: 0.161, within: 0.001}
  - {signal: inv.q, from: 1.95 s, to: 4 s, equals: 0.483, within: 0.001}
  - {signal: inv.p, at: 4.95 s, equals: 0.269, within: 0.001}
  - {signal: inv.q, at: 4.95 s, equals: 0.806, within: 0.001}
  - {signal: inv.p, at: 5.95 s, min: 2}
