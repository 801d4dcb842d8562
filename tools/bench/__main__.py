"""The benchmark's command line."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import assess, blocks, equations, library, loads, network, peers, relays, scale, step, sweep
from .process import Failure
from .program import ROOT, Gridwave
from .report import Findings, Verdict, machine, verdict_table
from .setting import Setting, progress

SECTIONS: dict[str, tuple[str, Callable[[Setting], Findings]]] = {
    "step": ("The whole step", step.whole_step),
    "peers": ("Against DPsim and ngspice", peers.beside_peers),
    "recording": ("In a fault, and while recording", step.fault_and_recording),
    "meters": ("Meters and the checks for findings", step.meters_and_watch),
    "blocks": ("Controllers as blocks", blocks.blocks_and_fused),
    "loads": ("Loads with shares", loads.shares_and_impedances),
    "relays": ("Relays", relays.guarded_and_bare),
    "network": ("Waves, cores and arresters", network.waves_and_elements),
    "switched": ("Switched bridges", step.switched),
    "equations": ("A controller written as equations", equations.own_equations),
    "library": ("Calling a compiled controller", library.library_call),
    "buses": ("More buses", scale.more_buses),
    "cores": ("A second core", scale.second_core),
    "length": ("A longer run", scale.longer_run),
    "sweep": ("A fault sweep", sweep.fault_sweep),
    "scenarios": ("More scenarios", sweep.more_scenarios),
    "assess": ("Assessing a plant", assess.both_suites),
}
BEGIN, END = "<!-- begin figures -->\n", "<!-- end figures -->\n"


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:<11}{title}" for name, (title, _) in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="tools/bench/run.sh",
        description="Measures gridwave, and prints Markdown. docs/performance.md has the method.",
        epilog=f"sections:\n{listing}\n  all        All of these, in about five minutes",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", default=["step"], metavar="SECTION", help="default: step")
    add("--rounds", type=int, default=5, help="turns for each contender (default: 5)")
    add(
        "--budget",
        type=float,
        default=20,
        metavar="SECONDS",
        help="for a peer on one system (default: 20)",
    )
    add(
        "--grids",
        type=Path,
        default=ROOT.parent / "shared/grids",
        metavar="FOLDER",
        help="holds matpower/ and psse/ (default: ../shared/grids)",
    )
    add("--page", type=Path, metavar="FILE", help="with all: also replace the figures in this page")
    options = parser.parse_args()
    for name in options.sections:
        if name not in (*SECTIONS, "all"):
            parser.error(f"unknown section '{name}'; choose from {', '.join(SECTIONS)} or all")
    if options.rounds < 1 or not options.budget > 0:
        parser.error("--rounds and --budget must be positive")
    if options.page:
        if "all" not in options.sections:
            parser.error("--page replaces every figure, so it needs the section 'all'")
        text = options.page.read_text(encoding="utf-8") if options.page.is_file() else ""
        if END not in text.partition(BEGIN)[2]:
            parser.error(f"{options.page} needs the lines {BEGIN.strip()} and {END.strip()}")
    return options


def replace_figures(page: Path, blocks: list[str]) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(BEGIN)
    figures = "".join(f"\n{block}\n" for block in blocks)
    page.write_text(f"{before}{BEGIN}{figures}\n{END}{rest.partition(END)[2]}", encoding="utf-8")


def main() -> int:
    options = parse_arguments()
    names = SECTIONS if "all" in options.sections else dict.fromkeys(options.sections)
    heading = f"Machine: {machine()}"
    print(heading, end="\n\n", flush=True)
    blocks: list[str] = []
    verdicts: list[Verdict] = []
    failed = False
    with tempfile.TemporaryDirectory(prefix="gridwave-bench-") as scratch:
        gridwave = Gridwave(ROOT / "build/gridwave", Path(scratch))
        setting = Setting(gridwave, options.grids, options.rounds, options.budget)
        for name in names:
            title, measure = SECTIONS[name]
            progress(name)
            try:
                findings = measure(setting)
            except Failure as failure:
                findings, failed = Findings(f"Not measured: {failure}"), True
            verdicts += findings.verdicts
            blocks.append(f"### {title}\n\n{findings.text}")
            print(blocks[-1], end="\n\n", flush=True)
    targets = f"### Targets\n\n{verdict_table(verdicts)}"
    print(targets)
    if failed or any(each.met is None for each in verdicts):
        kept = f", so {options.page} is unchanged" if options.page else ""
        print(f"error: not everything was measured{kept}", file=sys.stderr)
        return 1
    if options.page:
        replace_figures(options.page, [heading, targets, *blocks])
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
