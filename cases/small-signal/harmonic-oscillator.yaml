# The linear oscillator of the paper's preliminaries: with no feedback, each keeps its amplitude.
#
#   gridwave run cases/small-signal/harmonic-oscillator.yaml -o oscillators.h5
#   gridwave plot oscillators.h5 --x '*.va' --signals '*.vb'
#
# Phases a and b are 120° apart, so a circle in the αβ plane is drawn as an ellipse.
format: 1
title: Free harmonic oscillators
simulation: {step: 50 us, stop: 0.2 s, start: zero}
components:
  small: &free {type: unified_inverter, bus: a, mu: 0, eta1: 0, eta2: 0, initial: {v: 0.1}}
  medium: {<<: *free, bus: b, initial: {v: 0.5, angle: 120}}
  large: {<<: *free, bus: c, initial: {v: 1.5, angle: 240}}
record:
  signals: [small.v, small.va, small.vb, medium.v, medium.va, medium.vb, large.v, large.va, large.vb]
expect:
  - {signal: small.v, equals: 0.1, within: 1e-9}
  - {signal: medium.v, equals: 0.5, within: 1e-9}
  - {signal: large.v, equals: 1.5, within: 1e-9}
  - {signal: small.va, at: 0.2 s, equals: 0.1, within: 1e-9}    # after 12 whole turns
