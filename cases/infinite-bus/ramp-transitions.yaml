include: step-transitions.yaml
title: Mode transitions by ramps

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.mode: pq}}
  - {at: 2 s, over: 1 s, set: {inv.epsilon: 1}}                # to Qf
  - {at: 3 s, over: 1 s, set: {inv.mu: 30}}                    # to Vf
  - {at: 4 s, over: 1 s, set: {inv.epsilon: 0}}                # to PV
  - {at: 5 s, over: 1 s, set: {inv.epsilon: 0.5, inv.mu: 15}}  # to hybrid
  - {at: 6 s, open: tie}

expect:
  # Each mode is reached. Q leaves its reference only in those that form the voltage.
  - {signal: inv.epsilon, from: 3 s, to: 4 s, equals: 1, within: 0.001}
  - {signal: inv.epsilon, at: 5 s, equals: 0, within: 0.001}
  - {signal: inv.q, at: 2.9 s, equals: 0.25, within: 0.001}
  - {signal: inv.q, from: 4 s, to: 5 s, min: 0.3}
  # Ramps disturb P and f twenty times less than steps do.
  - {signal: inv.p, from: 1.5 s, to: 6 s, equals: 0.5, within: 0.002}
  - {signal: inv.q, from: 1.5 s, to: 6 s, min: 0.24, max: 0.33}
  - {signal: inv.f, from: 1.5 s, to: 6 s, equals: 60, within: 0.0025}
  # Hybrid mode keeps the island stable.
  - {signal: inv.v, from: 6.5 s, equals: 1.075, within: 0.02}
  - {signal: inv.f, from: 6.5 s, equals: 60, within: 0.1}
