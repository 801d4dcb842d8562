"""The pages of `gridwave plot` and `gridwave compare --html`, as Chromium draws them."""

import json

import numpy as np
import pytest

TIME = np.arange(1001) * 1e-3
HOSTILE = "</script><img src=x onerror=alert(1)><!--"


@pytest.fixture
def show(gridwave, browser, tmp_path):
    def plot(*arguments):
        gridwave("plot", *arguments, "-o", "page.html")
        browser.open(tmp_path / "page.html")
        return browser

    return plot


@pytest.fixture
def analysis(tmp_path):
    def write(**document):
        (tmp_path / "analysis.json").write_text(json.dumps(document))
        return "analysis.json"

    return write


def test_runs_are_overlaid_by_quantity_with_units_and_events(show, result):
    result("a.h5", TIME, {"inv.f": 60 + TIME, "inv.p": TIME}, [(0.25, "close link")])
    result("b.h5", TIME[::7], {"inv.p": 0.5})
    page = show("a.h5", "b.h5", "--si")
    assert page.texts("figcaption") == ["Active power", "Frequency"]
    assert page.texts(".y-label") == ["MW", "Hz"]
    assert page.texts(".legend span") == ["inv.p (a)", "inv.p (b)", "inv.f (a)"]
    page.mouse("Moved", 0.25, 0.5)
    readings = [float(text) for text in page.texts("output")]
    assert readings == pytest.approx([0.5, 1, 60.25], rel=0.01)
    assert page.texts(".tip")[0] == "0.25 s: close link"


def test_a_drag_zooms_every_panel_and_a_double_click_undoes_it(show, result):
    result("a.h5", TIME, {"inv.p": TIME, "inv.f": 60 + TIME})
    page = show("a.h5")
    page.mouse("Pressed", 0.2, 0.5, button="left", clickCount=1)
    page.mouse("Released", 0.4, 0.5, button="left", clickCount=1)
    np.testing.assert_allclose(page.charts("chart.graph.xAxisRange()"), [[0.2, 0.4]] * 2, atol=2e-3)
    assert page.charts("chart.graph.yAxisRange()")[1] == pytest.approx([60.2, 60.4], abs=0.02)
    for kind in ("Pressed", "Released"):
        page.mouse(kind, 0.3, 0.3, button="left", clickCount=2)
    np.testing.assert_allclose(page.charts("chart.graph.xAxisRange()"), [[0, 1]] * 2)


def test_one_sample_in_three_million_still_shows_as_a_spike(show, result, tmp_path):
    values = np.zeros(3_000_000)
    values[[1_234_567, 2_000_001]] = 5, -3
    result("a.h5", np.arange(len(values)) * 1e-5, {"inv.p": values})
    page = show("a.h5")
    assert (tmp_path / "page.html").stat().st_size < 4e6
    assert "thinned" in page.texts(".hint")[0]
    drawn = np.array(page.charts("chart.graph.rawData_")[0])
    spikes = drawn[drawn[:, 1] != 0]
    np.testing.assert_allclose(spikes, [[12.34567, 5], [20.00001, -3]], atol=30 / 900)


def test_constants_gaps_and_a_single_sample_are_drawn(show, result):
    result("a.h5", [0.0], {"inv.p": np.nan, "inv.f": 60}, status="diverged")
    page = show("a.h5")
    assert "'diverged'" in page.texts(".warning")[0]
    low, high = page.charts("chart.graph.yAxisRange()")[1]
    assert 59 < low < 60 < high < 61


def test_a_trajectory_may_turn_back_along_its_x_signal(show, result):
    angle = 2 * np.pi * TIME
    result("a.h5", TIME, {"inv.p": np.cos(angle), "inv.f": 60 + np.sin(angle)})
    page = show("-s", "inv.f,inv.p", "a.h5", "-x", "inv.p")
    assert page.texts(".x-label") == ["inv.p (pu)"]
    x, y = page.charts("[[...chart.series[0].x], [...chart.series[0].y]]")[0]
    np.testing.assert_allclose(np.array(x) + 1j * (np.array(y) - 60), np.exp(1j * angle), atol=1e-6)


def test_a_pattern_draws_each_device_against_its_own_signal(show, result):
    result("a.h5", TIME, {"one.p": 1, "one.f": 59, "two.p": 2, "two.f": 61, "bus.f": 60})
    page = show("a.h5", "-x", "*.p")
    assert page.texts(".x-label") == ["p (pu)"]
    starts = page.charts("chart.series.map(s => [s.name, s.x[0], s.y[0]])")
    assert starts == [[["one.f", 1, 59], ["two.f", 2, 61]]]


def test_names_stay_text_on_every_kind_of_page(show, result, analysis, tmp_path):
    result("a.h5", TIME, {f"{HOSTILE}.p": TIME}, [(0.5, HOSTILE)])
    modes = analysis(modes=[{"real": -1, "imag": 2, "participation": {HOSTILE: 1}}])
    (tmp_path / "table.csv").write_text(f"scenario,bus,status,nadir,message\n1,{HOSTILE},ok,59,\n")
    page = show("a.h5", modes, "table.csv", "--title", HOSTILE)
    assert page.texts("img") == []
    for selector in ("title", "h1", "td", "th span", ".dygraph-axis-label"):
        assert HOSTILE in page.texts(selector)
    assert f"{HOSTILE}.p" in page.texts(".legend span")


