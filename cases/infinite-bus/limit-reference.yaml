include: connected.yaml
title: A bolted fault with a limit on the reference current

components:
  grid: {r: 0.01, x: 0.1}
  inv: {mode: pq, i_max: 1.2}

events:
  - {at: 0.2 s, fault: {bus: pcc, duration: 9 cycles}}

record: {every: 0.2 ms, signals: [inv.p, inv.v, inv.i, inv.ia]}

expect:
  # The first peak is not limited. Then the current stays within the limit, and the unit recovers.
  - {signal: inv.i, at: 0.206 s, min: 8}
  - {signal: inv.i, from: 0.27 s, to: 0.35 s, max: 1.2}
  - {signal: inv.p, from: 1.5 s, equals: 0.5, within: 0.01}
