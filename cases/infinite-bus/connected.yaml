# The inverter of Case 1, already connected and in its steady state. The cases of the controller's
# options include it. The paper gives only their equations, so their values and events are ours.
include: network.yaml
simulation: {start: steady, stop: 2 s}

components:
  link: {closed: true}
  inv: {mode: vf, gamma: 0, epsilon: null, mu: null, eta1: null, eta2: null}

record: {signals: [inv.p, inv.q, inv.p_bus, inv.q_bus, inv.v, inv.f]}
