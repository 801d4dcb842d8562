"""What it costs to call a compiled controller."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from . import casefile
from .process import execute
from .program import ROOT
from .report import Findings, Target, figure, table
from .setting import Setting, in_turns

CALL = Target("What calling a library adds to a step, in units of 100 ns", at_most=1)
NANOSECONDS = ((1e-9, " ns"),)


def idle_library(folder: Path) -> Path:
    library = folder / "idle.so"
    source = Path(__file__).with_name("idle_controller.c")
    execute(
        [os.environ.get("CC", "cc"), "-O2", "-shared", "-fPIC", f"-I{ROOT}", source, "-o", library]
    )
    return library


def converter_case(library: Path | None, wired: bool) -> casefile.Case:
    """A converter on a grid. The library, if any, is `wired` to it or else has constant inputs."""
    components: dict[str, Any] = {
        "grid": {"type": "source", "bus": "infinite"},
        "line": {"type": "line", "from": "infinite", "to": "pcc", "r": 0.02, "x": 0.2},
        "load": {"type": "load", "bus": "pcc", "p": 0.4},
        "bridge": {"type": "converter", "bus": "pcc", "filter": {"r": 0.05, "x": 0.15, "b": 0}},
    }
    inputs: dict[str, Any] = {f"{port}_{k}": 0 for port in ("V", "I", "Order") for k in (1, 2, 3)}
    sets = {}
    for k, phase in enumerate("abc" if wired else "", 1):
        inputs[f"V_{k}"] = {"signal": f"bridge.v{phase}", "scale": 0.5}
        inputs[f"I_{k}"] = {"signal": f"bridge.i{phase}", "scale": 1.2}
        sets[f"bridge.e{phase}"] = {"signal": f"E_{k}", "scale": 1.9}
    if library:
        keys = {"library": str(library), "inputs": inputs, "sets": sets}
        components["ctl"] = {"type": "external_controller", **keys}
    return {
        "format": 1,
        "simulation": {"step": "50 us"},
        "components": components,
        "record": {"every": 1, "signals": ["pcc.v"]},
    }


def library_call(setting: Setting) -> Findings:
    scratch = setting.gridwave.scratch
    library = idle_library(scratch)

    def least_time(case: Path, steps: int) -> float:
        """A difference of small times needs runs that nothing has interrupted."""
        options = "--allow-code", f"simulation.stop={steps * 50e-6:g}"
        return steps * min(setting.gridwave.round(case, *options).step for _ in range(15))

    def step(case: casefile.Case) -> float:
        """Without what a run costs once, such as loading the library."""
        path = casefile.write(case, scratch / "library.yaml")
        return (least_time(path, 9000) - least_time(path, 1000)) / 8000

    contenders = {
        "No controller": partial(step, converter_case(None, False)),
        "A library with 9 inputs, 7 outputs and 12 parameters": partial(
            step, converter_case(library, False)
        ),
        "The same, with 6 inputs and 3 outputs wired and scaled": partial(
            step, converter_case(library, True)
        ),
    }
    results = in_turns(setting.rounds, contenders)
    alone = results["No controller"]
    added = {
        name: [a - b for a, b in zip(steps, alone, strict=True)] for name, steps in results.items()
    }
    rows = [
        [
            name,
            figure(steps, NANOSECONDS),
            "" if steps is alone else figure(added[name], NANOSECONDS),
        ]
        for name, steps in results.items()
    ]
    _, called, _ = added.values()
    return Findings(
        table(["A converter, and a library that is called at each step", "Step", "Added"], rows),
        [CALL.judge([seconds / 100e-9 for seconds in called])],
    )
