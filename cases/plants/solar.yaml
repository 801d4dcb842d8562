# A 100 MW grid-following solar plant. It has no grid, so place it in a case:
#   pv: {plant: solar.yaml, bus: b1, dispatch: {p: 80 MW, v: 1}}
# Its orders are those of `control`, as in set: {pv/control.p_ref: 50 MW}.
format: 1
title: A 100 MW grid-following solar plant
base: {power: 100 MVA, voltage: 230 kV}
plant: {bus: poi, rating: 100 MW}
buses: {collector: 34.5 kV, feeder: 34.5 kV, terminals: 0.63 kV}
components:
  main:
    {type: transformer, from: poi, to: collector, rating: 120 MVA, r: 0.25 %, x: 9 %, group: YNd1}
  cables: {type: line, from: collector, to: feeder, r: 0.005, x: 0.008}
  pads:
    {type: transformer, from: feeder, to: terminals, rating: 120 MVA, r: 0.6 %, x: 6 %, group: Dy11}
  inverters:
    type: regc_a
    bus: terminals
    rating: 120 MVA
    dispatch: {p: 80 MW, q: 0}
    rrpwr: 3
    reec: {type: reec_b, imax: 1.1, pmax: 102 MW, vdip: 0.85, vup: 1.15, kqv: 2}
  control:
    type: repc_a
    units: [inverters]
    bus: poi
    branch: main
    rating: 100 MVA
    kp: 0.5
    ki: 4
    kc: 0.02
    qmin: -60 Mvar
    qmax: 60 Mvar
    ddn: 20
    dup: 0 # it has no power in reserve
    femin: -0.3
    femax: 0.3
    kig: 1
    pmin: 0
    pmax: 102 MW
  voltage:
    type: voltage_relay
    bus: poi
    curve: ieee2800
    over: {v4: 1.6, t4: 0} # cut off from the grid, its current has nowhere to go
    opens: [main, inverters]
  frequency: {type: frequency_relay, bus: poi, curve: ieee2800, opens: [main, inverters]}
