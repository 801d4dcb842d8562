# Case 3 with a zero sequence, for ground faults. The standard data have none, so all of it is ours:
# each step-up transformer is YNd1, and each line has z0 = 3z and b0 = 0.6b. `shift` cancels the
# vector group's 30 degrees, so a balanced run gives the same result as paper.yaml.
include: paper.yaml
title: IEEE 39-bus system with grounded step-up transformers

components:
  tr2_30: &step_up {group: YNd1, shift: -30}
  tr6_31: *step_up
  tr10_32: *step_up
  tr19_33: *step_up
  tr20_34: *step_up
  tr22_35: *step_up
  tr23_36: *step_up
  tr25_37: *step_up
  tr29_38: *step_up

  line1_2: {r0: 0.0105, x0: 0.1233, b0: 0.4192}
  line1_39: {r0: 0.003, x0: 0.075, b0: 0.45}
  line2_3: {r0: 0.0039, x0: 0.0453, b0: 0.1543}
  line2_25: {r0: 0.021, x0: 0.0258, b0: 0.0876}
  line3_4: {r0: 0.0039, x0: 0.0639, b0: 0.1328}
  line3_18: {r0: 0.0033, x0: 0.0399, b0: 0.1283}
  line4_5: {r0: 0.0024, x0: 0.0384, b0: 0.08052}
  line4_14: {r0: 0.0024, x0: 0.0387, b0: 0.08292}
  line5_6: {r0: 0.0006, x0: 0.0078, b0: 0.02604}
  line5_8: {r0: 0.0024, x0: 0.0336, b0: 0.08856}
  line6_7: {r0: 0.0018, x0: 0.0276, b0: 0.0678}
  line6_11: {r0: 0.0021, x0: 0.0246, b0: 0.08334}
  line7_8: {r0: 0.0012, x0: 0.0138, b0: 0.0468}
  line8_9: {r0: 0.0069, x0: 0.1089, b0: 0.2282}
  line9_39: {r0: 0.003, x0: 0.075, b0: 0.72}
  line10_11: {r0: 0.0012, x0: 0.0129, b0: 0.04374}
  line10_13: {r0: 0.0012, x0: 0.0129, b0: 0.04374}
  line13_14: {r0: 0.0027, x0: 0.0303, b0: 0.1034}
  line14_15: {r0: 0.0054, x0: 0.0651, b0: 0.2196}
  line15_16: {r0: 0.0027, x0: 0.0282, b0: 0.1026}
  line16_17: {r0: 0.0021, x0: 0.0267, b0: 0.08052}
  line16_19: {r0: 0.0048, x0: 0.0585, b0: 0.1824}
  line16_21: {r0: 0.0024, x0: 0.0405, b0: 0.1529}
  line16_24: {r0: 0.0009, x0: 0.0177, b0: 0.0408}
  line17_18: {r0: 0.0021, x0: 0.0246, b0: 0.07914}
  line17_27: {r0: 0.0039, x0: 0.0519, b0: 0.193}
  line21_22: {r0: 0.0024, x0: 0.042, b0: 0.1539}
  line22_23: {r0: 0.0018, x0: 0.0288, b0: 0.1108}
  line23_24: {r0: 0.0066, x0: 0.105, b0: 0.2166}
  line25_26: {r0: 0.0096, x0: 0.0969, b0: 0.3186}
  line26_27: {r0: 0.0042, x0: 0.0441, b0: 0.1438}
  line26_28: {r0: 0.0129, x0: 0.1422, b0: 0.4681}
  line26_29: {r0: 0.0171, x0: 0.1875, b0: 0.6174}
  line28_29: {r0: 0.0042, x0: 0.0453, b0: 0.1494}
