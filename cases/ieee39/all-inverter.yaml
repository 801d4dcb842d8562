# The standard system and dispatch, with a unified inverter in place of each machine. The paper has
# no such case: only each mode's gains and the filter come from it, here on each unit's rating.
include: network.yaml
title: IEEE 39-bus system with ten unified inverters
simulation: {step: 50 us, stop: 10 s}

components:
  inv30: {type: unified_inverter, bus: b30, rating: 1000 MVA, mode: vf, dispatch: {p: 250 MW, v: 1.0499}}
  inv31: {type: unified_inverter, bus: b31, rating: 1000 MVA, mode: vf, dispatch: {v: 0.982, angle: 0}}
  inv32: {type: unified_inverter, bus: b32, rating: 1000 MVA, mode: pq, dispatch: {p: 650 MW, v: 0.9841}}
  inv33: {type: unified_inverter, bus: b33, rating: 1000 MVA, mode: pv, dispatch: {p: 632 MW, v: 0.9972}}
  inv34: {type: unified_inverter, bus: b34, rating: 1000 MVA, mode: hybrid, dispatch: {p: 508 MW, v: 1.0123}}
  inv35: {type: unified_inverter, bus: b35, rating: 1000 MVA, mode: qf, dispatch: {p: 650 MW, v: 1.0494}}
  inv36: {type: unified_inverter, bus: b36, rating: 1000 MVA, mode: pv, dispatch: {p: 560 MW, v: 1.0636}}
  inv37: {type: unified_inverter, bus: b37, rating: 1000 MVA, mode: hybrid, dispatch: {p: 540 MW, v: 1.0275}}
  inv38: {type: unified_inverter, bus: b38, rating: 1500 MVA, mode: vf, dispatch: {p: 830 MW, v: 1.0265}}
  inv39: {type: unified_inverter, bus: b39, rating: 1500 MVA, mode: vf, dispatch: {p: 1000 MW, v: 1.03}}
  extra: {type: load, bus: b4, p: 300 MW, closed: false}

events:
  - {at: 1 s, close: extra}
  - {at: 5 s, fault: {bus: b26, r: 0.001, duration: 3 cycles}}

record: {every: 1 ms, signals: [inv*.p, inv*.q, inv*.v, inv*.f, b26.v]}

expect:
  # It starts in steady state. The frequency-forming units pick up the extra load on their droops.
  - {signal: inv39.f, to: 1 s, equals: 60, within: 1.0e-6}
  - {signal: inv39.f, from: 4.5 s, to: 5 s, min: 59.99, max: 59.998}
  # Every unit is back in synchronism after the fault.
  - {signal: inv30.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv31.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv32.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv33.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv34.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv35.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv36.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv37.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv38.f, from: 9 s, min: 59.99, max: 59.998}
  - {signal: inv39.f, from: 9 s, min: 59.99, max: 59.998}
