format: 1
title: A grid-following control with a PLL and a current loop, written as equations
simulation: {step: 50 us, stop: 1 s}

models:
  follower:
    summary: Delivers its powers through a current loop in the frame of a PLL
    inputs: {u: phasor, i: phasor}
    parameters:
      p_ref: 0 pu
      q_ref: 0 pu
      i_max: 1.2 pu
      x: {default: 0.15 pu, meaning: "the filter's reactance"}
      kp: {default: 1.2 pu, meaning: "the converter's current_gain should equal it"}
      ki: 200 pu/s
      pll_kp: 88.9 rad/s
      pll_ki: 3948 rad/s²
      t_v: {default: 20 ms, meaning: lag of the measured voltage}
    references: {active: p_ref, reactive: q_ref}
    equations: |
      # The converter turns at f, so u and i arrive in the PLL's frame.
      slip = pi(phase_error(u), pll_kp, pll_ki)
      f = f0 + slip/(2*pi)

      v = lag(|u|, t_v)
      i_ref = limit_magnitude((p_ref - j*q_ref) / max(v, 0.1), i_max)
      e = pi(i_ref - i, kp, ki) + j*x*i + 1

components:
  grid: {type: source, bus: infinite}
  tie:  {type: line, from: infinite, to: pcc, r: 0.02, x: 0.2, b: 0.001}
  inv:
    type: converter
    bus: pcc
    filter: {r: 0.005, x: 0.15}
    current_gain: 1.2
    dispatch: {p: 0.5, q: 0}
  control:
    type: follower
    inputs: {u: inv.v, i: inv.i}
    sets: {inv.e: e, inv.frequency: f}

events:
  - {at: 0.1 s, set: {control.p_ref: 0.9, control.q_ref: 0.2}, over: 10 ms}
  - {at: 0.4 s, set: {grid.voltage: 0.6}, over: 1 ms}
  - {at: 0.6 s, set: {grid.voltage: 1}, over: 1 ms}

record: {every: 0.2 ms, signals: [inv.p, inv.q, inv.i, control.f, pcc.v]}

expect:
  - {signal: inv.p, at: 0.39 s, equals: 0.9, within: 1e-4}
  - {signal: inv.q, at: 0.39 s, equals: 0.2, within: 1e-4}
  # In the sag the current stays at its limit.
  - {signal: inv.i, from: 0.5 s, to: 0.6 s, equals: 1.2, within: 0.002}
  - {signal: inv.p, from: 0.9 s, equals: 0.9, within: 1e-4}
