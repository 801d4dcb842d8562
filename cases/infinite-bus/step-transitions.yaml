include: network.yaml
title: Mode transitions by steps

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.mode: pq}}
  - {at: 2 s, set: {inv.epsilon: 1}}                # Qf
  - {at: 3 s, set: {inv.mu: 30}}                    # Vf
  - {at: 4 s, set: {inv.epsilon: 0}}                # PV
  - {at: 5 s, set: {inv.epsilon: 0.5, inv.mu: 15}}  # hybrid
  - {at: 6 s, open: tie}

record: {every: 0.5 ms, signals: [inv.p, inv.q, inv.v, inv.f, inv.va, inv.ia, inv.epsilon, inv.mu]}

expect:
  # Each mode is reached. Q leaves its reference only in those that form the voltage.
  - {signal: inv.epsilon, from: 2.1 s, to: 3.9 s, equals: 1, within: 0.001}
  - {signal: inv.epsilon, from: 4.1 s, to: 4.9 s, equals: 0, within: 0.001}
  - {signal: inv.q, at: 2.9 s, equals: 0.25, within: 0.001}
  - {signal: inv.q, from: 3.5 s, to: 5 s, min: 0.3}
  # No mode change causes a power surge.
  - {signal: inv.p, from: 1.5 s, to: 6 s, equals: 0.5, within: 0.04}
  - {signal: inv.q, from: 1.5 s, to: 6 s, min: 0.24, max: 0.33}
  - {signal: inv.f, from: 1.5 s, to: 6 s, equals: 60, within: 0.05}
  # Hybrid mode keeps the island stable.
  - {signal: inv.v, from: 6.5 s, equals: 1.075, within: 0.02}
  - {signal: inv.f, from: 6.5 s, equals: 60, within: 0.1}
