"""Figures, targets and tables as Markdown."""

import math
import os
import platform
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from .process import usable_cores

SECONDS = ((1, " s"), (1e-3, " ms"), (1e-6, " µs"))
BYTES = ((1e6, " MB"),)
PLAIN = ((1, ""),)


def number(value: float) -> str:
    """Three significant digits, with no exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.{max(0, 2 - math.floor(math.log10(abs(rounded) or 1)))}f}"


def figure(samples: Iterable[float], units: Sequence[tuple[float, str]] = PLAIN) -> str:
    """The median, and in brackets the least and the greatest."""
    values = sorted(samples)
    scale, unit = next((each for each in units if median(values) >= each[0]), units[-1])
    low, middle, high = (number(each / scale) for each in (values[0], median(values), values[-1]))
    return middle + unit + (f" ({low}–{high})" if len(values) > 1 else "")


def ratios(above: Iterable[float], below: Iterable[float]) -> list[float]:
    """Round by round, so that a slow spell of the machine touches both sides."""
    return [a / b for a, b in zip(above, below, strict=False)]


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        padded = [*cells, *[""] * (len(header) - len(cells))]
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in padded) + " |"

    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, rows)])


@dataclass(frozen=True)
class Target:
    what: str
    at_most: float | None = None
    at_least: float | None = None

    def judge(self, samples: Sequence[float]) -> "Verdict":
        met = (self.at_least or -math.inf) <= median(samples) <= (self.at_most or math.inf)
        return Verdict(self, figure(samples), met)

    def unmeasured(self, reason: str) -> "Verdict":
        return Verdict(self, reason, None)


@dataclass(frozen=True)
class Verdict:
    target: Target
    figure: str
    met: bool | None

    def row(self) -> list[str]:
        most, least = self.target.at_most, self.target.at_least
        bound = f"≤ {most:g}" if most else f"≥ {least:g}"
        outcome = {True: "met", False: "**missed**", None: "not measured"}[self.met]
        return [self.target.what, bound, self.figure, outcome]


@dataclass(frozen=True)
class Findings:
    text: str
    verdicts: list[Verdict] = field(default_factory=list)


def verdict_table(verdicts: Iterable[Verdict]) -> str:
    return table(["Ratio", "Target", "Measured", "Verdict"], (each.row() for each in verdicts))


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return (
        f"{model[1] if model else platform.machine()}, {len(usable_cores())} cores, "
        f"{memory / 1e9:.0f} GB, {platform.freedesktop_os_release()['PRETTY_NAME']}. "
        f"The load average was {os.getloadavg()[0]:.1f} at the start."
    )
