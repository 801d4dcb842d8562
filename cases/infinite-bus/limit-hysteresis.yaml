include: limit-reference.yaml
title: A bolted fault with hysteresis at the switching level
simulation: {step: 5 us}

components:
  inv: {mode: vf, current_limit: hysteresis, bridge: {type: switched, dc_voltage: 18 kV}}

expect:
  - {signal: inv.ia, min: -1.25, max: 1.25}
  - {signal: inv.p, from: 1.5 s, equals: 0.5, within: 0.02}
