include: network.yaml
title: Vf mode at the switching level

components:
  inv: {mode: vf}

expect:
  # The bridge switches, so at a trough of the carrier its voltage is far below the crest of 0.9.
  - {signal: inv.va, at: 0.9 s, max: 0.6}
  # P and Q follow their references, above them on a grid that is slow and low.
  - {signal: inv.p_bus, from: 0.8 s, to: 1 s, equals: 1.12, within: 0.01}
  - {signal: inv.p_bus, from: 1.8 s, to: 2 s, equals: 1.64, within: 0.01}
  - {signal: inv.q_bus, from: 1.8 s, to: 2 s, equals: 0.57, within: 0.01}
  - {signal: inv.q_bus, from: 2.8 s, to: 3 s, equals: 0.74, within: 0.01}
  # The island keeps both its voltage and its frequency.
  - {signal: inv.v, from: 3.5 s, equals: 1.1, within: 0.04}
  - {signal: inv.f, from: 3.5 s, equals: 60, within: 0.1}
