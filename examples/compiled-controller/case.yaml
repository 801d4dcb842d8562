# A 1 MVA inverter at 690 V whose firmware is grid_forming.c. Build that, then run with --allow-code.
format: 1
title: A compiled grid-forming controller
base: {power: 1 MVA, voltage: 690 V, frequency: 60 Hz}
simulation: {step: 50 us, stop: 4 s, run_up: 1 s}

components:
  grid: {type: source, bus: infinite}
  tie:  {type: breaker, from: infinite, to: remote}
  line: {type: line, from: remote, to: pcc, r: 0.02, x: 0.2}
  load: {type: load, bus: pcc, p: 0.4}
  bridge: {type: converter, bus: pcc, filter: {r: 0.005, x: 0.15, b: 0}}
  ctl:
    type: external_controller
    library: grid_forming.so
    parameters: {Mp: 0.02, Mq: 0.05, Imax: 1.2}
    inputs:  # 1 pu is a peak of 0.563383 kV, or of 1.183328 kA
      Va: {signal: bridge.va, scale: 0.563383}
      Vb: {signal: bridge.vb, scale: 0.563383}
      Vc: {signal: bridge.vc, scale: 0.563383}
      Ia: {signal: bridge.ia_bridge, scale: 1.183328}
      Ib: {signal: bridge.ib_bridge, scale: 1.183328}
      Ic: {signal: bridge.ic_bridge, scale: 1.183328}
      Pref: 0.5
      Qref: 0
      Vref: 1
    sets:
      bridge.ea: {signal: Ea, scale: 1.774993}
      bridge.eb: {signal: Eb, scale: 1.774993}
      bridge.ec: {signal: Ec, scale: 1.774993}

events:
  - {at: 0.2 s, set: {ctl.inputs.Pref: 0.7}}
  - {at: 1 s, set: {grid.frequency: 59.88 Hz}}
  - {at: 2 s, fault: {bus: pcc, r: 0.05, duration: 0.1 s}}
  - {at: 3 s, open: tie}

record: {every: 0.5 ms, signals: [bridge.p, bridge.q, bridge.i, pcc.v, ctl.F, ctl.Limiting]}

expect:
  - {signal: bridge.p, from: 0 s, to: 0.2 s, equals: 0.5, within: 0.005}
  # P = Pref + (1 − f/60)/Mp, before the fault and after it.
  - {signal: bridge.p, at: 1.95 s, equals: 0.8, within: 0.005}
  - {signal: bridge.p, at: 2.95 s, equals: 0.8, within: 0.005}
  - {signal: bridge.i, from: 2.03 s, to: 2.1 s, equals: 1.2, within: 0.03}
  # Alone with its load, f = 60·(1 + Mp·(Pref − P)).
  - {signal: ctl.F, from: 3.8 s, equals: 60.36, within: 0.005}
