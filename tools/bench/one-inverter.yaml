# The smallest system of the benchmark.
format: 1
components:
  grid: {type: source, bus: infinite}
  tie: {type: line, from: infinite, to: pcc, r: 0.01, x: 0.1}
  load: {type: load, bus: pcc, p: 0.5, q: 0.25}
  inv: {type: unified_inverter, bus: pcc, mode: vf, v_ref: 1.075, p_ref: 0.5, q_ref: 0.25}
