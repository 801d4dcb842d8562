# A machine feeds an infinite bus, and its terminals are shorted. docs/studies.md compares the
# critical clearing times with those of the equal-area criterion.
format: 1
title: Critical clearing time of a single machine

base: {power: 100 MVA, voltage: 20 kV, frequency: 60 Hz}
simulation: {step: 50 us, stop: 1.5 s}
components:
  grid: {type: source, bus: infinite}
  tie: {type: line, from: terminal, to: infinite, r: 0.004, x: 0.4}
  gen:                                      # the classical model: a constant flux behind X′d
    type: synchronous_machine
    bus: terminal
    dispatch: {p: $power, v: 1}
    inertia: 5 s
    ra: 0.001
    xl: 0.15
    xd: 1.8
    xq: 1.8
    xdp: 0.3
    xqp: 0.3
    td0p: 1000 s
    tq0p: 1000 s
    td0pp: 0
    tq0pp: 0
events:
  - {at: 0.1 s, fault: {bus: terminal, duration: $duration}}
record: {every: 1 ms}

vary:
  power: [0.6, 0.8, 1.0]
search:
  duration: {from: 50 ms, to: 500 ms, within: 0.5 ms}

measures:
  swing (deg): {angle_spread: [gen, grid]}
  out_of_step: {loss_of_synchronism: [gen, grid], at_most: 0}
