# PQ mode with a real PLL, whose lag lets a frequency change disturb the current.
#
#   gridwave response cases/small-signal/bode-pq-real-pll.yaml \
#       --input grid.voltage,grid.frequency --output inv.id,inv.iq
#
# The run steps both inputs, and settles at the solutions of the steady-state equations.
include: bode-pq.yaml
title: Frequency response in PQ mode, with a real PLL
components:
  inv: {pll: srf}
expect:
  - {signal: inv.p, at: 0.83 s, min: 0.338}                # with the ideal PLL it stays at 0.333
  - {signal: inv.p, at: 1.5 s, equals: 0.333, within: 0.0002}
  - {signal: inv.q, at: 1.5 s, equals: 0.267, within: 0.0002}
