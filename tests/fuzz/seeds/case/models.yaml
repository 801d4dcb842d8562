format: 1
models:
  restorer:
    summary: Restores the frequency
    inputs: [f, u: phasor, bias: 0]
    parameters:
      ki: 0.2 pu/s
      limit: {default: 300, unit: kW, min: 0, meaning: most that it adds}
      p_ref:
      enabled: true
    period: 10 ms
    references: {active: p_ref}
    rotating: [theta]
    accumulating: energy
    equations: |
      z' = enabled * ki * (60 - f) + bias
      energy' = p_ref
      theta = pll(u, 1, 1)
      extra = clamp(z, -limit, limit)
components:
  inv: {type: unified_inverter, bus: pcc}
  agc: {type: restorer, p_ref: 1, inputs: {f: inv.f, u: pcc.v}, adds: {inv.p_ref: extra}}
