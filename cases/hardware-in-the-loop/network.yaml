# The circuit and events of the paper's hardware-in-the-loop tests, with a switched bridge. The
# other cases here include it. `gridwave run --real-time` runs one in step with the wall clock.
# Ours: the capacitor, the times, and the load and gains, which are those of Case 1.
format: 1
base: {power: 10 kVA, voltage: 480 V, frequency: 60 Hz}
simulation: {step: 10 us, stop: 4 s}

components:
  grid: {type: source, bus: infinite, voltage: 0.9, frequency: 59.9 Hz}
  tie:  {type: breaker, from: infinite, to: pcc}
  load: {type: load, bus: pcc, p: 0.5, q: 0.25}
  inv:
    type: unified_inverter
    bus: pcc
    reference_point: pcc
    filter: {r: 0.03, x: 0.1, b: 0.01}
    bridge: {type: switched, dc_voltage: 800 V, carrier: 20 kHz}
    v_ref: 1.1
    p_ref: 0.5
    q_ref: 0.25

events:
  - {at: 1 s, set: {inv.p_ref: 1.0}}
  - {at: 2 s, set: {inv.q_ref: 0.5}}
  - {at: 3 s, open: tie}

# Samples fall on the carrier's troughs, where the current's ripple crosses its mean. To see the
# ripple, record inv.va and inv.ia at every step.
record: {every: 0.5 ms, signals: [inv.p_bus, inv.q_bus, inv.v, inv.f, pcc.v]}
