"""Includes point one way: tools → networks → components → engine."""

import re

import pytest

LAYERS = ["engine", "components", "networks", "tools", "tests"]
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_includes_nothing_from_above_it(root, layer):
    above = {*LAYERS[LAYERS.index(layer) + 1 :], ".."}
    includes = [
        (str(source.relative_to(root)), header)
        for source in (root / layer).rglob("*.[ch]pp")
        for header in INCLUDE.findall(source.read_text(encoding="utf-8"))
    ]
    assert includes
    assert [(source, header) for source, header in includes if above & {*header.split("/")}] == []
