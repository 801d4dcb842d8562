"""The process that holds DPsim: `dpsim_worker.py JOB.json ANSWER.json`."""

import json
import sys
import time
from pathlib import Path
from typing import Any

import dpsimpy
import numpy as np

# DPsim takes its phasors line to line and RMS.
THREE_PHASE = dpsimpy.PEAK1PH_TO_RMS3PH * np.exp(-2j * np.pi / 3 * np.arange(3)).reshape(3, 1)
ph3, off = dpsimpy.emt.ph3, dpsimpy.LogLevel.off


def branch(name: str, r: float, x: float, omega: float) -> Any:
    """A pair of elements is one state-space branch. With no inner node, it is DPsim's fastest."""
    kind: Any = ph3.GenericTwoTerminalVTypeSSN
    if not x:
        kind, values = ph3.Resistor, [r]
    elif not r:
        kind, values = (ph3.Inductor, [x / omega]) if x > 0 else (ph3.Capacitor, [-1 / (x * omega)])
    elif x > 0:
        values = [-r * omega / x, omega / x, 1, 0]  # A, B, C and D for the inductor's current
    else:
        values = [x * omega / r, -x * omega / r, -1 / r, 1 / r]  # and for the capacitor's voltage
    component = kind(name, off)
    component.set_parameters(*(value * np.eye(3) for value in values))
    return component


class Model:
    def __init__(self, job: Any) -> None:
        self.phasors = [complex(*pair) * THREE_PHASE for pair in job["voltages"]]
        self.nodes = [dpsimpy.emt.SimNode.gnd]
        for index, phasors in enumerate(self.phasors[1:], 1):
            self.nodes.append(dpsimpy.emt.SimNode(f"n{index}", dpsimpy.PhaseType.ABC))
            self.nodes[-1].set_initial_voltage(phasors)
        components = []
        for index, (here, there, r, x) in enumerate(job["branches"]):
            components.append(branch(f"Z{index}", r, x, 2 * np.pi * job["frequency"]))
            components[-1].connect([self.nodes[there], self.nodes[here]])
        self.sources = {node: ph3.VoltageSource(f"V{node}", off) for node in job["sources"]}
        for node, source in self.sources.items():
            source.set_parameters(self.phasors[node], job["frequency"])
            source.connect([self.nodes[0], self.nodes[node]])
        components += self.sources.values()

        run = self.run = dpsimpy.Simulation("benchmark", off)
        run.set_system(dpsimpy.SystemTopology(job["frequency"], self.nodes[1:], components))
        run.set_domain(dpsimpy.Domain.EMT)
        run.set_direct_solver_implementation(dpsimpy.DirectLinearSolverImpl.KLU)
        run.do_system_matrix_recomputation(False)
        run.do_split_subnets(False)
        run.set_time_step(job["step"])
        run.start()


def waveforms(job: Any) -> list[float]:
    model, sag = Model(job), job["sag"]
    model.run.set_final_time((job["steps"] + 1) * job["step"])
    reference = model.sources[sag["node"]].attr("V_ref")
    samples = []
    for share in sag["shares"]:
        reference.set(share * model.phasors[sag["node"]])
        model.run.next()
        for node in sag["probes"]:
            samples += model.nodes[node].attr("v").get().ravel().tolist()
    return samples


def timing(job: Any) -> dict[str, float]:
    begin = time.perf_counter()
    model = Model(job)
    started = time.perf_counter()
    # `run` loops in C++. It skips the initialisation that `start` has done, but moves the clock
    # on by one step, so its first step is at 2h.
    model.run.set_final_time((job["steps"] + 1.5) * job["step"])
    model.run.run()
    return {"start": started - begin, "step": (time.perf_counter() - started) / job["steps"]}


if __name__ == "__main__":
    question = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    answer = waveforms(question) if question["sag"] else timing(question)
    Path(sys.argv[2]).write_text(json.dumps(answer), encoding="utf-8")
