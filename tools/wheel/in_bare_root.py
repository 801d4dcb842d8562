"""Installs the wheel and uses it, in the bare root that prove.sh makes."""

import cmath
import csv
import math
import re
import subprocess
import sys
from pathlib import Path

COMMANDS = Path("venv/bin").absolute()

# A source feeds 1 pu of resistance through a line, so every answer follows from Ohm's law.
CASE = """
format: 1
base: {frequency: 60 Hz}
simulation: {step: 50 us, stop: 0.1 s}
components:
  grid: {type: source, bus: a}
  tie: {type: line, from: a, to: b, r: 0.01, x: 0.1}
  load: {type: load, bus: b, p: 1}
"""
STUDY = """
format: 1
case: case.yaml
vary: {tie.x: [0.1, 0.5]}
measures: {v: {min: b.v}}
"""
MODE = math.tau * 60 * complex(-1.01 / 0.1, 1)
MODULE = """
import gridwave
gridwave.run("case.yaml").save("module.h5")
try:
    gridwave.load("absent.yaml")
except gridwave.FileError:
    print(gridwave.modes("case.yaml").eigenvalues[0], gridwave.sweep("study.yaml", "again")["v"][1])
"""


def call(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def is_load_voltage(text: str, reactance: float) -> bool:
    return math.isclose(float(text), 1 / abs(complex(1.01, reactance)), rel_tol=1e-4)


def is_mode(real: float, imag: float) -> bool:
    return cmath.isclose(complex(real, abs(imag)), MODE, rel_tol=1e-6)


def install() -> Path:
    call(sys.executable, "-m", "venv", "venv")
    call(COMMANDS / "pip", "install", "--no-index", "--find-links=wheels", "gridwave")
    (package,) = Path("venv").glob("lib/python3.*/site-packages/gridwave")
    return package


def try_command(package: Path) -> None:
    gridwave = COMMANDS / "gridwave"
    call(gridwave, "run", package / "cases/infinite-bus/vf.yaml")  # it has its own expectations
    call(gridwave, "run", "case.yaml", "-o", "command.h5")

    mode = re.search(r"(-[\d.]+) +±([\d.]+)", call(gridwave, "modes", "case.yaml"))
    assert mode and is_mode(float(mode[1]), float(mode[2])), mode

    call(gridwave, "plot", "vf.h5", "-o", "vf.html")
    assert "danvk/dygraphs" in Path("vf.html").read_text(encoding="utf-8")
    call(gridwave, "plot", "vf.h5", "-o", "vf.png")
    assert Path("vf.png").read_bytes().startswith(b"\x89PNG")

    call(gridwave, "sweep", "study.yaml", "-o", "swept")
    first, second = csv.DictReader(Path("swept/table.csv").read_text().splitlines())
    assert is_load_voltage(first["v"], 0.1) and is_load_voltage(second["v"], 0.5), (first, second)


def try_module() -> None:
    mode, voltage = call(COMMANDS / "python", "-c", MODULE).split()
    assert is_mode(complex(mode).real, complex(mode).imag), mode
    assert is_load_voltage(voltage, 0.5), voltage
    call(COMMANDS / "python", "-m", "gridwave", "compare", "command.h5", "module.h5")


def check_notices(package: Path) -> None:
    index = (package / "notices/README.txt").read_text()
    for library in package.with_name("gridwave.libs").iterdir():
        name = re.split(r"[-.]", library.name)[0]
        listed = any(name.startswith(each) for each in re.findall(r"(?m)^ +(lib\w+) ", index))
        assert listed or name == "libgridwave_lapack", f"{library.name} has no notice"
    for notice in re.findall(r"[\w.-]+\.txt", index):
        assert (package / "notices" / notice).stat().st_size > 0


if __name__ == "__main__":
    Path("case.yaml").write_text(CASE)
    Path("study.yaml").write_text(STUDY)
    installed = install()
    try_command(installed)
    try_module()
    check_notices(installed)
    print(f"Python {sys.version.split()[0]}: run, modes, plot, sweep and the module work")
