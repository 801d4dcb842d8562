# One line replaces a machine of the 39-bus system by the solar plant, at the same dispatch.
include: ../ieee39/machines.yaml
title: IEEE 39-bus system with a solar plant
simulation: {stop: 3 s}
components:
  gen37: {plant: solar.yaml}
events:
  - {at: 0.5 s, fault: {bus: b25, r: 0.004, duration: 6 cycles}}
record: {every: 1 ms, signals: [gen37.p1, gen37.iq1, b37.v1, gen31.p]}
expect:
  # The power flow is that of the ten machines, down to the slack's power.
  - {signal: gen37.p, to: 0.5 s, equals: 540 MW, within: 0.01 MW}
  - {signal: gen31.p, to: 0.5 s, equals: 677.87 MW, within: 0.1 MW}
  # It injects reactive current in the fault, and rides through.
  - {signal: gen37.iq1, from: 0.57 s, to: 0.6 s, min: 0.5}
  - {signal: gen37.p1, from: 1.6 s, equals: 540 MW, within: 10 %}
