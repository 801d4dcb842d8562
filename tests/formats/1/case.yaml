include: network.yaml
title: Every component and event of format 1
simulation: {step: 20 us, stop: 0.2 s}
events:
  - {at: 20 ms, close: mill}
  - {at: 40 ms, set: {inv.mode: vf, gfl.q_ref: 200 kvar}}
  - {at: 60 ms, over: 20 ms, set: {grid.frequency: 49.9 Hz}}
  - {at: 0.1 s, fault: {bus: pcc, phases: ab, r: 0.5, r_ground: 0.1, duration: 2 cycles}}
  - {at: 0.17 s, open: {component: tie, phases: a}}
record: {every: 4 ms, signals: ["*.p", pcc.v*, gen.f, inv.theta, grid.frequency]}
expect:
  - {signal: town.p, to: 20 ms, equals: 4 MW, within: 0.1 %}
  - {signal: gen.f, min: 49, max: 51}
