include: connected.yaml
title: PQ mode with the outer P-f and Q-V droops

components:
  inv: {mode: pq, v_ref: 1.0, outer_droop: {p_f: 0.5, q_v: 2}}

events:
  - {at: 0.5 s, set: {grid.frequency: 59.9 Hz}}
  - {at: 1 s, set: {grid.voltage: 0.95}}

expect:
  - {signal: inv.p, from: 1.5 s, equals: 0.8142, within: 0.001}  # 0.5 + 0.5·2π·0.1
  - {signal: inv.q, from: 1.5 s, equals: 0.35, within: 0.001}    # 0.25 + 2·0.05
