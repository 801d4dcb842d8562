include: allocation-0.yaml
title: ε1 = 0.4, ε2 = 0.6

components:
  inv1: {epsilon: 0.4}
  inv2: {epsilon: 0.6}

expect:
  # The impedances share the load step at first, and ε in the end. ε does not change the final f.
  - {signal: inv1.p, at: 4.002 s, equals: 0.646, within: 0.002}
  - {signal: inv1.p, from: 6 s, equals: 0.615, within: 0.003}
  - {signal: inv2.p, from: 6 s, equals: 0.672, within: 0.003}
  - {signal: inv1.f, from: 6 s, equals: 59.96, within: 0.001}
