# Case 2 of the paper: two inverters share a load. The other cases here include it.
# The paper's text gives the modes and the times of the events. Every other value here is ours,
# with the base, filter and V0 of Case 1.
format: 1
base: {power: 1 MVA, voltage: 10 kV, frequency: 60 Hz}
simulation: {step: 50 us, stop: 6 s}

components:
  inv1: &inverter
    type: unified_inverter
    bus: terminal1
    filter: {r: 0.05, x: 0.15}
    v_ref: 1.075
    p_ref: 0.5
    q_ref: 0.25
  inv2: {<<: *inverter, bus: terminal2}
  link: {type: breaker, from: terminal1, to: feeder1}
  line1: {type: line, from: feeder1, to: pcc, r: 0.01, x: 0.05}
  line2: {type: line, from: terminal2, to: pcc, r: 0.01, x: 0.05}
  l1: {type: load, bus: pcc, p: 0.9, q: 0.4}
  l2: {type: load, bus: pcc, p: 0.3, closed: false}
  l3: {type: load, bus: pcc, p: 0.02, q: 0.25, closed: false}

record: {every: 1 ms, signals: [inv*.p, inv*.q, inv*.v, inv*.f, pcc.v]}
