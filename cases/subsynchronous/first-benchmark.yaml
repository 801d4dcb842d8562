# The IEEE first benchmark model for subsynchronous resonance (IEEE Trans. PAS-96, 1977).
# The series capacitor tunes the network to the shaft's second torsional mode, near 20 Hz.
# `gridwave modes` shows that mode growing at 0.5/s, and a small phase jump starts it in the run.
format: 1
title: A series capacitor makes a turbine's shaft oscillate
base: {power: 892.4 MVA, voltage: 500 kV}
simulation: {stop: 12 s}

components:
  gen:
    type: synchronous_machine
    bus: terminal
    dispatch: {v: 1, angle: 0}
    windings: {rs: 0, ll: 0.13, lmd: 1.66, lmq: 1.58,
               rfd: 0.00140587, llfd: 0.062, rkd: 0.00408498, llkd: 0.0055,
               rkq1: 0.0140587, llkq1: 0.326, rkq2: 0.00822301, llkq2: 0.095}
    shaft:                      # high, intermediate and two low pressures; generator; exciter
      inertias: [0.092897, 0.155589, 0.858670, 0.884215, 0.868495, 0.0342165]
      springs: [19.303, 34.929, 52.038, 70.858, 2.822]
      shares: [0.30, 0.26, 0.22, 0.22]
      rotor: 5
  line: {type: line, from: terminal, to: middle, r: 0.02, x: 0.70}
  capacitor: {type: line, from: middle, to: infinite, x: -0.371}
  # This voltage takes 0.9 + j0.4359 pu from the machine.
  grid: {type: source, bus: infinite, voltage: 0.886465, angle: -18.9164}

events:
  - {at: 0.1 s, set: {grid.angle: -18.85}}

record: {every: 1 ms, signals: [gen.p, gen.torque, gen.torque1_2, gen.torque4_5, gen.speed5]}

expect:
  - {signal: gen.torque4_5, to: 0.1 s, equals: 0.9, within: 0.0001}
  - {signal: gen.torque4_5, from: 0.1 s, to: 1 s, equals: 0.9, within: 0.005}
  - {signal: gen.torque4_5, at: 11.974 s, min: 0.93}      # a crest, ten times the first
