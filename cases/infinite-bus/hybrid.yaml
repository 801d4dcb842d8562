include: network.yaml
title: "Hybrid mode: half forms and half follows frequency"

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.epsilon: 0.5, inv.mu: 3, inv.eta1: 1, inv.eta2: 1}}
  - {at: 2 s, set: {inv.p_ref: 1.0}}
  - {at: 3 s, set: {inv.q_ref: 0.5}}
  - {at: 4 s, set: {grid.voltage: 0.95}}
  - {at: 5 s, set: {grid.frequency: 59.95 Hz}}
  - {at: 6 s, open: tie}

expect:
  # P is P0 at 60 Hz, and rises by ε·V²·Δω/η at 59.95 Hz: half as much as in Vf mode.
  - {signal: inv.p, at: 1.95 s, equals: 0.5, within: 0.002}
  - {signal: inv.p, at: 4.95 s, equals: 1.0, within: 0.002}
  - {signal: inv.p, at: 5.95 s, equals: 1.18, within: 0.003}
  # V and Q follow their droop: V is below V0 while Q is above Q0, and the reverse.
  - {signal: inv.q, at: 1.95 s, min: 0.3}
  - {signal: inv.v, at: 1.95 s, max: 1.07}
  - {signal: inv.q, at: 2.95 s, equals: 0.25, within: 0.01}
  - {signal: inv.v, at: 2.95 s, equals: 1.075, within: 0.002}
  - {signal: inv.q, at: 3.95 s, max: 0.4}
  - {signal: inv.v, at: 3.95 s, min: 1.08}
  # The island's load is less than P0 + jQ0, so V and f settle above their references.
  - {signal: inv.v, from: 7.5 s, equals: 1.098, within: 0.002}
  - {signal: inv.f, from: 7.5 s, equals: 60.12, within: 0.002}
