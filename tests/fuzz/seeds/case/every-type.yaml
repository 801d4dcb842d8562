format: 1
title: "Every type, once"
base: {power: 100 MVA, voltage: 230 kV, frequency: 50 Hz}
simulation: {step: 50µs, stop: 0.1, start: zero, solver: general, threads: 1}
buses: {low: 20 kV, near: {voltage: 230 kV}}
components:
  grid: {type: source, bus: far, x: 5 Ω, angle: 0.1 rad}
  line: &line {type: line, from: far, to: near, r: 1 %, x: 20 mH, b: 1 uF}
  twin: {<<: *line, closed: false}
  step: {type: transformer, from: near, to: low, x: 0.1, group: YNd1, rating: 50 MVA}
  link: {type: breaker, from: near, to: yard}
  bank: {type: shunt, bus: yard, b: 0.1}
  town: {type: load, bus: yard, dispatch: {p: 20 MW, q: 5 Mvar}}
  inv:
    type: unified_inverter
    bus: low
    mode: pq
    pll: ideal
    neutral: {r: 0.1}
  gfm: {type: gfm_inverter, bus: low, p_ref: 0.1}
  gfl: {type: gfl_inverter, bus: low, i_max: 1.2}
  gen: {type: synchronous_machine, bus: low, inertia: 3 s, governor: true, exciter: {}}
  bare: {type: converter, bus: low, eq: 0.1}
  unit: {type: synchronous_machine, bus: low}
  avr: {type: sexs, inputs: {v: {signal: near.v1, scale: 1.02}}, sets: {unit.field_voltage: efd}}
  gov: {type: tgov1, inputs: {speed_deviation: unit.speed_deviation}, adds: {unit.p_ref: valve}}
