# More resistance moves the filter's modes left, and hardly moves the slow ones.
#
#   gridwave modes cases/small-signal/locus-r.yaml --vary inv.filter.r --from 0.01 --to 0.08
#
# The run raises R over the same range, and ends at the solution of the steady-state equations.
include: inverter.yaml
title: Locus over R
simulation: {stop: 2.5 s}
components:
  inv: {mu: 30}
events:
  - {at: 0.2 s, over: 1 s, set: {inv.filter.r: 0.08}}
expect:
  - {signal: inv.p, from: 2.4 s, equals: 0.333, within: 0.0002}
  - {signal: inv.q, from: 2.4 s, equals: -0.1422, within: 0.0002}
  - {signal: inv.v, from: 2.4 s, equals: 1.0202, within: 0.0002}
