include: network.yaml
title: Connection with pre-synchronisation
simulation: {stop: 1.3 s}

components:
  inv: {initial: {v: 1.075, angle: 30}}  # ours: it starts out of step with the grid

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv.gamma: 0, inv.mode: pq}}

record: {every: 0.2 ms, signals: [inv.p, inv.q, inv.v, inv.i, inv.ia]}

expect:
  # The voltage matches the grid's within milliseconds, and there is no inrush.
  - {signal: inv.v, from: 0.02 s, to: 1 s, equals: 1.0, within: 0.001}
  - {signal: inv.i, max: 0.6}
  - {signal: inv.p, at: 1.3 s, equals: 0.5, within: 0.01}
