"""The cost of a step: beside a bare klu_solve, in a fault, while recording, and with switching."""

from functools import partial
from statistics import median

from .program import PAPER, ROOT, only_until
from .report import SECONDS, Findings, Target, figure, ratios, table
from .setting import Setting, in_turns

WHOLE_STEP = Target("Time of a whole step of `paper.yaml` ÷ one `klu_solve` alone", at_most=1)
FAULTED_STEP = Target("Step time in a single-phase fault ÷ balanced", at_most=2.5)
RECORDING = Target("Step time recording 20 signals at every step ÷ recording none", at_most=1.5)
METERS = Target("Step time metering `v1` and `frequency` at ten buses ÷ no meters", at_most=1.15)
WATCH = Target("Step time with the checks for findings ÷ without", at_most=1.02)
REAL_TIME = Target("Speed of the slowest switched 20 kHz case ÷ real time", at_least=10)


def whole_step(setting: Setting) -> Findings:
    cases = [PAPER.with_name("all-inverter.yaml"), PAPER]
    measure = partial(setting.gridwave.round, write=True)
    results = in_turns(setting.rounds, {case: partial(measure, case) for case in cases})
    shares = {case: [each.step / each.klu_solve for each in results[case]] for case in cases}
    rows = [
        [
            f"`{case.relative_to(ROOT)}`",
            figure((each.step for each in rounds), SECONDS),
            f"{rounds[0].matrix}×{rounds[0].matrix}",
            figure((each.klu_solve for each in rounds), SECONDS),
            figure(shares[case]),
        ]
        for case, rounds in results.items()
    ]
    header = ["Case", "Whole step", "Phase matrix", "Bare `klu_solve`", "Ratio"]
    return Findings(table(header, rows), [WHOLE_STEP.judge(shares[PAPER])])


def fault_and_recording(setting: Setting) -> Findings:
    def step(signals: str, events: str = "[]", cores: int | None = None) -> float:
        overrides = [*only_until(5, events), f"record={{signals: [{signals}]}}"]
        return setting.gridwave.round(PAPER, *overrides, write=bool(signals), cores=cores).step

    fault = "[{at: 0, fault: {bus: b26, phases: a, r: 0.01}}]"
    twenty = ", ".join(
        f"ui_{unit}.{signal}"
        for unit in ("pq", "pv", "qf", "vf")
        for signal in ("p", "q", "v", "f", "ia")
    )
    contenders = {
        "Balanced, recording nothing": partial(step, ""),
        "Phase a of bus 26 faulted throughout": partial(step, "", fault),
        "Recording 20 signals at every step": partial(step, twenty),
        "The same, with the writing thread on the same core": partial(step, twenty, cores=1),
    }
    results = in_turns(setting.rounds, contenders)
    plain, faulted, recording, _ = results.values()
    rows = [
        [name, figure(steps, SECONDS), "" if steps is plain else figure(ratios(steps, plain))]
        for name, steps in results.items()
    ]
    return Findings(
        table(["5 s of `paper.yaml`", "Step", "Ratio"], rows),
        [FAULTED_STEP.judge(ratios(faulted, plain)), RECORDING.judge(ratios(recording, plain))],
    )


def meters_and_watch(setting: Setting) -> Findings:
    def step(quantities: str, *flags: str) -> float:
        names = (f"b{bus}.{each}" for bus in range(1, 11) for each in quantities.split())
        record = f"record={{every: 1 ms, signals: [{', '.join(names)}]}}"
        return setting.gridwave.round(PAPER, record, "expect=[]", *flags, write=True).step

    every_meter = "v1 v2 v0 angle va_rms vb_rms vc_rms frequency rocof thd"
    contenders = {
        "The instantaneous `v` and `f`": partial(step, "v f"),
        "`v1` and `frequency`": partial(step, "v1 frequency"),
        "All ten meters": partial(step, every_meter),
        "`v` and `f`, without the checks for findings": partial(step, "v f", "--unwatched"),
    }
    results = in_turns(setting.rounds, contenders)
    plain, metered, _, unwatched = results.values()
    rows = [
        [name, figure(steps, SECONDS), "" if steps is plain else figure(ratios(steps, plain))]
        for name, steps in results.items()
    ]
    return Findings(
        table(["`paper.yaml`, recording ten buses each millisecond", "Step", "Ratio"], rows),
        [METERS.judge(ratios(metered, plain)), WATCH.judge(ratios(plain, unwatched))],
    )


def switched(setting: Setting) -> Findings:
    gridwave = setting.gridwave
    steps = {}
    for path in sorted((ROOT / "cases/hardware-in-the-loop").glob("*.yaml")):
        case = gridwave.resolved(path)
        bridges = [keys.get("bridge", {}).get("type") for keys in case["components"].values()]
        if "switched" in bridges and path.stem != "network":
            steps[path] = case["simulation"]["step"]
    if not steps:
        return Findings("", [REAL_TIME.unmeasured("there is no switched case")])
    measure = partial(gridwave.round, write=True)
    results = in_turns(setting.long_rounds, {path: partial(measure, path) for path in steps})
    speeds = {path: [steps[path] / each.step for each in results[path]] for path in steps}
    rows = [
        [
            f"`{path.relative_to(ROOT)}`",
            figure([steps[path]], SECONDS),
            figure((each.step for each in results[path]), SECONDS),
            figure(speeds[path]),
        ]
        for path in steps
    ]
    header = ["Case", "Time step", "Cost of a step", "Times real time"]
    return Findings(table(header, rows), [REAL_TIME.judge(min(speeds.values(), key=median))])
