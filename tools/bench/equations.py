"""The cost of a controller that a user has written as equations."""

from functools import partial
from statistics import median
from typing import Any

from . import casefile
from .program import ROOT
from .report import SECONDS, Findings, Target, figure, ratios, table
from .setting import Setting, in_turns

UNIFIED = ROOT / "cases/controllers/unified.yaml"
OWN_EQUATIONS = Target("Step of the user-written unified inverter to the built-in one's", at_most=4)
COUNTS = (1, 8, 64)


def plant(count: int, *, built_in: bool) -> casefile.Case:
    """The shipped case without its events, and with this many inverters, each on its own feeder."""
    shipped = casefile.read(UNIFIED)
    parts = shipped["components"]
    keys = {key: value for key, value in parts["control"].items() if key not in ("inputs", "sets")}
    components: dict[str, Any] = {"grid": parts["grid"]}
    for k in range(count):
        bus, inverter = f"pcc{k}", f"inv{k}"
        components[f"tie{k}"] = parts["tie"] | {"to": bus}
        components[f"load{k}"] = parts["load"] | {"bus": bus}
        components[inverter] = parts["inv"] | {"bus": bus}
        if built_in:
            components[inverter] |= keys | {"type": "unified_inverter"}
        else:
            components[f"control{k}"] = keys | {
                "inputs": {"u": f"{inverter}.v", "i": f"{inverter}.i"},
                "sets": {f"{inverter}.ed": "v", f"{inverter}.frequency": "f"},
            }
    return {
        "format": 1,
        "simulation": {"stop": 20 / count**0.5},
        "models": shipped["models"],
        "components": components,
        "record": {"signals": []},
    }


def own_equations(setting: Setting) -> Findings:
    gridwave = setting.gridwave
    rows, shares = [], []
    for count in COUNTS:
        contenders = {}
        for built_in in (True, False):
            path = gridwave.scratch / f"unified-{built_in}.yaml"
            casefile.write(plant(count, built_in=built_in), path)
            contenders[built_in] = partial(gridwave.round, path)
        results = in_turns(setting.rounds, contenders)
        compiled, written = ([each.step for each in rounds] for rounds in results.values())
        shares.append(ratios(written, compiled))
        rows.append(
            [str(count), figure(compiled, SECONDS), figure(written, SECONDS), figure(shares[-1])]
        )
    header = [
        "Inverters",
        "Step with `unified_inverter`",
        "With equations on a `converter`",
        "Ratio",
    ]
    return Findings(table(header, rows), [OWN_EQUATIONS.judge(max(shares, key=median))])
