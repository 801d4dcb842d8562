# Case 1 of the paper: one inverter, a load and an infinite bus. The other cases here include it.
# The inverter starts disconnected, and pre-synchronises to the grid side of its breaker.
format: 1
base: {power: 1 MVA, voltage: 10 kV, frequency: 60 Hz}
simulation: {step: 50 us, stop: 8 s, start: zero}

components:
  grid: {type: source, bus: infinite, voltage: 1.0, frequency: 60 Hz}
  tie:  {type: breaker, from: infinite, to: pcc}
  load: {type: load, bus: pcc, p: 0.5, q: 0.25}
  link: {type: breaker, from: pcc, to: terminal, closed: false}
  inv:
    type: unified_inverter
    bus: terminal
    sync_bus: pcc
    filter: {r: 0.05, x: 0.15, b: 0}  # ours: no capacitor
    pll: {kp: 88.9, ki: 3948}         # ours
    v_ref: 1.075
    p_ref: 0.5
    q_ref: 0.25
    epsilon: 0
    mu: 0
    eta1: 0
    eta2: 0
    gamma: 1000

record: {every: 1 ms, signals: [inv.p, inv.q, inv.v, inv.f, pcc.v]}
