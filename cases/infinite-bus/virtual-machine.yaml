include: connected.yaml
title: Hybrid mode with a power filter, which is a virtual synchronous machine

components:
  inv: {mode: hybrid, eta2: 5, p_cutoff: 10 rad/s}

events:
  - {at: 0.2 s, set: {inv.p_ref: 1.0}}

expect:
  # The frequency has inertia and does not jump. The power overshoots, and settles.
  - {signal: inv.f, at: 0.201 s, equals: 60, within: 0.01}
  - {signal: inv.p, at: 0.4 s, min: 1.1}
  - {signal: inv.p, from: 1.5 s, equals: 1.0, within: 0.005}
