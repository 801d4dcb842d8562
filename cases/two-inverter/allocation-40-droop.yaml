# The outer droop is the paper's V²(1 − ε)/η2, which makes the total droop the same for every ε.
# Its filter is ours. Without one the outer droop would cancel ε in the transient too.
include: allocation-40.yaml
title: ε1 = 0.4, ε2 = 0.6, with the outer droop

components:
  inv1: {outer_droop: {p_f: 0.6934, f_cutoff: 0.5 Hz}}
  inv2: {outer_droop: {p_f: 0.4622, f_cutoff: 0.5 Hz}}

expect:
  # Every allocation ends at the same point, but the larger ε supplies more in the transient.
  - {signal: inv1.p, at: 4.05 s, max: 0.635}
  - {signal: inv2.p, at: 4.05 s, min: 0.655}
  - {signal: inv1.p, from: 6.5 s, equals: 0.644, within: 0.002}
  - {signal: inv2.p, from: 6.5 s, equals: 0.644, within: 0.002}
  - {signal: inv1.f, from: 6.5 s, equals: 59.98, within: 0.001}
