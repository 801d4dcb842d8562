"""Runs a netlist in ngspice."""

import cmath
import math
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .circuit import GROUND, PHASES, Netlist, Sag
from .process import Failure, Finished, execute
from .program import Array, Timing


def node_name(node: int, phase: str) -> str:
    return "0" if node == GROUND else f"n{node}{phase}"


def phase_lines(netlist: Netlist, phase: str, sag: Sag | None) -> Iterator[str]:
    turn = PHASES[phase]
    for index, (here, there, r, x) in enumerate(netlist.branches):
        label, first, last = f"{index}{phase}", node_name(here, phase), node_name(there, phase)
        current = (netlist.voltages[here] - netlist.voltages[there]) * turn / complex(r, x)
        if r:
            middle = f"m{label}" if x else last
            yield f"R{label} {first} {middle} {r!r}"
            first = middle
        if x > 0:
            yield f"L{label} {first} {last} {x / netlist.omega!r} ic={current.real!r}"
        elif x < 0:
            voltage = (1j * x * current).real
            yield f"C{label} {first} {last} {-1 / (x * netlist.omega)!r} ic={voltage!r}"
    for name, source in netlist.sources.items():
        node = node_name(source.node, phase)
        peak, angle = cmath.polar(source.phasor * turn)
        if sag and name == sag.source:
            share = f"(1 - min(max((time - {sag.begin!r}) / {sag.length!r}, 0), 1))"
            wave = f"{peak!r} * cos({netlist.omega!r} * time + ({angle!r}))"
            yield f"B{node} {node} 0 V = {share} * {wave}"
        else:
            degrees = math.degrees(angle) + 90
            yield f"V{node} {node} 0 SIN(0 {peak!r} {netlist.frequency!r} 0 0 {degrees!r})"


class Ngspice:
    name = "ngspice"

    def __init__(self, scratch: Path, memory_cap: int | None = None) -> None:
        self.scratch = scratch
        self.memory_cap = memory_cap

    def version(self) -> str:
        if not shutil.which("ngspice"):
            raise Failure("not installed")
        banner = execute(["ngspice", "--version"]).output
        number = re.search(r"ngspice-(\S+)", banner)
        solver = "KLU" if "KLU" in banner else "Sparse 1.3"
        return f"{number[1] if number else 'of unknown version'} with {solver}"

    def waveforms(self, netlist: Netlist, sag: Sag, timeout: float) -> Array:
        self._simulate(netlist, sag.steps, sag, timeout)
        table = np.loadtxt(self.scratch / "ngspice.txt", ndmin=2)
        times = netlist.step * np.arange(1, sag.steps + 1)
        if table[-1, 0] < times[-1] - netlist.step / 2:
            raise Failure(f"it gave up at {table[-1, 0]:g} s")
        # It begins with a few short steps, so its samples fall between ours.
        return np.column_stack([np.interp(times, table[:, 0], each) for each in table.T[1:]])

    def timing(self, netlist: Netlist, steps: int, timeout: float) -> Timing:
        done = self._simulate(netlist, steps, None, timeout)

        def statistic(name: str) -> float:
            found = re.search(rf"^{name}[^=\n]*= *(\S+)", done.output, re.MULTILINE)
            if not found:
                raise Failure(f"it printed no '{name}'")
            return float(found[1])

        stepping = statistic("Transient analysis time") - statistic("Matrix reorder time")
        step = stepping / statistic("Accepted timepoints")
        return Timing(done.seconds - stepping, step, done.peak_bytes)

    def _simulate(self, netlist: Netlist, steps: int, sag: Sag | None, timeout: float) -> Finished:
        nodes = [netlist.buses[bus] for bus in sag.buses] if sag else [1]
        probes = " ".join(f"v({node_name(node, phase)})" for node in nodes for phase in PHASES)
        lines = [
            "The common circuit",
            *(line for phase in PHASES for line in phase_lines(netlist, phase, sag)),
            # So loose a bound on the truncation error keeps the step at its maximum.
            ".options method=trap trtol=1e9" + (" klu" if "KLU" in self.version() else ""),
            f".save {probes}",
            f".tran {netlist.step!r} {steps * netlist.step!r} 0 {netlist.step!r} uic",
            ".control",
            "set wr_singlescale",
            "run",
            f"wrdata ngspice.txt {probes}" if sag else "rusage all",
            "quit",
            ".endc",
            ".end",
        ]
        (self.scratch / "ngspice.txt").unlink(missing_ok=True)
        (self.scratch / "ngspice.cir").write_text("\n".join(lines) + "\n", encoding="utf-8")
        command = ["ngspice", "--batch", "--no-spiceinit", "ngspice.cir"]
        return execute(command, folder=self.scratch, timeout=timeout, memory_cap=self.memory_cap)
