format: 1
base: {power: 10 MVA, voltage: 20 kV, frequency: 50 Hz}
buses: {plant: 6 kV}
components:
  grid: {type: source, bus: station, voltage: 1.02, angle: 5, r: 0.005, x: 0.05}
  tie: {type: breaker, from: station, to: yard}
  feeder: {type: line, from: yard, to: pcc, r: 2 ohm, x: 25 mH, b: 0.01, r0: 0.15, x0: 0.6}
  step_up: {type: transformer, from: pcc, to: plant, r: 0.004, x: 0.1, tap: 1.02, group: YNd1}
  town: {type: load, bus: pcc, dispatch: {p: 4 MW, q: 1 Mvar}}
  mill: {type: load, bus: pcc, p: 0.1, q: 0.02, circuit: parallel, connection: delta, closed: false}
  bank: {type: shunt, bus: pcc, b: 0.2}
  inv: {type: unified_inverter, bus: pcc, rating: 5 MVA, mode: hybrid, p_ref: 0.3, pll: {kp: 50}}
  gfm: {type: gfm_inverter, bus: pcc, rating: 2 MVA, inertia: 1 s, dispatch: {p: 0.5, q: 0}}
  gfl: {type: gfl_inverter, bus: pcc, rating: 2 MVA, p_ref: 1 MW, i_max: 1.2}
  gen:
    type: synchronous_machine
    bus: plant
    rating: 5 MVA
    dispatch: {p: 0.4, v: 1}
    governor: {droop: 0.04}
    exciter: true
