"""How long a connection study takes."""

from .program import ROOT
from .report import SECONDS, Findings, Target, figure, table
from .setting import Setting, in_turns

BOTH_SUITES = Target("Seconds for both of MISO's suites on one core", at_most=10)


def both_suites(setting: Setting) -> Findings:
    def run() -> float:
        plant, folder = ROOT / "cases/plants/battery.yaml", setting.gridwave.scratch / "assessment"
        suites = ["--suite=miso-gfm", "--suite=miso-ibr"]
        return setting.gridwave.command("assess", plant, *suites, "-o", folder, cores=1).seconds

    name = "`battery.yaml`"
    seconds = in_turns(setting.rounds, {name: run})[name]
    text = table(["Plant", "`miso-gfm` and `miso-ibr`"], [[name, figure(seconds, SECONDS)]])
    return Findings(text, [BOTH_SUITES.judge(seconds)])
