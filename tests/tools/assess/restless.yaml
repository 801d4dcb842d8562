# A distorted voltage behind a reactance, which leaves its dispatch and swings for ever.
format: 1
base: {power: 10 MVA, voltage: 20 kV}
simulation: {step: 500 us}
plant: {bus: poi, rating: 10 MW}
models:
  shaker:
    equations: |
      angle = 15*min(2*t, 1) + 15*sin(4*pi*t)
      voltage = 0.4*min(2*t, 1) + 0.05*sin(12*t)
components:
  unit:
    type: source
    bus: poi
    r: 0.02
    x: 0.1
    dispatch: {p: 0, q: 0}
    harmonics: {orders: [2], voltages: [0.2]}
  fidget: {type: shaker, adds: {unit.angle: angle, unit.voltage: voltage}}
