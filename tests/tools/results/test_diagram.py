"""`gridwave diagram`."""

import itertools
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest

SVG = "{http://www.w3.org/2000/svg}"
BUS = '<b> & "x" -- {'
RADIAL = f"""
format: 1
base: {{power: 100 MVA, voltage: 132 kV}}
components:
  grid: {{type: source, bus: a}}
  tie: {{type: line, from: '{BUS}', to: a, r: 0.25, x: 0}}
  spare: {{type: breaker, from: a, to: far, closed: false}}
  town: {{type: load, bus: '{BUS}', p: 100 MW, q: 0}}
"""


@pytest.fixture
def draw(gridwave, tmp_path):
    """The diagram's root, and its nodes by name."""
    (tmp_path / "radial.yaml").write_text(RADIAL)

    def diagram(*arguments):
        gridwave("diagram", *arguments, "-o", "out.svg")
        svg = ElementTree.parse(tmp_path / "out.svg").getroot()
        return svg, {node.get("data-name"): node for node in svg.findall(".//*[@class='node']")}

    return diagram


def label(node):
    return [text.text for text in node.iter(SVG + "text")][1:]


def placing(element):
    return np.array(re.findall(r"-?[\d.]+", element.get("transform")), float)


def test_a_divider_shows_its_flow_and_its_names_as_text(draw):
    svg, nodes = draw("radial.yaml")
    assert {name: label(node) for name, node in nodes.items()} == {
        "a": ["1.000 pu", "132 kV 0.0°"],
        BUS: ["0.800 pu", "105.6 kV 0.0°"],
        "far": ["dead"],
        "grid": ["80.0 MW", "0.0 Mvar"],
        "tie": ["80.0 MW", "0.0 Mvar"],
        "spare": ["open"],
        "town": ["64.0 MW", "0.0 Mvar"],
    }
    path = [placing(nodes[name]) for name in ("grid", "a", "tie", BUS, "town")]
    arrows = [placing(arrow) for arrow in svg.findall(".//*[@class='arrow']")]
    assert len(arrows) == 4
    for start, end in itertools.pairwise(path):
        *_, turn = min(arrows, key=lambda arrow, at=(start + end) / 2: np.hypot(*(arrow[:2] - at)))
        assert (np.exp(-1j * np.radians(turn)) * complex(*(end - start))).real > 0


def test_39_buses_have_every_part_and_no_label_on_another(draw, gridwave, root):
    case = root / "cases/ieee39/machines.yaml"
    flow = json.loads(gridwave("flow", case, "--json").stdout)
    svg, nodes = draw(case)
    assert set(nodes) == {
        name for key in ("buses", "units", "loads", "branches") for name in flow[key]
    }
    boxes = []
    for node in nodes.values():
        rects = np.array(
            [
                [rect.get(key) for key in ("x", "y", "width", "height")]
                for rect in node.iter(SVG + "rect")
            ],
            float,
        )
        corners = placing(node) + rects[:, :2]
        boxes.append((corners.min(axis=0), (corners + rects[:, 2:]).max(axis=0)))
    for (low, high), (other_low, other_high) in itertools.combinations(boxes, 2):
        assert (high <= other_low).any() or (other_high <= low).any()
    assert max(float(svg.get("width")), float(svg.get("height"))) < 2200


def test_around_keeps_the_neighbours_and_says_where_branches_lead(draw, gridwave):
    _, nodes = draw("radial.yaml", "--around", "town", "--depth", 0)
    assert set(nodes) == {BUS, "town", "tie"}
    assert label(nodes["tie"])[-1] == "from a"
    assert "far" not in draw("radial.yaml", "--around", "town", "--depth", 1)[1]
    assert "'tawn'" in gridwave("diagram", "radial.yaml", "--around", "tawn", status=2).stderr
    assert (
        "install graphviz"
        in gridwave("diagram", "radial.yaml", status=4, env={"PATH": "/none"}).stderr
    )


def test_the_page_finds_a_name(gridwave, browser, root, tmp_path):
    gridwave("diagram", root / "cases/ieee39/machines.yaml")
    browser.open(tmp_path / "machines-diagram.html")
    browser.evaluate("Object.assign(document.querySelector('input'), {value: 'GEN38'}).onchange()")
    assert browser.texts(".found text")[0] == "gen38"
    found, frame = (
        browser.evaluate(f"document.querySelector('{each}').getBoundingClientRect().toJSON()")
        for each in (".found", ".diagram")
    )
    assert found["left"] < frame["x"] + frame["width"] / 2 < found["right"]
    assert found["top"] < frame["y"] + frame["height"] / 2 < found["bottom"]


def test_no_label_hides_an_arrow(draw):
    svg, nodes = draw("radial.yaml")
    arrows = [placing(arrow)[:2] for arrow in svg.findall(".//*[@class='arrow']")]
    assert arrows
    for arrow, node in itertools.product(arrows, nodes.values()):
        for box in node.iter(SVG + "rect"):
            x, y, width, height = (float(box.get(key)) for key in ("x", "y", "width", "height"))
            offset = arrow - placing(node) - [x + width / 2, y + height / 2]
            assert max(abs(offset) - [width / 2, height / 2]) > 3, node.get("data-name")
