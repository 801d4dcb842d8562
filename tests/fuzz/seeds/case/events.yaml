#set inv.filter.r=0.02
#set events.0.at=2 cycles
#set record.signals.0='*.f'
format: 1
components:
  grid: {type: source, bus: pcc, x: 0.1}
  load: {type: load, bus: pcc, p: 0.5, q: 250 kvar}
  inv: {type: unified_inverter, bus: pcc, closed: false}
events:
  - {at: 0.1 s, close: inv}
  - {at: 0.2, over: 50 ms, set: {inv.mode: pv, inv.mu: 2, inv.filter: {x: 0.2}}}
  - at: 0.3
    open: [inv, {component: load, phases: ab}]
  - {at: 0.4, fault: {bus: pcc, phases: a, ground: true, r: 1 ohm, r_ground: 0, duration: 3 cycles}}
record: {every: 1 ms, signals: [pcc.v, inv.*, inv.filter.r]}
expect:
  - {signal: inv.p, from: 0.5, to: 0.6, equals: 0 kW, within: 0.01}
  - {signal: pcc.f, at: 1, min: 59 Hz, max: 61}
