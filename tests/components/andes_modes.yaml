# Eigenvalues from ANDES 2.0.0 (Cui, Li and Tomsovic), by its routine EIG after TDS.init(), for the
# case in test_standard_modes.py at 60 Hz with H = 4 s. The keys here are gridwave's: each gain on
# the speed is 100 times ANDES's, and each droop a hundredth.
#
# Where ANDES leaves a block out of the loop, the block is bypassed here and its mode is not listed:
# the transducer of ESDC1A, ESDC2A, EXAC1 and EXAC2, and the rate feedback of ESAC1A. So are the two
# modes of its bus frequency. It holds the compound source constant as it linearises, as `inputs`
# does here. Its HYGOV lacks the integral's gain of 1/(r·Tr), so that product is 1.
ieeet1:
  exciter: {type: ieeet1, tr: 0.02, ka: 60, ta: 0.05, vrmax: 4, vrmin: -3, ke: 1, te: 0.5,
    kf: 0.08, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4, tf: 0.9}
  modes: [-50, -36.347, -33.571, "-11.887+12.024j", -4.8904, "-0.56791+8.5007j",
    "-0.36467+0.53912j"]
ieeex1:
  exciter: {type: ieeex1, tr: 0.02, ka: 60, ta: 0.05, tb: 0.6, tc: 0.3, vrmax: 4, vrmin: -3,
    ke: 1, te: 0.5, kf: 0.08, tf1: 0.9, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4}
  modes: [-50, -36.417, -33.563, "-10.972+4.8974j", -4.96, -3.3749, "-0.58416+8.4964j",
    "-0.34394+0.53832j"]
exdc2:
  exciter: {type: exdc2, tr: 0.02, ka: 60, ta: 0.05, tb: 0.6, tc: 0.3, vrmax: 4, vrmin: -3, ke: 1,
    te: 0.5, kf: 0.08, tf1: 0.9, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4}
  modes: [-50, -36.417, -33.563, "-10.972+4.8976j", -4.9602, -3.3749, "-0.58391+8.499j",
    "-0.34378+0.53816j"]
esdc1a:
  exciter: {type: esdc1a, tr: 0, ka: 60, ta: 0.05, tb: 0.6, tc: 0.3, vrmax: 4, vrmin: -3, ke: 1,
    te: 0.5, kf: 0.08, tf1: 0.9, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4}
  modes: [-36.481, -33.556, "-10.956+5.0587j", -4.9382, -3.3747, "-0.58056+8.4992j",
    "-0.3456+0.53483j"]
esdc2a:
  exciter: {type: esdc2a, tr: 0, ka: 60, ta: 0.05, tb: 0.6, tc: 0.3, vrmax: 4, vrmin: -3, ke: 1,
    te: 0.5, kf: 0.08, tf1: 0.9, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4}
  modes: [-36.481, -33.556, "-10.956+5.0587j", -4.9382, -3.3747, "-0.58056+8.4992j",
    "-0.3456+0.53483j"]
exac1:
  exciter: {type: exac1, tr: 0, tb: 0.6, tc: 0.3, ka: 300, ta: 0.03, vrmax: 7, vrmin: -5, te: 0.8,
    kf: 0.03, tf: 0.9, kc: 0.2, kd: 0.4, ke: 1, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4}
  modes: [-36.405, -33.579, "-16.956+9.3746j", -5.0566, -3.4817, "-0.57453+8.5221j",
    "-0.46525+0.71235j"]
esac1a:
  exciter: {type: esac1a, tr: 0.02, tb: 0.6, tc: 0.3, ka: 300, ta: 0.03, vrmax: 7, vrmin: -5,
    te: 0.8, kf: 0, tf: 0.9, kc: 0.2, kd: 0.4, ke: 1, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4,
    vamax: 7, vamin: -5}
  modes: [-50, "-35.303+2.4961j", -33.296, -4.4746, -2.8905, "-0.61436+8.4277j",
    "-0.45331+3.1249j"]
exac2:
  exciter: {type: exac2, tr: 0, tb: 0.6, tc: 0.3, ka: 300, ta: 0.03, vrmax: 30, vrmin: -20,
    te: 0.8, kf: 0.03, tf: 0.9, kc: 0.2, kd: 0.4, ke: 1, e1: 1.5, se1: 0.05, e2: 3, se2: 0.4,
    vamax: 8, vamin: -8, kb: 5, kh: 0.5, kl: 0.5, vlr: 20}
  modes: [-36.373, -33.58, "-19.81+39.897j", -4.9311, -3.2528, "-0.57832+8.5434j",
    "-0.47602+0.7181j"]
exst1:
  exciter: {type: exst1, tr: 0.02, vimax: 0.2, vimin: -0.2, tc: 1, tb: 8, ka: 150, ta: 0.03,
    vrmax: 30, vrmin: -30, kc: 0.1, kf: 0.01, tf: 0.7}
  modes: [-50, -45.061, "-33.352+0.80922j", -4.9405, -1.3121, "-0.53749+8.5216j",
    "-0.45335+0.69729j"]
