include: limit-reference.yaml
title: A bolted fault with a threshold virtual impedance

components:
  inv: {mode: vf, current_limit: impedance}

expect:
  - {signal: inv.i, max: 1.3}
  - {signal: inv.i, from: 0.205 s, to: 0.35 s, equals: 1.2, within: 0.03}
  - {signal: inv.p, from: 1.5 s, equals: 0.5, within: 0.01}
