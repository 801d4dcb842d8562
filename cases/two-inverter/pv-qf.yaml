include: network.yaml
title: A PV inverter joins a Qf inverter

components:
  link: {closed: false}
  inv1: {sync_bus: feeder1, gamma: 1000, epsilon: 0, mu: 0, eta1: 0, eta2: 0}
  inv2: {mode: qf}

events:
  - {at: 1 s, close: link}
  - {at: 1 s, set: {inv1.gamma: 0, inv1.mode: pv}}
  - {at: 3 s, close: l2}
  - {at: 4 s, close: l3}

expect:
  # The voltage is low until inv1 forms it, with a surge of reactive power.
  - {signal: pcc.v, to: 1 s, max: 0.7}
  - {signal: inv1.q, at: 1.03 s, min: 0.4}
  - {signal: pcc.v, at: 2.9 s, equals: 1.0, within: 0.01}
  # inv2 picks up the active load and holds its Q. inv1 picks up the reactive load and holds its P.
  - {signal: inv2.p, at: 2.9 s, max: 0.45}
  - {signal: inv2.p, at: 3.9 s, min: 0.7}
  - {signal: inv1.p, at: 3.9 s, equals: 0.5, within: 0.001}
  - {signal: inv1.q, at: 3.9 s, max: 0.31}
  - {signal: inv1.q, from: 5 s, min: 0.45}
  - {signal: inv1.p, from: 5 s, equals: 0.5, within: 0.001}
  - {signal: inv2.q, from: 5 s, equals: 0.25, within: 0.001}
