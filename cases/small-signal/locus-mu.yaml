# As μ rises from following to forming the voltage, only the voltage-magnitude mode moves far left.
#
#   gridwave modes cases/small-signal/locus-mu.yaml --vary inv.mu --from 0 --to 30
#
# The run raises μ over the same range. The equilibrium does not depend on it.
include: inverter.yaml
title: Locus over μ
simulation: {stop: 1.5 s}
events:
  - {at: 0.2 s, over: 1 s, set: {inv.mu: 30}}
expect:
  - {signal: inv.mu, from: 1.2 s, equals: 30, within: 0.001}
  - {signal: inv.v, equals: 1.0138, within: 0.0001}
  - {signal: inv.p, equals: 0.333, within: 0.001}
  - {signal: inv.q, equals: 0.267, within: 0.001}
