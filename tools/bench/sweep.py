"""A fault sweep: on two cores and on one, beside separate runs, and with more scenarios."""

import json
from collections.abc import Callable
from functools import partial
from itertools import product

from .process import Finished
from .program import PAPER, only_until
from .report import BYTES, Findings, Target, figure, ratios, table
from .setting import Setting, in_turns, require_two_cores

SECOND_CORE = Target("Speed of a sweep on two cores ÷ on one", at_least=1.8)
TO_PROCESSES = Target("Speed of a fault sweep on one core ÷ separate processes", at_least=3)
TO_RUNS = Target("Speed of that sweep ÷ separate runs without process start-up", at_least=3)
MORE_SCENARIOS = Target("Growth of memory for ten times the scenarios", at_most=1.05)

BUSES = [f"b{number}" for number in range(1, 33)]
PHASES = ["abc", "a"]
RESISTANCE = 0.01
# A sweep of fewer scenarios is over so soon that its last batch decides the figure.
SWEPT_RESISTANCES = 4
MEASURES = {"nadir": {"min": "sg*.f"}, "current": {"max": "ui_*.i"}}
SIGNALS = [signal for measure in MEASURES.values() for signal in measure.values()]


def fault(bus: str, phases: str, r: float | str) -> list[object]:
    return [{"at": 0, "fault": {"bus": bus, "phases": phases, "r": r, "duration": "3 cycles"}}]


def sweep(setting: Setting, cores: int, stop: float = 1, resistances: int = 1) -> Finished:
    study = {
        "format": 1,
        "case": str(PAPER),
        "simulation": {"stop": stop},
        "events": fault("$bus", "$phases", "$r"),
        "expect": [],
        "vary": {
            "bus": BUSES,
            "phases": PHASES,
            "r": [RESISTANCE * (k + 1) for k in range(resistances)],
        },
        "measures": MEASURES,
    }
    path = setting.scratch / "faults.study.yaml"
    path.write_text(json.dumps(study, ensure_ascii=False), encoding="utf-8")
    options = ["--restart", f"--jobs={cores}", f"--output={setting.scratch / 'faults'}"]
    return setting.gridwave.command("sweep", path, *options, cores=cores)


def fault_sweep(setting: Setting) -> Findings:
    require_two_cores()
    gridwave = setting.gridwave
    scenarios = [
        [
            *only_until(1, json.dumps(fault(*each, RESISTANCE))),
            f"record.signals={json.dumps(SIGNALS)}",
        ]
        for each in product(BUSES, PHASES)
    ]

    def as_sweep(cores: int) -> float:
        return sweep(setting, cores, resistances=SWEPT_RESISTANCES).seconds / SWEPT_RESISTANCES

    def as_processes() -> float:
        return sum(gridwave.run(PAPER, *each, cores=1).seconds for each in scenarios)

    def in_process() -> float:
        rounds = [gridwave.round(PAPER, *each, cores=1) for each in scenarios]
        return sum(each.start + each.steps * each.step for each in rounds)

    contenders: dict[str, Callable[[], float]] = {
        "`gridwave sweep` on two cores": partial(as_sweep, 2),
        "`gridwave sweep` on one core": partial(as_sweep, 1),
        "Separate `gridwave run` processes on one core": as_processes,
        "Separate runs on one core, without process start-up": in_process,
    }
    seconds = in_turns(setting.long_rounds, contenders)
    two, one, processes, runs = seconds.values()
    rows = [[name, figure(len(scenarios) / t for t in times)] for name, times in seconds.items()]
    return Findings(
        table(["Faults of 1 s each", "Scenarios a second"], rows),
        [
            SECOND_CORE.judge(ratios(one, two)),
            TO_PROCESSES.judge(ratios(processes, one)),
            TO_RUNS.judge(ratios(runs, one)),
        ],
    )


def more_scenarios(setting: Setting) -> Findings:
    def peak_bytes(resistances: int) -> int:
        return sweep(setting, 1, 0.1, resistances).peak_bytes

    peaks = in_turns(setting.long_rounds, {count: partial(peak_bytes, count) for count in (1, 10)})
    rows = [[str(count * len(BUSES) * len(PHASES)), figure(peaks[count], BYTES)] for count in peaks]
    return Findings(
        table(["Faults of 0.1 s each", "Peak memory"], rows),
        [MORE_SCENARIOS.judge(ratios(peaks[10], peaks[1]))],
    )
