# Two identical inverters share frequency forming, with ε1 + ε2 = 1. The number in a file's name
# is ε1 in per cent.
include: network.yaml
title: ε1 = 0, ε2 = 1
simulation: {stop: 7 s}

components:
  inv1: {mode: hybrid, epsilon: 0}
  inv2: {mode: hybrid, epsilon: 1}
  l1: {p: 0.956, q: 0.37}  # ours: it balances the power references at 60 Hz

events:
  - {at: 4 s, close: l2}

record: {signals: [inv*.p, inv*.f]}

expect:
  # The impedances share the load step at first, and ε in the end. ε does not change the final f.
  - {signal: inv1.p, at: 4.002 s, equals: 0.646, within: 0.002}
  - {signal: inv1.p, from: 6 s, equals: 0.500, within: 0.003}
  - {signal: inv2.p, from: 6 s, equals: 0.787, within: 0.003}
  - {signal: inv1.f, from: 6 s, equals: 59.96, within: 0.001}
