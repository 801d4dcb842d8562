"""Cases as plain data: reading, writing and tiling."""

import json
import math
from pathlib import Path
from typing import Any

import yaml

Case = dict[str, Any]
Component = dict[str, Any]

BUS_KEYS = ("bus", "from", "to", "sync_bus")

# Each tile is the mirror image of its neighbours, so a tie joins two buses of the same number.
# The mesh then has the equilibrium of one tile, whatever its size.
EAST_AND_WEST = (("b21", "b23"), ("b1", "b9"))
SOUTH_AND_NORTH = (("b7", "b13"), ("b25", "b28"))
TIE = {"type": "line", "r": 0.0035, "x": 0.0411}


def parse(text: str) -> Case:
    case: Case = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return case


def merged(under: Case, over: Case) -> Case:
    both = under | over
    for key, value in over.items():
        if isinstance(value, dict) and isinstance(under.get(key), dict):
            both[key] = merged(under[key], value)
    return {key: value for key, value in both.items() if value is not None}


def read(path: Path) -> Case:
    """The case with its includes. Unlike a resolved one, it is as short as a user's."""
    own = parse(path.read_text(encoding="utf-8"))
    includes = own.pop("include", [])
    case: Case = {}
    for name in [includes] if isinstance(includes, str) else includes:
        case = merged(case, read(path.parent / name))
    return merged(case, own)


def write(case: Case, path: Path) -> Path:
    """Writes a line for each component. PyYAML would take many seconds over a large mesh."""
    lines = [f"{key}: {json.dumps(value)}" for key, value in case.items() if key != "components"]
    lines.append("components:")
    lines += [f"  {name}: {json.dumps(keys)}" for name, keys in case["components"].items()]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def in_tile(name: str, tile: int) -> str:
    return f"t{tile}_{name}"


def tiled(case: Case, count: int) -> Case:
    """`count` copies of a 39-bus case in a square mesh, with two ties between neighbours."""
    columns = math.ceil(math.sqrt(count))
    components: dict[str, Component] = {}
    for tile in range(count):
        for name, keys in case["components"].items():
            buses = {key: in_tile(keys[key], tile) for key in BUS_KEYS if key in keys}
            components[in_tile(name, tile)] = keys | buses
        row, column = divmod(tile, columns)
        ties = [(bus, tile + columns) for bus in SOUTH_AND_NORTH[row % 2]]
        if column + 1 < columns:
            ties += [(bus, tile + 1) for bus in EAST_AND_WEST[column % 2]]
        for bus, neighbour in ties:
            if neighbour < count:
                ends = {"from": in_tile(bus, tile), "to": in_tile(bus, neighbour)}
                components[in_tile(f"tie_{bus}", tile)] = TIE | ends
    corners = sorted({0, count - 1})
    signals = [in_tile(f"b{bus}.v", tile) for tile in corners for bus in range(30, 40)]
    return {
        "format": 1,
        "base": case["base"],
        "simulation": case["simulation"],
        "record": {"every": "1 ms", "signals": signals},
        "components": components,
    }
