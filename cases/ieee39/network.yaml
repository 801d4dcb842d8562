# The branches and loads of the New England 39-bus system, which the other cases here include.
# The figures are those of Bills et al. (1970), as MATPOWER's case39 gives them. They are in per
# unit, so a case may read them on another base.
format: 1
base: {power: 100 MVA, voltage: 345 kV, frequency: 60 Hz}

components:
  line1_2: {type: line, from: b1, to: b2, r: 0.0035, x: 0.0411, b: 0.6987}
  line1_39: {type: line, from: b1, to: b39, r: 0.001, x: 0.025, b: 0.75}
  line2_3: {type: line, from: b2, to: b3, r: 0.0013, x: 0.0151, b: 0.2572}
  line2_25: {type: line, from: b2, to: b25, r: 0.007, x: 0.0086, b: 0.146}
  line3_4: {type: line, from: b3, to: b4, r: 0.0013, x: 0.0213, b: 0.2214}
  line3_18: {type: line, from: b3, to: b18, r: 0.0011, x: 0.0133, b: 0.2138}
  line4_5: {type: line, from: b4, to: b5, r: 0.0008, x: 0.0128, b: 0.1342}
  line4_14: {type: line, from: b4, to: b14, r: 0.0008, x: 0.0129, b: 0.1382}
  line5_6: {type: line, from: b5, to: b6, r: 0.0002, x: 0.0026, b: 0.0434}
  line5_8: {type: line, from: b5, to: b8, r: 0.0008, x: 0.0112, b: 0.1476}
  line6_7: {type: line, from: b6, to: b7, r: 0.0006, x: 0.0092, b: 0.113}
  line6_11: {type: line, from: b6, to: b11, r: 0.0007, x: 0.0082, b: 0.1389}
  line7_8: {type: line, from: b7, to: b8, r: 0.0004, x: 0.0046, b: 0.078}
  line8_9: {type: line, from: b8, to: b9, r: 0.0023, x: 0.0363, b: 0.3804}
  line9_39: {type: line, from: b9, to: b39, r: 0.001, x: 0.025, b: 1.2}
  line10_11: {type: line, from: b10, to: b11, r: 0.0004, x: 0.0043, b: 0.0729}
  line10_13: {type: line, from: b10, to: b13, r: 0.0004, x: 0.0043, b: 0.0729}
  line13_14: {type: line, from: b13, to: b14, r: 0.0009, x: 0.0101, b: 0.1723}
  line14_15: {type: line, from: b14, to: b15, r: 0.0018, x: 0.0217, b: 0.366}
  line15_16: {type: line, from: b15, to: b16, r: 0.0009, x: 0.0094, b: 0.171}
  line16_17: {type: line, from: b16, to: b17, r: 0.0007, x: 0.0089, b: 0.1342}
  line16_19: {type: line, from: b16, to: b19, r: 0.0016, x: 0.0195, b: 0.304}
  line16_21: {type: line, from: b16, to: b21, r: 0.0008, x: 0.0135, b: 0.2548}
  line16_24: {type: line, from: b16, to: b24, r: 0.0003, x: 0.0059, b: 0.068}
  line17_18: {type: line, from: b17, to: b18, r: 0.0007, x: 0.0082, b: 0.1319}
  line17_27: {type: line, from: b17, to: b27, r: 0.0013, x: 0.0173, b: 0.3216}
  line21_22: {type: line, from: b21, to: b22, r: 0.0008, x: 0.014, b: 0.2565}
  line22_23: {type: line, from: b22, to: b23, r: 0.0006, x: 0.0096, b: 0.1846}
  line23_24: {type: line, from: b23, to: b24, r: 0.0022, x: 0.035, b: 0.361}
  line25_26: {type: line, from: b25, to: b26, r: 0.0032, x: 0.0323, b: 0.531}
  line26_27: {type: line, from: b26, to: b27, r: 0.0014, x: 0.0147, b: 0.2396}
  line26_28: {type: line, from: b26, to: b28, r: 0.0043, x: 0.0474, b: 0.7802}
  line26_29: {type: line, from: b26, to: b29, r: 0.0057, x: 0.0625, b: 1.029}
  line28_29: {type: line, from: b28, to: b29, r: 0.0014, x: 0.0151, b: 0.249}

  tr2_30: {type: transformer, from: b2, to: b30, r: 0, x: 0.0181, tap: 1.025}
  tr6_31: {type: transformer, from: b6, to: b31, r: 0, x: 0.025, tap: 1.07}
  tr10_32: {type: transformer, from: b10, to: b32, r: 0, x: 0.02, tap: 1.07}
  tr12_11: {type: transformer, from: b12, to: b11, r: 0.0016, x: 0.0435, tap: 1.006}
  tr12_13: {type: transformer, from: b12, to: b13, r: 0.0016, x: 0.0435, tap: 1.006}
  tr19_20: {type: transformer, from: b19, to: b20, r: 0.0007, x: 0.0138, tap: 1.06}
  tr19_33: {type: transformer, from: b19, to: b33, r: 0.0007, x: 0.0142, tap: 1.07}
  tr20_34: {type: transformer, from: b20, to: b34, r: 0.0009, x: 0.018, tap: 1.009}
  tr22_35: {type: transformer, from: b22, to: b35, r: 0, x: 0.0143, tap: 1.025}
  tr23_36: {type: transformer, from: b23, to: b36, r: 0.0005, x: 0.0272}
  tr25_37: {type: transformer, from: b25, to: b37, r: 0.0006, x: 0.0232, tap: 1.025}
  tr29_38: {type: transformer, from: b29, to: b38, r: 0.0008, x: 0.0156, tap: 1.025}

  load1: {type: load, bus: b1, dispatch: {p: 0.976, q: 0.442}}
  load3: {type: load, bus: b3, dispatch: {p: 3.22, q: 0.024}}
  load4: {type: load, bus: b4, dispatch: {p: 5, q: 1.84}}
  load7: {type: load, bus: b7, dispatch: {p: 2.338, q: 0.84}}
  load8: {type: load, bus: b8, dispatch: {p: 5.22, q: 1.766}}
  load9: {type: load, bus: b9, dispatch: {p: 0.065, q: -0.666}}
  load12: {type: load, bus: b12, dispatch: {p: 0.0853, q: 0.88}}
  load15: {type: load, bus: b15, dispatch: {p: 3.2, q: 1.53}}
  load16: {type: load, bus: b16, dispatch: {p: 3.29, q: 0.323}}
  load18: {type: load, bus: b18, dispatch: {p: 1.58, q: 0.3}}
  load20: {type: load, bus: b20, dispatch: {p: 6.8, q: 1.03}}
  load21: {type: load, bus: b21, dispatch: {p: 2.74, q: 1.15}}
  load23: {type: load, bus: b23, dispatch: {p: 2.475, q: 0.846}}
  load24: {type: load, bus: b24, dispatch: {p: 3.086, q: -0.922}}
  load25: {type: load, bus: b25, dispatch: {p: 2.24, q: 0.472}}
  load26: {type: load, bus: b26, dispatch: {p: 1.39, q: 0.17}}
  load27: {type: load, bus: b27, dispatch: {p: 2.81, q: 0.755}}
  load28: {type: load, bus: b28, dispatch: {p: 2.06, q: 0.276}}
  load29: {type: load, bus: b29, dispatch: {p: 2.835, q: 0.269}}
  load31: {type: load, bus: b31, dispatch: {p: 0.092, q: 0.046}}
  load39: {type: load, bus: b39, dispatch: {p: 11.04, q: 2.5}}
