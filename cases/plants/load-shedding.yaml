# The 39-bus system loses its largest machine, and two stages of load shedding stop the fall.
include: ../ieee39/machines.yaml
title: Underfrequency load shedding in the IEEE 39-bus system
simulation: {stop: 8 s}
components:
  first: {type: frequency_relay, bus: b16, under: {f1: 59.7 Hz, t1: 0.1 s}, sheds: {"load*": 4 %}}
  second: {type: frequency_relay, bus: b16, under: {f1: 59.6 Hz, t1: 0.1 s}, sheds: {"load*": 4 %}}
events:
  - {at: 0.2 s, open: gen39}
record: {every: 2 ms, signals: [b16.frequency, load4.p, first.trip, second.trip]}
expect:
  - {signal: b16.frequency, min: 59.54}
  - {signal: b16.frequency, from: 7 s, min: 59.93}
