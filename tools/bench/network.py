"""What travelling waves, cores and arresters add to a step."""

from functools import partial

from . import casefile
from .program import PAPER, only_until
from .report import SECONDS, Findings, Target, figure, ratios, table
from .setting import Setting, in_turns

WAVES = Target("Step time with all lines distributed ÷ π sections", at_most=1.3)
ASLEEP = Target("Step time with cores and arresters below their knees ÷ without", at_most=1.05)
SATURATED = Target("Step time while one transformer saturates ÷ without cores", at_most=2.5)

CORE = {"current": 0.005, "loss": 0.001, "knee": 1.2, "x_air": 0.3}
ARRESTER = {"type": "arrester", "voltage": 2, "current": 10, "exponent": 30}
# Its inrush lasts for the whole run, since little resistance feeds it.
SPARE = {"type": "transformer", "from": "b16", "to": "spare", "x": 0.1, "closed": False}


def waves_and_elements(setting: Setting) -> Findings:
    gridwave = setting.gridwave
    plain = casefile.read(PAPER)

    def of_type(kind: str) -> casefile.Case:
        return {name: keys for name, keys in plain["components"].items() if keys["type"] == kind}

    def step(name: str, changes: casefile.Case, events: str = "[]") -> float:
        case = casefile.merged(plain, {"components": changes})
        path = casefile.write(case, gridwave.scratch / f"{name}.yaml")
        return gridwave.round(path, *only_until(5, events), "record={signals: []}").step

    waves = {name: {"model": "distributed"} for name in of_type("line")}
    asleep: casefile.Case = {}
    for name, keys in of_type("transformer").items():
        asleep[name] = {"core": CORE}
        asleep[f"arrester_{name}"] = ARRESTER | {"bus": keys["from"]}
    inrush = asleep | {"energised": SPARE | {"core": CORE | {"residual": 0.7}}}
    contenders = {
        "As it is": partial(step, "plain", {}),
        f"All {len(waves)} lines distributed": partial(step, "waves", waves),
        "A core and an arrester at each transformer": partial(step, "asleep", asleep),
        "The same, and the inrush of one more": partial(
            step, "inrush", inrush, "[{at: 0, close: energised}]"
        ),
    }
    results = in_turns(setting.rounds, contenders)
    bare, *others = results.values()
    rows = [
        [name, figure(steps, SECONDS), "" if steps is bare else figure(ratios(steps, bare))]
        for name, steps in results.items()
    ]
    return Findings(
        table(["5 s of `paper.yaml`", "Step", "Ratio"], rows),
        [
            target.judge(ratios(steps, bare))
            for target, steps in zip((WAVES, ASLEEP, SATURATED), others, strict=True)
        ],
    )
