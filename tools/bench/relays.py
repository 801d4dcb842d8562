"""What it costs to guard units with relays that never act."""

from functools import partial

from .blocks import MACHINES
from .program import only_until
from .report import SECONDS, Findings, figure, ratios, table
from .setting import Setting, in_turns


def guards(buses: range) -> list[str]:
    """Overrides that give each of these buses' machines a voltage and a frequency relay."""
    return [
        f"{kind}{bus}={{type: {kind}_relay, bus: b{bus}, curve: ieee2800, opens: gen{bus}}}"
        for bus in buses
        for kind in ("voltage", "frequency")
    ]


def guarded_and_bare(setting: Setting) -> Findings:
    run = partial(setting.gridwave.round, MACHINES, *only_until(5, "[]"), "record={signals: []}")
    contenders = {
        "None": run,
        "At one machine": partial(run, *guards(range(30, 31))),
        "At all ten": partial(run, *guards(range(30, 40))),
    }
    results = in_turns(setting.rounds, contenders)
    steps = {name: [each.step for each in rounds] for name, rounds in results.items()}
    bare = steps["None"]
    rows = [
        [name, figure(times, SECONDS), "" if times is bare else figure(ratios(times, bare))]
        for name, times in steps.items()
    ]
    heading = "Voltage and frequency relays in `machines.yaml`"
    return Findings(table([heading, "Step", "Ratio"], rows), [])
