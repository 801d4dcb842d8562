# The paper's Bode plots for PV mode, with a perfect measurement of the grid's frequency.
#
#   gridwave response cases/small-signal/bode-pv.yaml \
#       --input grid.voltage,grid.frequency --output inv.id,inv.iq
#
# The run steps both inputs, and settles at the solutions of the steady-state equations.
include: inverter.yaml
title: Frequency response in PV mode
simulation: {stop: 1.5 s}
components:
  inv: {epsilon: 0, mu: 30}
events:
  - {at: 0.1 s, set: {grid.voltage: 0.995}}
  - {at: 0.8 s, set: {grid.frequency: 59.99 Hz}}
expect:
  - {signal: inv.p, at: 0.8 s, equals: 0.333, within: 0.0002}
  - {signal: inv.q, at: 0.8 s, equals: 0.3571, within: 0.0002}
  - {signal: inv.p, at: 1.5 s, equals: 0.333, within: 0.0002}
  - {signal: inv.q, at: 1.5 s, equals: 0.3572, within: 0.0002}
