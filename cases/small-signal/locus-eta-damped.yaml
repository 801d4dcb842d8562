# A higher η speeds up the slow modes, and reduces the filter mode's damping. With R = 0.03 pu,
# stability ends at η = 11.311.
#
#   gridwave modes cases/small-signal/locus-eta-damped.yaml --vary inv.eta1,inv.eta2 --from 0.01 --to 15
#
# The run applies a small step just below that limit, and rings at 60 Hz until it settles.
include: inverter.yaml
title: Locus over η, with R = 0.03 pu
simulation: {stop: 2 s}
components:
  inv: {filter: {r: 0.03}, eta1: 11, eta2: 11}
events:
  - {at: 0.1 s, set: {inv.p_ref: 0.343}}
expect:
  - {signal: inv.p, to: 0.1 s, equals: 0.333, within: 1e-6}
  - {signal: inv.p, from: 1.9 s, equals: 0.343, within: 1e-5}