esst1a:
  exciter: {type: esst1a, tr: 0.02, vimax: 0.2, vimin: -0.2, tc: 1, tb: 8, ka: 150, ta: 0.03,
    vrmax: 5, vrmin: -4, kc: 0.1, kf: 0.01, tf: 0.7, tc1: 0.1, tb1: 0.2, vamax: 4.5, vamin: -4,
    klr: 2, ilr: 2.6}
  modes: [-50, -40.231, "-33.361+0.68073j", "-5.1451+0.59462j", -1.295, "-0.55572+8.5054j",
    "-0.44186+0.72793j"]
esst3a:
  exciter: {type: esst3a, tr: 0.02, vimax: 0.2, vimin: -0.2, km: 8, tc: 1, tb: 5, ka: 100,
    ta: 0.02, vrmax: 6, vrmin: -6, kg: 1, vgmax: 4, tm: 0.4, vmmax: 1, vmmin: 0, kp: 5, ki: 1,
    xl: 0.1, thetap: 15, kc: 0.15, vbmax: 7, inputs: {vd: 0.718571, vq: 0.737940, id: 0.679238,
    iq: 0.422689}}
  modes: [-113.53, -53.362, -50, "-33.048+0.81079j", -5.0284, "-0.59373+0.70764j",
    "-0.51641+8.5229j"]
esst4b:
  exciter: {type: esst4b, tr: 0.02, kpr: 5, kir: 4, vrmax: 9, vrmin: -9, ta: 0.03, kpm: 1,
    kim: 0.5, vmmax: 9, vmmin: -9, kg: 0.1, kp: 5, ki: 1, xl: 0.1, thetap: 15, kc: 0.15,
    vbmax: 7, inputs: {vd: 0.718571, vq: 0.737940, id: 0.679238, iq: 0.422689}}
  modes: [-50, -40.155, -33.292, -29.121, -4.9898, "-0.52699+8.5185j", -0.41448,
    "-0.34162+0.78215j"]
ieeeg1:
  governor: {type: ieeeg1, k: 2000, t1: 0.2, t2: 0.1, t3: 0.15, uo: 0.1, uc: -0.2, pmax: 0.85,
    pmin: 0.3, t4: 0.3, k1: 0.3, t5: 5, k3: 0.3, t6: 0.5, k5: 0.2, t7: 0.8, k7: 0.2}
  modes: [-36.504, -33.553, -6.4258, "-5.2342+0.47483j", -2.9828, -1.9889, -1.2615,
    "-0.54622+8.5488j", -0.20646, -0.15007]
ieesgo:
  governor: {type: ieesgo, t1: 0.2, t2: 0.4, t3: 0.15, t4: 0.3, t5: 5, t6: 0.4, k1: 2000, k2: 0.7,
    k3: 0.4, pmax: 0.85, pmin: 0.6}
  modes: [-36.504, -33.553, -7.4183, -5.3017, "-3.5977+0.46533j", -2.5, "-0.52756+8.6654j",
    -0.20565, -0.15059]
gast:
  governor: {type: gast, r: 0.0005, t1: 0.4, t2: 0.1, t3: 3, at: 0.82, kt: 2, vmax: 1, vmin: 0.7,
    dturb: 50}
  modes: [-36.504, -33.552, -10.428, -4.8999, -2.239, "-0.48438+8.761j", -0.33333, -0.1543]
hygov:
  governor: {type: hygov, rperm: 0.0005, rtemp: 0.0025, tr: 4, tf: 0.05, tg: 0.5, velm: 0.2,
    gmax: 1, gmin: 0, tw: 1, at: 1.2, dturb: 50, qnl: 0.08}
  modes: [-36.504, -33.553, -23.869, -4.6869, -3.075, -1.8307, "-0.59551+8.4175j", -0.15651,
    -0.041491]
ieeest:
  stabiliser: {type: ieeest, ics: 1, a1: 0.06, a2: 0.001, a3: 0.1, a4: 0.002, a5: 0.05, a6: 0.001,
    t1: 0.3, t2: 0.04, t3: 0.2, t4: 0.05, t5: 5, t6: 4, ks: 600, lsmax: 0.05, lsmin: -0.05}
  modes: ["-41.886+4.9854j", -33.735, "-32.425+14.415j", "-21.641+13.527j", "-9.1429+4.4328j",
    -5.0467, "-0.61763+9.3072j", "-0.58624+0.69073j", -0.25368]
st2cut:
  stabiliser: {type: st2cut, ics1: 1, ics2: 3, k1: 800, k2: -0.1, t1: 0.03, t2: 0.2, t3: 5, t4: 4,
    t5: 0.2, t6: 0.04, t7: 0.25, t8: 0.05, t9: 0.1, t10: 0.15, lsmax: 0.05, lsmin: -0.05}
  modes: [-40.64, -33.736, "-33.152+10.627j", "-12.377+6.1825j", -6.8836, -5.0582, -5,
    "-1.4214+9.4156j", "-0.58025+0.68578j", -0.25485]
