include: network.yaml
title: A PQ inverter joins a Vf inverter

components:
  link: {closed: false}
  inv1: {sync_bus: feeder1, gamma: 1000, epsilon: 0, mu: 0, eta1: 0, eta2: 0}
  inv2: {mode: vf}

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv1.gamma: 0, inv1.mode: pq}}
  - {at: 3 s, close: l2}
  - {at: 4 s, close: l3}

expect:
  # inv1 connects with no inrush, and then holds its references.
  - {signal: inv1.i, to: 3 s, max: 0.8}
  - {signal: inv1.p, at: 2.9 s, equals: 0.5, within: 0.001}
  - {signal: inv1.p, at: 3.9 s, equals: 0.5, within: 0.001}
  - {signal: inv1.p, from: 5 s, equals: 0.5, within: 0.001}
  - {signal: inv1.q, from: 5 s, equals: 0.25, within: 0.001}
  # inv2 backs off, then picks up the active load and the reactive load.
  - {signal: inv2.p, to: 1 s, min: 0.75}
  - {signal: inv2.p, at: 2.9 s, max: 0.45}
  - {signal: inv2.p, at: 3.9 s, min: 0.7}
  - {signal: inv2.q, at: 3.9 s, max: 0.3}
  - {signal: inv2.q, from: 5 s, min: 0.45}
