# The Andronov-Hopf oscillator of the paper's preliminaries: from any start it reaches one circle.
#
#   gridwave run cases/small-signal/hopf-oscillator.yaml -o oscillators.h5
#   gridwave plot oscillators.h5 --x '*.va' --signals '*.vb'
include: harmonic-oscillator.yaml
title: Free Andronov-Hopf oscillators
simulation: {stop: 0.3 s}
components:
  small: {mu: 30}
  medium: {mu: 30}
  large: {mu: 30}
expect:
  # From an initial amplitude r, the amplitude is 1/√(1 + (1/r² − 1)·exp(−2μt)).
  - {signal: small.v, at: 50 ms, equals: 0.41069, within: 0.0001}
  - {signal: medium.v, at: 20 ms, equals: 0.72479, within: 0.0001}
  - {signal: large.v, at: 20 ms, equals: 1.09588, within: 0.0001}
  - {signal: small.v, from: 0.25 s, equals: 1, within: 0.0001}
  - {signal: medium.v, from: 0.25 s, equals: 1, within: 0.0001}
  - {signal: large.v, from: 0.25 s, equals: 1, within: 0.0001}
  - {signal: small.f, equals: 60, within: 1e-9}
