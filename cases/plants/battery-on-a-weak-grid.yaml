# The battery plant at a short-circuit ratio of 2, through the events of a connection study.
format: 1
title: A 100 MW battery on a weak grid
base: {power: 100 MVA, voltage: 230 kV}
simulation: {stop: 12 s}
components:
  grid: {type: source, bus: far, r: 37 ohm, x: 184 ohm}
  line: {type: line, from: poi, to: far, r: 15 ohm, x: 75 ohm}
  bess: {plant: battery.yaml, bus: poi, dispatch: {p: 100 MW, v: 230 kV}}
events:
  - {at: 0.5 s, fault: {bus: poi, phases: a, r: 5 ohm, duration: 6 cycles}}
  - {at: 2 s, fault: {bus: far, r: 5 ohm, duration: 150 ms}}
  - {at: 4 s, set: {grid.frequency: 59 Hz}, over: 1 s}
  - {at: 7 s, set: {grid.voltage: 0.9}}
  - {at: 11 s, fault: {bus: poi}}
record: {every: 2 ms, signals: [bess.p1, bess.q1, bess.iq1, bess.i_peak, poi.v1, poi.frequency]}
expect:
  # It injects reactive current in a fault, and stays within its inverters' limit.
  - {signal: bess.iq1, from: 2.05 s, to: 2.15 s, min: 0.8}
  - {signal: bess/inverters.i_peak, max: 1.32}
  - {signal: bess.p1, at: 3.9 s, equals: 100 MW, within: 1 MW}
  # At 59 Hz its droop asks for 142 MW.
  - {signal: bess.p1, from: 6.5 s, to: 7 s, equals: 100 MW, within: 0.5 MW}
  # It holds the voltage at its connection, but for a droop of 2 %.
  - {signal: poi.v1, at: 10.9 s, equals: 0.995, within: 0.003}
  # A fault that is never cleared trips it.
  - {signal: bess.i_peak, at: 11.3 s, min: 1}
  - {signal: bess.i_peak, from: 11.45 s, max: 0.001}
