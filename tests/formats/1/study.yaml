# Every later version must read this file as it is, and give the same scenarios.
format: 1
title: Each key of format 1
case:
  components:
    grid: {type: source, bus: a}
    tie: {type: line, from: a, to: b, r: 0.01, x: 0.1}
    load: {type: load, bus: b, p: 0.1}
    inv: {type: unified_inverter, bus: b, mode: vf}
simulation: {step: 200 us, stop: 0.1 s}
set: {$unit.q_ref: $q}
events:
  - {at: $at, set: {load.p: $size}}
expect: [{signal: a.v, min: 0.9}]
scenarios:
  - {name: stiff, unit: inv, inv.mu: 30}
draws: 2
seed: 5
vary:
  bus: {each: bus, named: "*", except: a}
  at: {from: 10 ms, to: 0.02 s, step: 10 ms}
  tie.r: {from: 0.01, to: 0.04, count: 2, scale: log}
  q: {normal: [0, 10 kvar]}
  inv.p_ref: {choice: [0.1, 0.2]}
  inv.eta1: {uniform: [1, 2]}
  tie.x: {log_uniform: [0.1, 0.2]}
search:
  size: {from: 0.2, to: 20, within: 0.5}
measures:
  low: {min: $bus.v, from: 50 ms, to: 0.1 s, at_least: 0.9}
  high: {max: "*.f", except: grid}
  peak: {peak: inv.ia}
  last: {final: inv.p}
  rocof: {rocof: inv.f, window: 1 cycles}
  settling: {settling_time: b.v, within: 1 %}
  recovery: {recovery_time: b.v, above: 0.9, below: 1.1}
  spread: {angle_spread: "*"}
  lost: {loss_of_synchronism: [grid, inv], at_most: 0}
waveforms: failed
