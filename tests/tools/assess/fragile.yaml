# An inverter that trips before any test has begun.
format: 1
base: {power: 10 MVA, voltage: 20 kV}
simulation: {step: 500 us}
plant: {bus: poi, rating: 10 MW}
models:
  timer: {equations: late = t > 0.3}
components:
  unit: {type: regfm_a1, bus: poi, rating: 15 MVA, dispatch: {p: 0, q: 0}, pmin: -1, pmax: 1}
  guard: {type: timer, opens: {unit: late}}