def test_modes_are_mirrored_and_listed_with_damping_and_participation(show, analysis):
    ringing = {"real": -3, "imag": 4, "participation": {"inv.angle": 0.75, "inv.pll": 0.25}}
    page = show(analysis(modes=[ringing, {"real": 2, "imag": 0}], states=["inv.pll", "inv.angle"]))
    points = page.charts("chart.series.map(s => [s.name, s.x, s.y])")[0]
    assert points == [["stable", [-3, -3], [4, -4]], ["unstable", [2], [0]]]
    assert page.texts("tbody .number") == ["2", "0", "0", "−100", "−3", "4", "0.6366", "60"]
    assert page.texts(".map tr:last-child td") == ["−3 ± j4", "0.25", "0.75"]


def test_a_root_locus_shows_where_it_crosses_the_axis(show, analysis):
    locus = [{"value": k, "modes": [{"real": k - 2.5, "imag": 2 * np.pi}]} for k in range(5)]
    limit = {"value": 2.5, "real": 0, "imag": 2 * np.pi, "stable_below": True}
    page = show(analysis(parameters=["inv.mu"], locus=locus, limits=[limit]))
    assert page.texts("td") == ["2.5", "1", "below"]
    assert page.charts("chart.series[0].y")[1] == [-2.5, -1.5, -0.5, 0.5, 1.5]


def test_three_equal_lags_give_9_db_at_their_corner_and_turn_past_180_degrees(show, analysis):
    hertz = np.logspace(-2, 2, 41)
    gain = (1 + 1j * hertz) ** -3
    response = {"input": "u", "output": "y", "real": list(gain.real), "imag": list(gain.imag)}
    both = [response | {"method": method} for method in ("linear", "scan")]
    page = show(analysis(frequencies=list(hertz), responses=both))
    decibels, degrees = page.charts("chart.series[1].y")
    assert decibels[20] == pytest.approx(-30 * np.log10(2))
    np.testing.assert_allclose(degrees, -3 * np.degrees(np.arctan(hertz)))


def test_a_sweep_draws_each_measure_against_the_varied_value(show, tmp_path):
    rows = [
        f"{bus}{ms},b{bus},{ms} ms,ok,{60 - bus * ms / 100}," for bus in (1, 2) for ms in (50, 25)
    ]
    lines = ["scenario,bus,duration,status,nadir,message", *rows, '5,b2,75 ms,diverged,,"at 1, 2"']
    (tmp_path / "table.csv").write_text("\n".join(lines))
    page = show(".")
    assert page.texts(".x-label") == ["duration (ms)"]
    assert page.charts("chart.series.map(s => [s.name, s.x, s.y])")[0] == [
        ["bus = b1", [25, 50], [59.75, 59.5]],
        ["bus = b2", [25, 50, 75], [59.5, 59, None]],
    ]
    assert page.texts(".failed td") == ["5", "b2", "75 ms", "diverged", "", "at 1, 2"]


def test_a_comparison_draws_the_overlay_and_the_error(gridwave, browser, result, tmp_path):
    result("a.h5", TIME, {"inv.f": 60, "inv.p": 1.1 * TIME})
    result("b.h5", TIME[::10], {"inv.f": 60, "inv.p": TIME[::10]})
    gridwave("compare", "a.h5", "b.h5", "--html", "page.html", status=1)
    browser.open(tmp_path / "page.html")
    assert browser.texts("figcaption") == ["inv.p", "inv.p: error", "inv.f", "inv.f: error"]
    ends = browser.charts("chart.series.map(s => s.y.at(-1))")
    np.testing.assert_allclose(ends[:2], [[1.1, 1], [0.1, 1e-6]], rtol=1e-6)


def test_the_page_is_named_after_the_result_and_replaces_no_data(gridwave, result, tmp_path):
    before = result("a.h5", TIME, {"inv.p": TIME}).read_bytes()
    other = result("b.h5", TIME, {"inv.p": TIME})
    assert gridwave("plot", "a.h5").stdout == "a.html\n"
    (tmp_path / "link.html").symlink_to(other)
    gridwave("plot", "b.h5", "-o", "link.html", status=2)
    gridwave("plot", "a.h5", "-o", "b.h5", status=2)
    assert other.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"modes": [{"real": 1}]}', "'imag' is missing"),
        ('{"buses": {}}', "'modes' is missing"),
        ('{"modes": [', "line 1"),
        ('{"modes": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=["incomplete", "foreign", "cut short", "deep"],
)
def test_json_that_cannot_be_drawn_is_refused(gridwave, tmp_path, text, cause):
    (tmp_path / "x.json").write_text(text)
    assert cause in gridwave("plot", "x.json", status=2).stderr


def test_a_meter_takes_the_place_of_its_instantaneous_twin(show, result):
    result("a.h5", TIME, {"poi.f": 60, "poi.v": 1, "poi.v1": 1, "inv.v": 1, "poi.v2": 0})
    page = show("a.h5")
    titles = [
        "Frequency",
        "Voltage",
        "Negative- and zero-sequence voltage",
        "Instantaneous voltage",
    ]
    assert page.texts("figcaption") == titles
    assert page.texts(".legend span") == ["poi.f", "poi.v1", "inv.v", "poi.v2", "poi.v"]


def test_a_spike_runs_off_the_scale_and_a_short_fault_does_not(show, result):
    spiked, faulted = 0.5 + 0.1 * TIME, 1 + 0.01 * TIME
    spiked[300], faulted[300:320] = 40, 0.1
    result("a.h5", TIME, {"inv.p": spiked, "inv.v": faulted})
    page = show("a.h5")
    power, voltage = page.charts("chart.graph.yAxisRange()")
    assert 0.6 < power[1] < 0.8
    assert voltage[0] < 0.1
    assert page.charts("chart.offScale.hidden") == [False, True]
    assert "0.5 to 40" in page.texts(".off-scale")[0]
    page.charts("chart.offScale.click()")
    assert page.charts("chart.graph.yAxisRange()")[0][1] > 40
