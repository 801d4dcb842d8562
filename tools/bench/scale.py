"""How time and memory grow with the buses and the simulated time, and what a second core gives."""

import hashlib
from functools import partial
from itertools import pairwise
from statistics import median

import numpy as np

from .process import Failure
from .program import PAPER, Gridwave, Run, only_until, read_signals
from .report import BYTES, SECONDS, Findings, Target, Verdict, figure, ratios, table
from .setting import Setting, in_turns, require_two_cores

TIME_GROWTH = Target("Growth of run time for ten times the buses, at the worst size", at_most=12)
MEMORY_GROWTH = Target("Growth of memory for ten times the buses, at the worst size", at_most=12)
START = Target("Start-up time for 10,140 buses ÷ time to simulate 1 s", at_most=1)
SECOND_CORE = Target("Speed of a 10,140-bus run on two cores ÷ on one", at_least=1.5)
LONGER_RUN = Target("Growth of memory for ten times the simulated time", at_most=1.05)

FLAT = 1e-8


def require_flat(gridwave: Gridwave) -> None:
    """Checks the latest run, which had no event."""
    drift = np.max([np.ptp(each) for each in read_signals(gridwave.result).values()])
    if not drift < FLAT:
        raise Failure(f"the mesh drifts by {drift:.2g} pu")


def cost_cells(runs: list[Run]) -> list[str]:
    return [
        figure((run.start for run in runs), SECONDS),
        figure((run.step for run in runs), SECONDS),
        figure((run.seconds for run in runs), SECONDS),
        figure([median(run.peak_bytes for run in runs)], BYTES),
    ]


COST_HEADER = ["Start-up", "Step", "Whole run", "Peak memory"]


def more_buses(setting: Setting) -> Findings:
    def measure(tiles: int) -> Run:
        run = setting.gridwave.run(setting.mesh(tiles), *only_until(0.1), cores=1)
        require_flat(setting.gridwave)
        return run

    sizes = (1, 10, 100, 1000)
    runs = in_turns(setting.long_rounds, {tiles: partial(measure, tiles) for tiles in sizes})
    seconds = {tiles: [run.seconds for run in runs[tiles]] for tiles in sizes}
    peaks = {tiles: [run.peak_bytes for run in runs[tiles]] for tiles in sizes}
    time = {large: ratios(seconds[large], seconds[small]) for small, large in pairwise(sizes)}
    memory = {large: ratios(peaks[large], peaks[small]) for small, large in pairwise(sizes)}
    rows = [
        [f"{39 * tiles:,}", *cost_cells(runs[tiles])]
        + ([figure(time[tiles]), figure([median(memory[tiles])])] if tiles in time else [])
        for tiles in sizes
    ]
    header = ["Buses, for 0.1 s on one core", *COST_HEADER, "Growth of time", "Growth of memory"]
    return Findings(
        table(header, rows),
        [
            TIME_GROWTH.judge(max(time.values(), key=median)),
            MEMORY_GROWTH.judge(max(memory.values(), key=median)),
        ],
    )


def second_core(setting: Setting) -> Findings:
    require_two_cores()
    digests = set()

    def measure(cores: int) -> Run:
        story = only_until(1, "[{at: 0.5, close: t0_l1}]")
        run = setting.gridwave.run(setting.mesh(260), *story, cores=cores)
        samples = np.array(list(read_signals(setting.gridwave.result).values()))
        digests.add(hashlib.sha256(samples.tobytes()).digest())
        return run

    runs = in_turns(setting.long_rounds, {cores: partial(measure, cores) for cores in (1, 2)})
    speeds = ratios((run.seconds for run in runs[1]), (run.seconds for run in runs[2]))
    starts = [[run.start / (run.seconds - run.start) for run in each] for each in runs.values()]
    rows = [[str(cores), *cost_cells(each)] for cores, each in runs.items()]
    text = table(["Cores, for 1 s of 10,140 buses", *COST_HEADER], rows)
    if len(digests) == 1:
        text += "\n\nThe results are the same, bit for bit."
        speed = SECOND_CORE.judge(speeds)
    else:
        speed = Verdict(SECOND_CORE, f"{figure(speeds)}, but the results differ", met=False)
    return Findings(text, [START.judge(max(starts, key=median)), speed])


def longer_run(setting: Setting) -> Findings:
    def measure(stop: int) -> int:
        return setting.gridwave.run(PAPER, f"simulation.stop={stop}").peak_bytes

    peaks = in_turns(setting.long_rounds, {stop: partial(measure, stop) for stop in (15, 150)})
    rows = [[f"{stop} s", figure(each, BYTES)] for stop, each in peaks.items()]
    return Findings(
        table(["Length of `paper.yaml`", "Peak memory"], rows),
        [LONGER_RUN.judge(ratios(peaks[150], peaks[15]))],
    )
