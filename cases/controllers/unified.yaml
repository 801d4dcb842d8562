format: 1
title: The paper's unified controller, written as equations
simulation: {step: 50 us, stop: 4 s}

models:
  unified:
    summary: Wang and Chen's control law, in the frame of its own oscillator
    inputs: {u: phasor, i: phasor}
    parameters:
      p_ref: 0 pu
      q_ref: 0 pu
      v_ref: 1 pu
      epsilon: {default: 1, min: 0, max: 1, meaning: "0 follows frequency, 1 forms it"}
      mu: 3 1/s
      eta1: 1 1/s
      eta2: 1 rad/s
      gamma: 0 1/s
      phi: 90 deg
      kp: 88.9 rad/s
      ki: 3948 rad/s²
    references: {active: p_ref, reactive: q_ref}
    equations: |
      i_ref = (p_ref - j*q_ref) / v
      push = exp(j*phi) * (i_ref - i)
      v' = mu*v*(v_ref^2 - v^2) + eta1*re(push) + gamma*(re(u) - v)
      v(0) = v_ref
      slip = (1 - epsilon)*grid_slip + (eta2*im(push) + gamma*im(u)) / v
      grid_angle, grid_slip = pll(u, kp, ki, slip)
      f = f0 + slip/(2*pi)
      p = v*re(i)

components:
  grid: {type: source, bus: infinite}
  tie:  {type: line, from: infinite, to: pcc, r: 0.01, x: 0.1}
  load: {type: load, bus: pcc, p: 0.5, q: 0.25}
  inv:  {type: converter, bus: pcc, filter: {r: 0.05, x: 0.15}}
  control:
    type: unified
    p_ref: 0.5
    q_ref: 0.25
    v_ref: 1.075
    epsilon: 0.5
    inputs: {u: inv.v, i: inv.i}
    sets: {inv.ed: v, inv.frequency: f}

events:
  - {at: 0.2 s, set: {control.p_ref: 0.8}}
  - {at: 1.5 s, set: {grid.frequency: 59.95 Hz}}
  - {at: 3 s, open: tie}

record: {every: 1 ms, signals: [control.p, inv.q, control.v, control.f, pcc.v]}

expect:
  # P rises by ε·V²·Δω/η2 when the grid slows to 59.95 Hz: 0.8 + 0.5·1.0707²·0.314 = 0.980.
  - {signal: control.p, at: 2.99 s, equals: 0.98, within: 0.002}
