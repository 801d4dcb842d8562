format: 1
simulation: {stop: 20 ms, run_up: 20 ms}
components:
  grid:
    type: source
    bus: a
    scr: 5
    negative: {voltage: 1 %}
    harmonics: {orders: [3, 5], voltages: [0.01, 0.02], sequences: [0, -1]}
  played:
    type: source
    bus: c
    frequency: 50
    trace:
      time: [0, 0.0025, 0.005, 0.0075, 0.01, 0.0125, 0.015, 0.0175, 0.02]
      va: [1, 0.7, 0, -0.7, -1, -0.7, 0, 0.7, 1]
      vb: [0, 0, 0, 0, 0, 0, 0, 0, 0]
      vc: [0, 0, 0, 0, 0, 0, 0, 0, 0]
  tie: {type: line, from: a, to: b, length: 20 km, x: 0.3 ohm/km}
  town: {type: load, bus: b, p: 0.5, shares: {power: 0.5, exponent: 1.5}}
  gen: {type: synchronous_machine, bus: b, shaft: {inertias: [1, 2 s], springs: 40, rotor: 2}}
events:
  - {at: 5 ms, fault: {name: f, line: tie, position: 5 km, phases: a, x: 0.1, trip: 5 ms}}
record: {signals: [f.ia, gen.torque1_2]}
