include: connected.yaml
title: PQ mode with a frequency-locked loop

components:
  inv: {mode: pq, pll: {type: fll}}

events:
  - {at: 0.5 s, set: {grid.frequency: 59.9 Hz}}

record: {signals: [inv.p, inv.q, inv.f, inv.f_pll]}

expect:
  # Its response has no zero, so it overshoots the step by 4 %, where a PLL's does by 21 %.
  - {signal: inv.f_pll, min: 59.894}
  - {signal: inv.f_pll, from: 0.7 s, equals: 59.9, within: 0.001}
  - {signal: inv.p, from: 0.8 s, equals: 0.5, within: 0.001}
