# A 100 MW grid-forming battery plant. It has no grid, so place it in a case:
#   bess: {plant: battery.yaml, bus: b1, dispatch: {p: 50 MW, v: 1}}
# Its orders are those of `control`, as in set: {bess/control.p_ref: 80 MW}.
format: 1
title: A 100 MW grid-forming battery plant
base: {power: 100 MVA, voltage: 230 kV}
plant: {bus: poi, rating: 100 MW}
buses: {collector: 34.5 kV, feeder: 34.5 kV, terminals: 0.69 kV}
models:
  power_limiter:
    summary: Takes back what a unit's droop asks for beyond its rating or its charge
    inputs: [p]
    parameters:
      limit: 1.0001
      kp: 0.5
      ki: 4 pu/s
      duration: {default: 4 h, min: 1 s, meaning: from full to empty at the rated power}
      initial_charge: {default: 50 %, min: 0, max: 1}
    accumulating: [charge]
    equations: |
      charge(0) = initial_charge
      charge' = -p/duration
      most = limit*clamp(charge/0.02, 0, 1)
      least = -limit*clamp((1 - charge)/0.02, 0, 1)
      measured = lag(p, 0.02)
      # It has no room at the start, or a dispatch beyond its limits would use that up.
      room = 2*(t > 0)
      # Their errors are capped, so that the swing after a fault winds them up little.
      over = integrator(ki*max(most - measured, -0.08), -room, 0)
      under = integrator(ki*min(least - measured, 0.08), 0, room)
      cut = min(over + kp*(most - measured), 0) + max(under + kp*(least - measured), 0)
components:
  main:
    {type: transformer, from: poi, to: collector, rating: 120 MVA, r: 0.25 %, x: 9 %, group: YNd1}
  cables: {type: line, from: collector, to: feeder, r: 0.002, x: 0.003}
  pads:
    {type: transformer, from: feeder, to: terminals, rating: 125 MVA, r: 0.6 %, x: 6 %, group: Dy11}
  inverters:
    type: regfm_b1
    bus: terminals
    rating: 125 MVA
    dispatch: {p: 0, q: 0}
    r: 0.02
    x: 0.12
    mp: 0.05 # 4 % on 100 MW
    h: 0.25 s
    d2: 40
    wd: 5
    tpf: 0.005
    imaxss: 1.05
    imaxf: 1.3
    pqflag: 0
    kiv: 15
  control:
    type: repc_a
    units: [inverters]
    bus: poi
    branch: main
    rating: 100 MVA
    kp: 0.2
    ki: 2
    kc: 0.02
    qmin: -0.1 # of the inverters' voltage order
    qmax: 0.1
    ddn: 25 # the inverters' own droop, so that it does not undo that
    dup: 25
    fdbd1: 0
    fdbd2: 0
    kig: 1
    femin: -0.3
    femax: 0.3
    pmin: -102 MW
    pmax: 102 MW
  limiter:
    type: power_limiter
    inputs: {p: {signal: main.p, scale: -1.2}}
    adds: {inverters.p_ref: cut}
  voltage: {type: voltage_relay, bus: poi, curve: ieee2800, opens: [main, inverters]}
  frequency: {type: frequency_relay, bus: poi, curve: ieee2800, opens: [main, inverters]}
