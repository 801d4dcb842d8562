"""What it costs to make controllers components of their own."""

from functools import partial

from . import casefile
from .program import PAPER, Gridwave, only_until
from .report import SECONDS, Findings, figure, ratios, table
from .setting import Setting, in_turns

MACHINES = PAPER.with_name("machines.yaml")


def with_blocks(gridwave: Gridwave) -> casefile.Case:
    """The ten machines, each with its exciter and its governor as blocks."""
    case = gridwave.resolved(MACHINES)
    components = case["components"]
    for name, keys in list(components.items()):
        if keys["type"] != "synchronous_machine":
            continue
        components[f"avr_{name}"] = keys.pop("exciter") | {
            "type": "sexs",
            "inputs": {"v": f"{name}.v"},
            "sets": {f"{name}.field_voltage": "efd"},
        }
        components[f"gov_{name}"] = keys.pop("governor") | {
            "type": "tgov1",
            "inputs": {"speed_deviation": f"{name}.speed_deviation"},
            "sets": {f"{name}.p_ref": "p_mechanical"},
        }
    return case


def blocks_and_fused(setting: Setting) -> Findings:
    gridwave = setting.gridwave
    apart = casefile.write(with_blocks(gridwave), gridwave.scratch / "blocks.yaml")
    overrides = [*only_until(5, "[]"), "record={signals: []}"]
    contenders = {
        "Built into the machines": partial(gridwave.round, MACHINES, *overrides),
        "As 20 blocks with 40 wires": partial(gridwave.round, apart, *overrides),
    }
    results = in_turns(setting.rounds, contenders)
    steps = {name: [each.step for each in rounds] for name, rounds in results.items()}
    fused, _ = steps.values()
    rows = [
        [name, figure(times, SECONDS), "" if times is fused else figure(ratios(times, fused))]
        for name, times in steps.items()
    ]
    return Findings(table(["Exciters and governors of `machines.yaml`", "Step", "Ratio"], rows), [])
