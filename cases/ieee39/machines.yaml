# The standard system with ten machines. The dispatch is that of MATPOWER's case39. The ratings, the
# inertias and the leakage, synchronous and transient values are those of the Power System Toolbox 3.0
# (datane.m, in github.com/sandialabs/snl-pstess), with gen39 converted from 1,000 to 10,000 MVA.
# Ours: the subtransient values, and the default stator resistance, governors and exciters.
include: network.yaml
title: IEEE 39-bus system with ten machines
simulation: {step: 50 us, stop: 15 s}

components:
  gen30: {type: synchronous_machine, bus: b30, rating: 1000 MVA, dispatch: {p: 250 MW, v: 1.0499},
          inertia: 4.2 s, xl: 0.125, xd: 1, xq: 0.69, xdp: 0.31, xqp: 0.31, td0p: 10.2, tq0p: 1.5,
          xdpp: 0.22, xqpp: 0.22, governor: true, exciter: true}
  gen31: {type: synchronous_machine, bus: b31, rating: 1000 MVA, dispatch: {v: 0.982, angle: 0},
          inertia: 3.03 s, xl: 0.35, xd: 2.95, xq: 2.82, xdp: 0.697, xqp: 0.697, td0p: 6.56, tq0p: 1.5,
          xdpp: 0.52, xqpp: 0.52, governor: true, exciter: true}
  gen32: {type: synchronous_machine, bus: b32, rating: 1000 MVA, dispatch: {p: 650 MW, v: 0.9841},
          inertia: 3.58 s, xl: 0.304, xd: 2.495, xq: 2.37, xdp: 0.531, xqp: 0.531, td0p: 5.7, tq0p: 1.5,
          xdpp: 0.42, xqpp: 0.42, governor: true, exciter: true}
  gen33: {type: synchronous_machine, bus: b33, rating: 1000 MVA, dispatch: {p: 632 MW, v: 0.9972},
          inertia: 2.86 s, xl: 0.295, xd: 2.62, xq: 2.58, xdp: 0.436, xqp: 0.436, td0p: 5.69, tq0p: 1.5,
          xdpp: 0.37, xqpp: 0.37, governor: true, exciter: true}
  gen34: {type: synchronous_machine, bus: b34, rating: 1000 MVA, dispatch: {p: 508 MW, v: 1.0123},
          inertia: 2.6 s, xl: 0.54, xd: 6.7, xq: 6.2, xdp: 1.32, xqp: 1.32, td0p: 5.4, tq0p: 0.44,
          xdpp: 0.93, xqpp: 0.93, governor: true, exciter: true}
  gen35: {type: synchronous_machine, bus: b35, rating: 1000 MVA, dispatch: {p: 650 MW, v: 1.0494},
          inertia: 3.48 s, xl: 0.224, xd: 2.54, xq: 2.41, xdp: 0.5, xqp: 0.5, td0p: 7.3, tq0p: 0.4,
          xdpp: 0.36, xqpp: 0.36, governor: true, exciter: true}
  gen36: {type: synchronous_machine, bus: b36, rating: 1000 MVA, dispatch: {p: 560 MW, v: 1.0636},
          inertia: 2.64 s, xl: 0.322, xd: 2.95, xq: 2.92, xdp: 0.49, xqp: 0.49, td0p: 5.66, tq0p: 1.5,
          xdpp: 0.41, xqpp: 0.41, governor: true, exciter: true}
  gen37: {type: synchronous_machine, bus: b37, rating: 1000 MVA, dispatch: {p: 540 MW, v: 1.0275},
          inertia: 2.43 s, xl: 0.28, xd: 2.9, xq: 2.8, xdp: 0.57, xqp: 0.57, td0p: 6.7, tq0p: 0.41,
          xdpp: 0.43, xqpp: 0.43, governor: true, exciter: true}
  gen38: {type: synchronous_machine, bus: b38, rating: 1000 MVA, dispatch: {p: 830 MW, v: 1.0265},
          inertia: 3.45 s, xl: 0.298, xd: 2.106, xq: 2.05, xdp: 0.57, xqp: 0.57, td0p: 4.79, tq0p: 1.96,
          xdpp: 0.43, xqpp: 0.43, governor: true, exciter: true}
  gen39: {type: synchronous_machine, bus: b39, rating: 10000 MVA, dispatch: {p: 1000 MW, v: 1.03},
          inertia: 5 s, xl: 0.3, xd: 2, xq: 1.9, xdp: 0.6, xqp: 0.6, td0p: 7, tq0p: 0.7,
          xdpp: 0.45, xqpp: 0.45, governor: true, exciter: true}

events:
  - {at: 1 s, fault: {bus: b26, r: 0.001, duration: 3 cycles}}

record: {every: 1 ms, signals: [gen*.p, gen*.q, gen*.v, gen*.f, b26.v]}

expect:
  # It starts in steady state, and every machine stays in synchronism through the fault.
  - {signal: gen31.p, to: 1 s, equals: 677.87 MW, within: 0.1 MW}
  - {signal: gen30.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen31.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen32.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen33.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen34.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen35.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen36.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen37.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen38.f, from: 13 s, equals: 60, within: 0.05}
  - {signal: gen39.f, from: 13 s, equals: 60, within: 0.05}
