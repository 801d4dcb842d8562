"""`gridwave plot` as SVG and PNG."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

TIME = np.arange(1001) * 1e-3
SVG = "{http://www.w3.org/2000/svg}"
MARKUP = "</text><script>alert(1)</script>&amp;"


@pytest.fixture
def picture(gridwave, tmp_path):
    def plot(*arguments):
        gridwave("plot", *arguments, "-o", "out.svg")
        return ElementTree.parse(tmp_path / "out.svg").getroot()

    return plot


def texts(element):
    return [each.text for each in element.iter(SVG + "text")]


def charts(svg):
    return svg.findall(SVG + "g[@class='chart']")


def points(chart, place=0):
    """A curve as a reader finds it: by the grid lines and their labels."""
    ticks = {"middle": [], "end": []}
    for line, label in zip(chart, chart[1:], strict=False):
        if line.get("stroke") == "#e3e6ea" and label.tag == SVG + "text":
            x, y = map(float, re.findall(r"[\d.]+", line.get("d"))[:2])
            anchor = label.get("text-anchor")
            ticks[anchor].append(
                (x if anchor == "middle" else y, float(label.text.replace("−", "-")))
            )
    path = chart.findall(SVG + "path[@class='trace']")[place].get("d")
    pixels = np.array(re.findall(r"[ML]([\d.]+) ([\d.]+)", path), float).T
    fits = [np.polyfit(*np.transpose(ticks[anchor]), 1) for anchor in ticks]
    return [np.polyval(fit, along) for fit, along in zip(fits, pixels, strict=True)]


def test_a_curve_read_off_the_axes_is_the_signal(picture, result):
    result("a.h5", TIME, {"inv.p": np.sin(9 * TIME), "inv.f": 60 + TIME}, [(0.25, "close link")])
    svg = picture("a.h5", "--si", "--from", "0.2")
    power, frequency = charts(svg)
    time, megawatts = points(power)
    np.testing.assert_allclose(time, TIME[200:], atol=2e-4)
    np.testing.assert_allclose(megawatts, 2 * np.sin(9 * TIME[200:]), atol=3e-3)
    assert {"Active power", "MW", "inv.p", "time (s)"} <= set(texts(power))
    assert points(frequency)[1][-1] == pytest.approx(61, abs=1e-3)
    assert "(1) 0.25 s: close link" in texts(svg)


def test_a_long_curve_stays_small_and_keeps_its_spike(picture, result, tmp_path):
    values = np.zeros(500_000)
    values[123_456] = 5
    result("a.h5", np.arange(len(values)) * 1e-5, {"inv.p": values})
    time, drawn = points(charts(picture("a.h5"))[0])
    assert (time[drawn.argmax()], drawn.max()) == pytest.approx((1.23456, 5), abs=0.01)
    assert (tmp_path / "out.svg").stat().st_size < 2e5


def test_constants_gaps_and_a_single_sample_are_drawn(picture, result):
    result("a.h5", [0.0], {"inv.p": np.nan, "inv.f": 60}, status="diverged")
    svg = picture("a.h5")
    assert not re.search(rb"nan|inf", ElementTree.tostring(svg))
    assert points(charts(svg)[1])[1] == pytest.approx([60], abs=0.01)
    assert any("diverged" in text for text in texts(svg))


def test_users_text_stays_text(picture, result):
    result("a.h5", TIME, {"<b>.p": TIME}, [(0.5, MARKUP + "\x01")])
    svg = picture("a.h5", "--title", MARKUP)
    assert {MARKUP, "<b>.p", f"(1) 0.5 s: {MARKUP}"} <= {text.strip() for text in texts(svg)}
    assert {each.tag.removeprefix(SVG) for each in svg.iter()} == {
        "svg",
        "title",
        "rect",
        "g",
        "path",
        "text",
    }


def test_a_png_has_the_curve_and_the_lettering(gridwave, picture, result, tmp_path):
    result("a.h5", TIME, {"inv.p": TIME})
    svg = picture("a.h5")
    gridwave("plot", "a.h5", "-o", "out.PNG")
    image = Image.open(tmp_path / "out.PNG")
    assert (image.format, image.size) == ("PNG", (1800, 2 * int(svg.get("height"))))
    pixels = np.asarray(image.convert("RGB"), int)
    rows, columns = np.nonzero(np.abs(pixels - [0x1F, 0x66, 0xC1]).sum(axis=2) < 30)
    assert np.corrcoef(rows, columns)[0, 1] < -0.95
    assert (pixels[:64].max(axis=2) < 80).sum() > 100  # the title


def test_without_the_rasteriser_the_message_says_what_to_install(gridwave, result, tmp_path):
    result("a.h5", TIME, {"inv.p": TIME})
    done = gridwave("plot", "a.h5", "-o", "out.png", status=4, env={"PATH": str(tmp_path)})
    assert "librsvg2-bin" in done.stderr
    assert not (tmp_path / "out.png").exists()


def test_other_formats_are_refused_and_only_our_images_are_replaced(gridwave, result, tmp_path):
    result("a.h5", TIME, {"inv.p": TIME})
    assert "no .pdf files" in gridwave("plot", "a.h5", "-o", "out.pdf", status=2).stderr
    for name in ["out.svg", "out.png"] * 2:
        gridwave("plot", "a.h5", "-o", name)
    Image.open(tmp_path / "out.png").verify()
    (tmp_path / "out.svg").write_text("format: 1\n")
    assert "overwrite a case" in gridwave("plot", "a.h5", "-o", "out.svg", status=2).stderr


def test_modes_responses_and_sweeps_are_drawn_too(picture, tmp_path):
    modes = [{"real": -1, "imag": 5}, {"real": 2, "imag": 0}]
    (tmp_path / "modes.json").write_text(json.dumps({"modes": modes}))
    np.testing.assert_allclose(
        points(charts(picture("modes.json"))[0]), [[-1, -1], [5, -5]], atol=0.01
    )

    locus = [{"value": k, "modes": [{"real": k - 2.5, "imag": 1}]} for k in (1, 2, 3)]
    (tmp_path / "locus.json").write_text(json.dumps({"parameters": ["k"], "locus": locus}))
    np.testing.assert_allclose(
        points(charts(picture("locus.json"))[-1])[1], [-1.5, -0.5, 0.5], atol=0.01
    )

    hertz = np.geomspace(0.1, 100, 40)
    lag = (1 + 1j * hertz) ** -3
    response = {"input": "u", "output": "y", "real": list(lag.real), "imag": list(lag.imag)}
    (tmp_path / "lag.json").write_text(
        json.dumps({"frequencies": list(hertz), "responses": [response]})
    )
    gain, phase = charts(picture("lag.json"))
    np.testing.assert_allclose(points(gain)[1], 20 * np.log10(abs(lag)), atol=0.1)
    np.testing.assert_allclose(points(phase)[1], -3 * np.degrees(np.arctan(hertz)), atol=0.2)

    (tmp_path / "table.csv").write_text(
        "scenario,t,status,peak\n0,50 ms,ok,1\n1,80 ms,ok,3\n2,90 ms,diverged\n"
    )
    (peak,) = charts(picture("table.csv"))
    np.testing.assert_allclose(points(peak), [[50, 80], [1, 3]], atol=0.02)
    assert {"t (ms)", "scenarios without a value: 1"} <= set(texts(peak))
