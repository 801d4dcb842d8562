format: 1
title: Load steps of the 39-bus system, with stiff and soft droop on the machines
case: ../ieee39/paper.yaml

simulation: {stop: 3 s}
set:
  l1.p: $size
  sg1.governor.droop: $droop
  sg2.governor.droop: $droop
  sg3.governor.droop: $droop
events:
  - {at: 0.1 s, close: l1}
expect: []                                  # the case's checks apply only to its own events

vary:
  droop: [1.4 %, 3 %, 5 %]                  # the first is the case's own
  size: {from: 0.5 MW, to: 6 MW, step: 0.5 MW}

measures:
  nadir (Hz): {min: sg*.f, at_least: 59.5 Hz}
  rocof (Hz/s): {rocof: sg*.f, window: 100 ms}
  final_frequency (Hz): {final: sg1.f}
  settling_time (s): {settling_time: sg*.f, within: 0.005 Hz}
  lowest_voltage (pu): {min: b*.v, from: 0.12 s}
