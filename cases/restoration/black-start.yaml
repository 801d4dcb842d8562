# A grid-forming battery restores a dead network: its own bus, 120 km of line, a transformer that has
# kept flux from its last opening, and a pump's motor. The values are typical ones, not a real site's.
format: 1
title: A battery black-starts a line, a transformer and a motor
base: {power: 100 MVA, voltage: 138 kV, frequency: 60 Hz}
simulation: {step: 25 us, stop: 3 s, start: zero}
buses: {plant: 34.5 kV, works: 13.8 kV}

components:
  battery:
    type: gfm_inverter
    bus: plant
    rating: 50 MVA
    filter: {r: 0.005, x: 0.08, b: 0.074, r_grid: 0.005, x_grid: 0.1}
    droop: 0.02
    p_cutoff: 10 Hz
    v_ref: 0.05
    i_max: 1.2
  step_up:
    {type: transformer, from: station, to: plant, rating: 50 MVA, r: 0.004, x: 0.1, group: YNd1,
     core: {current: 0.4 %, loss: 0.1 %, knee: 1.2, x_air: 0.25}}
  auxiliaries: {type: load, bus: plant, p: 1 MW}
  line:
    {type: line, model: distributed, from: station, to: far, closed: false, length: 120 km,
     r: 0.08 ohm/km, x: 0.45 ohm/km, b: 9.5 nF/km, r0: 0.3 ohm/km, x0: 1.3 ohm/km, b0: 6.5 nF/km}
  step_down:
    {type: transformer, from: far, to: works, rating: 20 MVA, r: 0.005, x: 0.08, group: Dyn1,
     closed: false, core: {current: 0.4 %, loss: 0.15 %, knee: 1.2, x_air: 0.25, residual: 0.5}}
  lights: {type: load, bus: works, p: 2 MW}
  pump:
    {type: induction_motor, bus: works, rating: 4 MVA, closed: false, inertia: 0.3,
     rs: 0.02, xs: 0.1, xm: 3, rr: 0.03, xr: 0.1, load: {torque: 0.8}}

events:
  # A slow rise takes the battery's own transformer up without an inrush.
  - {at: 0, over: 0.3 s, set: {battery.v_ref: 1}}
  - {at: 0.5 s, close: line}
  - {at: 0.8 s, close: step_down}
  - {at: 1.5 s, close: pump}

record:
  every: 0.1 ms
  signals: [battery.p, battery.q, battery.f, battery.i_bridge, station.v1, far.v1, far.va, works.v1,
            step_up.flux_a, step_down.flux_a, step_down.i_peak, pump.speed]

expect:
  - {signal: step_up.flux_a, to: 0.5 s, min: -1.2, max: 1.2}
  # The line's far end learns of the closing 0.4 ms later.
  - {signal: far.va, from: 0.5 s, to: 0.5003 s, equals: 0, within: 0.001}
  # The inrush is several times the load's current, and dies away.
  - {signal: step_down.i_peak, at: 0.83 s, min: 0.6}
  - {signal: step_down.i_peak, at: 1.45 s, max: 0.35}
  # The motor's starting current pulls its bus down until it is up to speed.
  - {signal: works.v1, at: 1.7 s, min: 0.8, max: 0.9}
  - {signal: pump.speed, from: 2.6 s, equals: 0.973, within: 0.005}
  - {signal: works.v1, from: 2.6 s, equals: 1, within: 0.03}
  - {signal: battery.i_bridge, max: 1}
