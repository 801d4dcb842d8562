"""gridwave beside DPsim and ngspice."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from . import casefile, systems
from .agreement import our_waveforms, require_agreement
from .circuit import Netlist, Sag, sag_for
from .dpsim import Dpsim
from .ngspice import Ngspice
from .process import Failure
from .program import Array, Timing, only_until
from .report import BYTES, SECONDS, Findings, Target, figure, ratios, table
from .setting import Setting, progress

AGAINST_DPSIM = Target(
    "Speed ÷ DPsim's, on the 39-bus common circuit (no device models)", at_least=100
)

MEMORY_CAP = 4 * 10**9
STRETCH = 0.2
"""The seconds of stepping that a peer's timed run aims at."""
LEAST_STEPS = 10


@dataclass
class Entry:
    """One peer on one system. It leaves the rounds when its budget is spent."""

    peer: Dpsim | Ngspice
    netlist: Netlist
    budget: float
    spent: float = 0
    timings: list[Timing] = field(default_factory=list)
    difference: float = 0
    excuse: str = ""
    too_slow: bool = False
    steps: int = LEAST_STEPS

    def check(self, sag: Sag, ours: Array) -> None:
        def compare() -> None:
            theirs = self.peer.waveforms(self.netlist, sag, self.budget)
            self.difference = require_agreement(ours, theirs)

        self._attempt(compare)

    def take_turn(self) -> None:
        def measure() -> None:
            timing = self.peer.timing(self.netlist, self.steps, self.budget)
            if timing.step * self.steps < STRETCH / 4:  # too short to count, but it gives the pace
                self.steps = round(STRETCH / max(timing.step, 1e-6))
                timing = self.peer.timing(self.netlist, self.steps, self.budget)
            self.timings.append(timing)

        if self.spent < self.budget or not self.timings:
            self._attempt(measure)

    def _attempt(self, work: Callable[[], None]) -> None:
        if self.excuse:
            return
        begin = time.perf_counter()
        try:
            work()
        except TimeoutError:
            self.excuse, self.too_slow = f"too slow: unfinished after {self.budget:g} s", True
        except Failure as failure:
            self.excuse = str(failure)
        self.spent += time.perf_counter() - begin


def cost_cells(timings: list[Timing]) -> list[str]:
    return [
        figure((each.start for each in timings), SECONDS),
        figure((each.step for each in timings), SECONDS),
        figure([median(each.peak_bytes for each in timings)], BYTES),
    ]


class Contest:
    """All the contenders on one system, in turns."""

    def __init__(self, setting: Setting, system: systems.System, excuses: dict[str, str]) -> None:
        self.gridwave = setting.gridwave
        self.circuit = casefile.write(system.circuit, setting.scratch / "common.yaml")
        self.netlist = Netlist(system.circuit)
        self.entries = [
            Entry(peer, self.netlist, setting.budget, excuse=excuses.get(peer.name, ""))
            for peer in all_peers(setting)
        ]
        small = len(self.netlist.buses) < 1000
        self._check(400 if small else 50)

        steps = max(200, 2_000_000 // (len(self.netlist.buses) + 10))
        self.overrides = [*only_until(steps * self.netlist.step), "record={signals: []}"]
        cases = self.circuit, system.case
        peaks = [self._peak_bytes(case) for case in cases]
        self.common: list[Timing] = []
        self.full: list[Timing] = []
        self.solves: list[float] = []
        for _ in range(setting.rounds if small else setting.long_rounds):
            for case, peak, timings in zip(cases, peaks, (self.common, self.full), strict=True):
                times = self.gridwave.round(case, *self.overrides, cores=1)
                timings.append(Timing(times.read + times.start, times.step, peak))
            self.solves.append(times.klu_solve)
            for entry in self.entries:
                entry.take_turn()

    def _check(self, steps: int) -> None:
        if all(entry.excuse for entry in self.entries):
            return
        sag = sag_for(self.netlist, steps)
        ours = our_waveforms(self.gridwave, self.circuit, self.netlist, sag)
        for entry in self.entries:
            entry.check(sag, ours)

    def _peak_bytes(self, case: Path) -> int:
        """Of `gridwave run`, because `gridwave-bench` also holds the baseline and a snapshot."""
        overrides = [*self.overrides, f"simulation.stop={LEAST_STEPS * self.netlist.step:.9g}"]
        return self.gridwave.run(case, *overrides, cores=1).peak_bytes

    def to_ours(self, steps: list[float]) -> list[float]:
        return ratios(steps, (each.step for each in self.common))

    def rows(self) -> list[list[str]]:
        def cells(timings: list[Timing]) -> list[str]:
            return [*cost_cells(timings), figure(self.to_ours([each.step for each in timings]))]

        solves = [figure(self.solves, SECONDS), "", figure(self.to_ours(self.solves))]
        rows = [
            ["gridwave", *cost_cells(self.common), "1"],
            ["gridwave, all devices", *cells(self.full)],
            ["bare `klu_solve`", "", *solves],
        ]
        for entry in self.entries:
            if entry.excuse:
                rows.append([entry.peer.name, entry.excuse])
            else:
                rows.append([entry.peer.name, *cells(entry.timings), f"{entry.difference:.0e} pu"])
        return rows


def all_peers(setting: Setting) -> list[Dpsim | Ngspice]:
    return [Dpsim(setting.scratch, MEMORY_CAP), Ngspice(setting.scratch, MEMORY_CAP)]


def beside_peers(setting: Setting) -> Findings:
    excuses, versions = {}, []
    for peer in all_peers(setting):
        try:
            versions.append(f"{peer.name} is version {peer.version()}.")
        except Failure as failure:
            excuses[peer.name] = str(failure)
    rows, verdicts = [], []
    for system in systems.by_size(setting):
        if isinstance(system, systems.Absent):
            rows.append([system.name, f"skipped: `{system.file}` is not under `--grids`"])
            continue
        progress(f"  {system.name}")
        contest = Contest(setting, system, excuses)
        rows += [["" if k else system.name, *row] for k, row in enumerate(contest.rows())]
        for entry in contest.entries:
            if entry.too_slow:
                excuses[entry.peer.name] = "not tried: too slow on a smaller system"
        if system.name == systems.MIXED:
            dpsim = contest.entries[0]
            speeds = contest.to_ours([each.step for each in dpsim.timings])
            verdicts.append(
                AGAINST_DPSIM.unmeasured(dpsim.excuse)
                if dpsim.excuse
                else AGAINST_DPSIM.judge(speeds)
            )
    header = [
        "System",
        "Simulator",
        "Start-up",
        "Step",
        "Peak memory",
        "Step ÷ gridwave's",
        "Difference",
    ]
    note = "All run the common circuit, except in the rows that say “all devices”."
    return Findings(" ".join([note, *versions]) + "\n\n" + table(header, rows), verdicts)
