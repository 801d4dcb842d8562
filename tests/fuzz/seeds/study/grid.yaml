format: 1
case:
  components:
    grid: {type: source, bus: a}
    tie: {type: line, from: a, to: b, x: 0.1}
    inv: {type: unified_inverter, bus: b, mode: vf}
set: {$unit.q_ref: $q}
events:
  - {at: $at, fault: {bus: $bus, r: $r, duration: $duration}}
scenarios:
  - {name: "=1+1", unit: inv, inv.mu: 3}
  - {name: b, unit: inv}
draws: 3
seed: 2
vary:
  bus: {each: bus, except: a}
  at: {from: 50 ms, to: 0.2 s, step: 3 cycles}
  r: {from: 0.01, to: 1, count: 3, scale: log}
  q: {normal: [0, 10 kvar]}
  inv.p_ref: {choice: [0.1, 0.2]}
  tie.x: {log_uniform: [0.1, 0.2]}
search:
  duration: {from: 10 ms, to: 0.5 s, within: 1 ms}
measures:
  nadir: {min: "*.f", except: grid, at_least: 59 Hz}
  rocof: {rocof: inv.f, window: 0.1, from: $at}
  settling: {settling_time: $bus.v, within: 1 %}
  recovery: {recovery_time: b.v, above: 0.9, below: 1.1, to: 1}
  lost: {loss_of_synchronism: "*", at_most: 0}
waveforms: failed
