"""What it costs to give loads shares of constant power."""

from functools import partial

from . import casefile
from .blocks import MACHINES
from .program import only_until
from .report import SECONDS, Findings, figure, ratios, table
from .setting import Setting, in_turns


def shares_and_impedances(setting: Setting) -> Findings:
    gridwave = setting.gridwave
    case = gridwave.resolved(MACHINES)
    loads = [keys for keys in case["components"].values() if keys["type"] == "load"]
    for keys in loads:
        keys["shares"] = {"power": 0.3, "current": 0.3}
    shared = casefile.write(case, gridwave.scratch / "shares.yaml")
    overrides = [*only_until(5, "[]"), "record={signals: []}"]
    contenders = {
        "Impedances": partial(gridwave.round, MACHINES, *overrides),
        f"All {len(loads)} with shares": partial(gridwave.round, shared, *overrides),
    }
    results = in_turns(setting.rounds, contenders)
    steps = {name: [each.step for each in rounds] for name, rounds in results.items()}
    plain, _ = steps.values()
    rows = [
        [name, figure(times, SECONDS), "" if times is plain else figure(ratios(times, plain))]
        for name, times in steps.items()
    ]
    return Findings(table(["Loads of `machines.yaml`", "Step", "Ratio"], rows), [])
