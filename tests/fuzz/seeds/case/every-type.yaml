format: 1
title: "Every type, once"
base: {power: 100 MVA, voltage: 230 kV, frequency: 50 Hz}
simulation: {step: 50µs, stop: 0.1, start: zero, solver: general, threads: 1}
buses: {low: 20 kV, near: {voltage: 230 kV}}
components:
  grid: {type: source, bus: far, x: 5 Ω, angle: 0.1 rad}
  line: &line {type: line, from: far, to: near, r: 1 %, x: 20 mH, b: 1 uF}
  twin: {<<: *line, closed: false}
  step: {type: transformer, from: near, to: low, x: 0.1, group: YNd1, rating: 50 MVA}
  long: {type: line, model: distributed, from: far, to: yard, r: 0.01, x: 0.1, b: 0.2}
  reserve: {type: transformer, from: near, to: low, x: 0.1, closed: false, core: {residual: [0.5, 0, -0.5]}}
  triple: {type: three_winding_transformer, from: near, to: yard, tertiary: low, x12: 0.12, x13: 0.44, x23: 0.25}
  surge: {type: arrester, bus: yard, voltage: 400 kV, current: 10 kA}
  link: {type: breaker, from: near, to: yard}
  bank: {type: shunt, bus: yard, b: 0.1}
  town: {type: load, bus: yard, dispatch: {p: 20 MW, q: 5 Mvar}}
  pump: {type: induction_motor, bus: low, rating: 2 MVA, load: {torque: 0.5}}
  inv:
    type: unified_inverter
    bus: low
    mode: pq
    pll: ideal
    neutral: {r: 0.1}
  gfm: {type: gfm_inverter, bus: low, p_ref: 0.1}
  gfl: {type: gfl_inverter, bus: low, i_max: 1.2}
  droop: {type: regfm_a1, bus: low, vflag: 0}
  vsm: {type: regfm_b1, bus: low}
  battery: {type: regc_a, bus: low, reec: {type: reec_c, qflag: 1, bus: low, vp1: 0.5, ip1: 1}}
  ppc: {type: repc_a, units: [droop, vsm, battery], kc: 0.02}
  gen: {type: synchronous_machine, bus: low, inertia: 3 s, governor: true, exciter: {}}
  round: {type: genrou, bus: low, exciter: {type: esst1a}}
  round_e: {type: genroe, bus: low}
  salient: {type: gensal, bus: low}
  salient_e: {type: gensae, bus: low}
  classical: {type: gencls, bus: low}
  ieeet1: {type: ieeet1, inputs: {v: gen.v}}
  ieeex1: {type: ieeex1, inputs: {v: gen.v}}
  exdc2: {type: exdc2, inputs: {v: gen.v}}
  esdc1a: {type: esdc1a, inputs: {v: gen.v}}
  esdc2a: {type: esdc2a, inputs: {v: gen.v}}
  exdc1: {type: exdc1, inputs: {v: gen.v, speed_deviation: gen.speed_deviation}}
  exac1: {type: exac1, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  exac2: {type: exac2, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  esac1a: {type: esac1a, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  esac6a: {type: esac6a, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  exst1: {type: exst1, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  esst1a: {type: esst1a, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  esst3a: {type: esst3a, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  esst4b: {type: esst4b, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  expic1: {type: expic1, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  scrx: {type: scrx, inputs: {v: gen.v, xad_ifd: gen.xad_ifd}}
  ieeeg1: {type: ieeeg1, inputs: {speed_deviation: gen.speed_deviation}}
  wsieg1: {type: wsieg1, inputs: {speed_deviation: gen.speed_deviation}}
  ieesgo: {type: ieesgo, inputs: {speed_deviation: gen.speed_deviation}}
  gast: {type: gast, inputs: {speed_deviation: gen.speed_deviation}}
  hygov: {type: hygov, inputs: {speed_deviation: gen.speed_deviation}}
  ieeest: {type: ieeest, inputs: {speed_deviation: gen.speed_deviation}}
  st2cut: {type: st2cut, inputs: {speed_deviation: gen.speed_deviation}}
  stab1: {type: stab1, inputs: {speed_deviation: gen.speed_deviation}}
  ggov1: {type: ggov1, inputs: {speed_deviation: gen.speed_deviation, p: gen.p}}
  pss2a: {type: pss2a, inputs: {speed_deviation: gen.speed_deviation, p: gen.p}}
  bare: {type: converter, bus: low, eq: 0.1}
  unit: {type: synchronous_machine, bus: low}
  avr: {type: sexs, inputs: {v: {signal: near.v1, scale: 1.02}}, sets: {unit.field_voltage: efd}}
  gov: {type: tgov1, inputs: {speed_deviation: unit.speed_deviation}, adds: {unit.p_ref: valve}}
  gate: {type: plant_breaker, from: yard, to: spare}
  sag: {type: voltage_relay, bus: near, curve: ieee2800, opens: [inv, gfm]}
  shed: {type: frequency_relay, bus: yard, under: {f1: 49 Hz, t1: 6 cycles}, sheds: {town: 10 %}}
  fuse: {type: overcurrent_relay, of: line, inverse: {pickup: 500 A}, opens: line}
  pause: {type: momentary_cessation, of: gfl, ramp: 1}
