"""Runs a netlist in DPsim, in a process of its own that has a budget and a peak memory."""

import importlib.metadata
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .circuit import PHASES, Netlist, Sag
from .process import Failure, execute
from .program import Array, Timing


class Dpsim:
    name = "DPsim"

    def __init__(self, scratch: Path, memory_cap: int | None = None) -> None:
        self.scratch = scratch
        self.memory_cap = memory_cap

    def version(self) -> str:
        try:
            return importlib.metadata.version("dpsim") + " with KLU"
        except importlib.metadata.PackageNotFoundError:
            raise Failure("not installed") from None

    def waveforms(self, netlist: Netlist, sag: Sag, timeout: float) -> Array:
        disturbance = {
            "node": netlist.sources[sag.source].node,
            "shares": [sag.share_left(k * netlist.step) for k in range(1, sag.steps + 1)],
            "probes": [netlist.buses[bus] for bus in sag.buses],
        }
        answer, _ = self._simulate(netlist, sag.steps, disturbance, timeout)
        return np.array(answer).reshape(-1, len(PHASES) * len(sag.buses))

    def timing(self, netlist: Netlist, steps: int, timeout: float) -> Timing:
        answer, peak_bytes = self._simulate(netlist, steps, None, timeout)
        return Timing(answer["start"], answer["step"], peak_bytes)

    def _simulate(self, netlist: Netlist, steps: int, sag: Any, timeout: float) -> tuple[Any, int]:
        job = {
            "frequency": netlist.frequency,
            "step": netlist.step,
            "steps": steps,
            "voltages": [(each.real, each.imag) for each in netlist.voltages],
            "branches": netlist.branches,
            "sources": [source.node for source in netlist.sources.values()],
            "sag": sag,
        }
        question, answer = self.scratch / "dpsim-job.json", self.scratch / "dpsim-answer.json"
        question.write_text(json.dumps(job), encoding="utf-8")
        worker = Path(__file__).with_name("dpsim_worker.py")
        done = execute(
            [sys.executable, "-P", worker, question, answer],
            folder=self.scratch,
            timeout=timeout,
            memory_cap=self.memory_cap,
        )
        return json.loads(answer.read_text(encoding="utf-8")), done.peak_bytes
