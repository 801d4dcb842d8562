format: 1
title: Three kinds of fault at every bus of the 39-bus system
case: ../ieee39/grounded.yaml

simulation: {stop: 2 s}
events:
  - {at: 0.1 s, fault: {bus: $bus, phases: $phases, r: 0.001, duration: $duration}}
expect: []                                  # the case's checks apply only to its own events

vary:
  bus: {each: bus}
  phases: [a, ab, abc]
  duration: [3 cycles, 6 cycles]

measures:
  nadir (Hz): {min: sg*.f}
  rocof (Hz/s): {rocof: sg*.f, window: 100 ms}
  peak_current (pu): {peak: [sg*.i, gf*.i]}
  voltage_recovery (s): {recovery_time: b*.v, above: 0.9}
  angle_spread (deg): {angle_spread: [sg*, gfm, ui_vf]}
  out_of_step: {loss_of_synchronism: [sg*, gfm, ui_vf]}
