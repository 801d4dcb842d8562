"""The systems on which gridwave meets its peers."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import casefile
from .circuit import common_circuit
from .program import PAPER, Gridwave
from .setting import Setting

MIXED = "Mixed 39-bus case"
WECC = "psse/240busWECC_2018_PSS32_fixed_shunts.raw", "psse/240busWECC_2018_PSS.dyr"
TEXAS = ("matpower/case_ACTIVSg2000.m",)


@dataclass(frozen=True)
class System:
    name: str
    case: Path
    circuit: casefile.Case


@dataclass(frozen=True)
class Absent:
    name: str
    file: str


def from_case(gridwave: Gridwave, name: str, case: Path) -> System:
    return System(name, case, common_circuit(gridwave.resolved(case), gridwave.flow(case)))


def imported(setting: Setting, name: str, files: tuple[str, ...]) -> System | Absent:
    for file in files:
        if not (setting.grids / file).is_file():
            return Absent(name, file)
    grid, *dynamics = (setting.grids / file for file in files)
    case = setting.scratch / "imported.yaml"
    setting.gridwave.command("import", grid, *(f"--dyr={each}" for each in dynamics), "-o", case)
    return from_case(setting.gridwave, name, case)


def by_size(setting: Setting) -> Iterator[System | Absent]:
    """Each is good until the next is asked for."""
    mixed = from_case(setting.gridwave, MIXED, PAPER)

    def mesh(tiles: int) -> System:
        circuit = casefile.tiled(mixed.circuit, tiles)
        return System(f"Mesh of {39 * tiles:,} buses", setting.mesh(tiles), circuit)

    yield from_case(setting.gridwave, "One inverter", Path(__file__).with_name("one-inverter.yaml"))
    yield mixed
    yield imported(setting, "WECC, 240 buses", WECC)
    yield mesh(10)
    yield imported(setting, "ACTIVSg, 2,000 buses", TEXAS)
    yield mesh(100)
    yield mesh(1000)
