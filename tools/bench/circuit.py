"""The circuit that every simulator can run, and its netlist for the peers."""

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

from .casefile import Case, Component
from .process import Failure

GROUND = 0
SOURCE_IMPEDANCE = 0.01 + 0.2j  # per unit on the rating of the unit that the source stands for
PHASES = {"a": 1, "b": cmath.rect(1, -math.tau / 3), "c": cmath.rect(1, math.tau / 3)}


def common_circuit(resolved: Case, flow: Any) -> Case:
    """A case of lines, loads, shunts and sources alone, in per unit on the system's base."""
    voltages = {
        name: cmath.rect(bus["v"], math.radians(bus["angle"]))
        for name, bus in flow["buses"].items()
    }

    def stand_in(name: str, keys: Component) -> Component:
        rating = keys.get("rating", 1)
        if keys["type"] in ("line", "transformer"):
            series = {"r": keys["r"] / rating, "x": keys["x"] / rating}
            ends = {"from": keys["from"], "to": keys["to"]}
            return {"type": "line", **ends, **series, "b": keys.get("b", 0) * rating}
        if keys["type"] == "shunt":
            admittance = {"g": keys["g"] * rating, "b": keys["b"] * rating}
            return {"type": "shunt", "bus": keys["bus"], **admittance}
        if keys["type"] == "load":
            power = keys.get("dispatch", keys)
            scale = rating / abs(voltages[keys["bus"]]) ** 2 if "dispatch" in keys else rating
            demand = {"p": power["p"] * scale, "q": power["q"] * scale}
            return {"type": "load", "bus": keys["bus"], **demand}
        if name not in flow["units"]:
            raise Failure(f"{name}: the common circuit has nothing in place of a {keys['type']}")
        voltage, unit = voltages[keys["bus"]], flow["units"][name]
        current = (complex(unit["p_bus"], unit["q_bus"]) / voltage).conjugate()
        inner = voltage + SOURCE_IMPEDANCE * current
        return {
            "type": "source",
            "bus": keys["bus"],
            "voltage": abs(inner),
            "angle": math.degrees(cmath.phase(inner)),
            "r": SOURCE_IMPEDANCE.real / rating,
            "x": SOURCE_IMPEDANCE.imag / rating,
        }

    return {
        "format": 1,
        "base": {"frequency": float(resolved["base"]["frequency"].removesuffix(" Hz"))},
        "simulation": {"step": resolved["simulation"]["step"]},
        "components": {
            name: stand_in(name, keys)
            for name, keys in resolved["components"].items()
            if keys["type"] != "repc_a" and keys["closed"]
        },
    }


class Branch(NamedTuple):
    """A resistor in series with an inductor, or with a capacitor if `x` is negative."""

    here: int
    there: int
    r: float
    x: float


class Source(NamedTuple):
    node: int
    bus: str
    phasor: complex
    impedance: complex


class Netlist:
    """One phase of a common circuit, with per unit read as volts at the peak and as ohms."""

    def __init__(self, circuit: Case) -> None:
        self.frequency: float = circuit["base"]["frequency"]
        self.omega = math.tau * self.frequency
        self.step: float = circuit["simulation"]["step"]
        self.size = 1
        self.buses: dict[str, int] = {}
        self.branches: list[Branch] = []
        self.sources: dict[str, Source] = {}
        # One capacitor for all the charging at a bus is the same circuit, and less work.
        self._charging: dict[int, float] = defaultdict(float)
        for name, keys in circuit["components"].items():
            self._add(name, keys)
        for node, susceptance in self._charging.items():
            if susceptance:
                self._add_series(node, GROUND, -1j / susceptance)
        self.voltages = self._steady_voltages()

    def _new_node(self) -> int:
        self.size += 1
        return self.size - 1

    def _bus(self, name: str) -> int:
        if name not in self.buses:
            self.buses[name] = self._new_node()
        return self.buses[name]

    def _add_series(self, here: int, there: int, impedance: complex) -> None:
        self.branches.append(Branch(here, there, impedance.real, impedance.imag))

    def _add(self, name: str, keys: Component) -> None:
        node = self._bus(keys.get("bus") or keys["from"])
        if keys["type"] == "line":
            other = self._bus(keys["to"])
            self._add_series(node, other, complex(keys["r"], keys["x"]))
            for end in node, other:
                self._charging[end] += keys.get("b", 0) / 2
        elif keys["type"] == "source":
            phasor = cmath.rect(keys["voltage"], math.radians(keys["angle"]))
            source = Source(self._new_node(), keys["bus"], phasor, complex(keys["r"], keys["x"]))
            self.sources[name] = source
            self._add_series(source.node, node, source.impedance)
        elif keys["type"] == "shunt":
            if keys["g"]:
                self._add_series(node, GROUND, 1 / keys["g"])
            if keys["b"] < 0:
                self._add_series(node, GROUND, -1j / keys["b"])
            else:
                self._charging[node] += keys["b"]
        elif keys["p"] or keys["q"]:
            self._add_series(node, GROUND, 1 / complex(keys["p"], -keys["q"]))

    def _steady_voltages(self) -> list[complex]:
        """The peers start from these, so they take nothing from gridwave's own start."""
        known = {GROUND: 0j} | {source.node: source.phasor for source in self.sources.values()}
        entries = [(node, node, 1 + 0j) for node in known]
        for here, there, r, x in self.branches:
            y = 1 / complex(r, x)
            for row, other in (here, there), (there, here):
                if row not in known:
                    entries += [(row, row, y), (row, other, -y)]
        rows, columns, values = zip(*entries, strict=True)
        right = np.array([known.get(node, 0j) for node in range(self.size)])
        return [complex(v) for v in spsolve(coo_array((values, (rows, columns))).tocsc(), right)]


@dataclass(frozen=True)
class Sag:
    """The disturbance of the check: one source's voltage ramps to zero.

    A ramp means the same in every simulator, whereas each has its own idea of where in a step a
    switch acts.
    """

    source: str
    begin: float
    length: float
    steps: int
    buses: tuple[str, ...]

    def share_left(self, time: float) -> float:
        return 1 - min(max((time - self.begin) / self.length, 0), 1)


def sag_for(netlist: Netlist, steps: int) -> Sag:
    """Sags the strongest source, and watches its bus and up to 20 more from all over the grid."""
    name = min(netlist.sources, key=lambda name: abs(netlist.sources[name].impedance))
    others = list(netlist.buses)[:: math.ceil(len(netlist.buses) / 20)]
    buses = tuple(dict.fromkeys([netlist.sources[name].bus, *others]))
    return Sag(name, 10 * netlist.step, 200 * netlist.step, steps, buses)
