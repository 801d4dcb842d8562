format: 1
title: Secondary control restores an island's frequency through three inverters
simulation: {step: 50 us, stop: 8 s}

models:
  secondary:
    summary: Integrates the error in frequency, and shares the order among three units
    inputs: [f]
    parameters:
      kp: 0.5 pu/Hz
      ki: 20 pu/Hz/s
      limit: 900 kW
      t_f: {default: 50 ms, meaning: lag of the measured frequency}
      latency: {default: 40 ms, meaning: of the link to the units}
      share1: 50 %
      share2: 30 %
    equations: |
      error = lag(f0 - f, t_f)
      order = delay(pi(error, kp, ki, limit), latency)
      p1 = share1 * order
      p2 = share2 * order
      p3 = order - p1 - p2

components:
  inv1:  {type: unified_inverter, bus: b1, mode: vf, p_ref: 0.4}
  inv2:  {type: unified_inverter, bus: b2, mode: vf, p_ref: 0.4}
  inv3:  {type: unified_inverter, bus: b3, mode: vf, p_ref: 0.4}
  line1: {type: line, from: b1, to: town, r: 0.01, x: 0.05}
  line2: {type: line, from: b2, to: town, r: 0.02, x: 0.1}
  line3: {type: line, from: b3, to: town, r: 0.03, x: 0.15}
  load:  {type: load, bus: town, p: 1.2, q: 0.2}
  agc:
    type: secondary
    inputs: {f: town.frequency}
    adds: {inv1.p_ref: p1, inv2.p_ref: p2, inv3.p_ref: p3}

events:
  - {at: 1 s, set: {load.p: 1.8}}

record: {every: 5 ms, signals: [town.frequency, agc.order, "inv*.p"]}

expect:
  - {signal: town.frequency, to: 1 s, equals: 60, within: 1e-6}
  - {signal: town.frequency, from: 7 s, equals: 60, within: 1e-4}
