"""A page's cursors, its switch of units and its buttons that save a figure, in Chromium."""

import time
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image

TIME = np.arange(1001) * 1e-3


@pytest.fixture
def page(gridwave, browser, result, tmp_path):
    """Two powers on 2 MVA and 50 MVA, and a frequency."""
    signals = {"inv.p": TIME, "<i>.p": 0.1 + 0 * TIME, "inv.f": 60 - TIME}
    with h5py.File(result("a.h5", TIME, signals), "r+") as file:
        file["signals/<i>/p"].attrs["to_si"] = 50e6
    gridwave("plot", "a.h5")
    browser.open(tmp_path / "a.html")
    return browser


def click(page, x, count=1):
    for kind in ("Pressed", "Released"):
        page.mouse(kind, x, 0.5, button="left", clickCount=count)


def enter(page, selector, place, key, value):
    field = f"document.querySelectorAll('{selector}')[{place}]"
    page.evaluate(f"Object.assign({field}, {{{key}: {value!r}}}).onchange()")


def test_two_clicks_give_each_curves_values_and_their_difference(page):
    click(page, 0.2)
    click(page, 0.7)
    cells = page.texts(".cursor-values td")
    assert cells[::4] == ["inv.p", "<i>.p", "inv.f"]
    values = np.array([float(cell.replace("−", "-")) for k, cell in enumerate(cells) if k % 4])
    np.testing.assert_allclose(values, [0.2, 0.7, 0.5, 0.1, 0.1, 0, 59.8, 59.3, -0.5], atol=3e-3)
    enter(page, ".toolbar input", 0, "value", "0.25")
    enter(page, ".toolbar input", 1, "value", "0,5")
    assert page.texts(".gap") == ["B − A = 0.25 s (4 Hz)"]
    click(page, 0.9)
    click(page, 0.9, count=2)
    assert page.texts(".gap") == ["B − A = 0.25 s (4 Hz)"]


def test_the_switch_gives_megawatts_and_per_unit_names_its_bases(page):
    said = "each curve is on its own base: 2 MVA for inv.p, 50 MVA for <i>.p"
    assert page.texts(".bases") == [said, ""]
    enter(page, ".toolbar input", 0, "value", "0.5")
    enter(page, ".toolbar select", 0, "selectedIndex", 1)
    assert (page.texts(".y-label"), page.texts(".bases")) == (["MW", "Hz"], ["", ""])
    assert page.texts(".cursor-values td")[1::4] == ["1", "5", "59.5"]
    enter(page, ".toolbar select", 0, "selectedIndex", 0)
    assert (page.texts(".y-label"), page.texts(".bases")) == (["pu", "Hz"], [said, ""])
    assert page.texts(".cursor-values td")[1::4] == ["0.5", "0.1", "59.5"]


def test_the_switch_converts_both_axes_of_a_trajectory(gridwave, page, tmp_path):
    gridwave("plot", "a.h5", "-x", "inv.p", "-s", "inv.f")
    page.open(tmp_path / "a.html")
    assert page.texts(".x-label") == ["inv.p (pu)"]
    enter(page, "select", 0, "selectedIndex", 1)
    assert page.texts(".x-label") == ["inv.p (MW)"]
    assert page.charts("chart.graph.xAxisRange()")[0] == pytest.approx([0, 2], abs=0.15)


def test_the_buttons_save_what_is_shown(page, tmp_path):
    page.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    enter(page, ".toolbar select", 0, "selectedIndex", 1)
    for place, name in enumerate(["Active-power.svg", "Active-power.png"]):
        page.evaluate(f"document.querySelectorAll('figure .save button')[{place}].click()")
        deadline = time.monotonic() + 60
        while not (tmp_path / name).exists() and time.monotonic() < deadline:
            time.sleep(0.05)
    svg = ElementTree.parse(tmp_path / "Active-power.svg").getroot()
    assert {"Active power", "MW", "<i>.p", "5"} <= set(svg.itertext())
    image = Image.open(tmp_path / "Active-power.png")
    assert image.width == 2 * int(svg.get("width"))
    colours = np.asarray(image.convert("RGB"), int)
    assert (np.abs(colours - [0xE0, 0x59, 0x0B]).sum(axis=2) < 30).any(axis=0).mean() > 0.7
