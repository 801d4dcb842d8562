"""The report of `gridwave assess`, in a browser."""

import csv

TEXT = "=<img src=x onerror=alert(1)> & </svg>"

PLANT = f"""\
format: 1
title: "{TEXT}"
plant: {{bus: poi, rating: 1 MW}}
components:
  "<b>": {{type: regfm_a1, bus: poi, dispatch: {{p: 0, q: 0}}}}
"""

MEASURES = {
    "min": "at_least: 2",
    "peak": "at_most: 2",
    "final": "at_least: 0, at_most: 1",
    "rocof": "at_most: 100, window: 10 ms",
    "settling_time": "within: 0.01, at_most: 1",
    "recovery_time": "above: 0.4, at_most: 1",
    "time_outside": "below: 0.6, at_most: 1",
    "margin": "above: [[0, 0], [0.1, 0.2]]",
    "swing": "at_most: 1",
    "rise_time": "of: max, at_most: 1",
    "response_time": "of: max, at_most: 1",
    "overshoot": "at_most: 1e9",
    "damping_ratio": "at_least: 0.01",
}

SUITE = f"""\
format: 1
notes: ["{TEXT}"]
simulation: {{stop: 0.5 s}}
components:
  grid: {{type: source, bus: poi, scr: 5}}
  plant: {{plant: $plant, bus: poi, dispatch: {{p: 0.5, v: 1}}}}
events: [{{at: 0.1 s, set: {{grid.angle: -10}}}}]
measures:
  "{TEXT}": {{trips: plant, at_most: 0, source: "{TEXT}"}}
  spread: {{angle_spread: "*", at_most: 90}}
""" + "".join(f"  {key}: {{{key}: plant/<b>.p, {more}}}\n" for key, more in MEASURES.items())


def test_each_criterion_has_its_limit_drawn_and_text_stays_text(gridwave, browser, tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT)
    (tmp_path / "suite.yaml").write_text(SUITE)
    gridwave("assess", "plant.yaml", "--suite", "suite.yaml", "-o", "out", status=1)
    browser.open(tmp_path / "out/report.html")
    assert browser.texts("h1") == [TEXT]
    assert browser.texts("img, script") == []
    assert "screening, and not a submission" in browser.texts(".notice")[0]
    assert browser.texts(".criterion b") == [TEXT, "spread", *MEASURES]
    assert browser.texts(".criterion:has(.fail) b") == ["min"]
    assert browser.texts(".criterion:has(.fail) dd")[1] == "at least 2 pu"
    assert browser.texts(".criterion:not(:has(path.limit)), .criterion:not(:has(path.trace))") == []
    with (tmp_path / "out/table.csv").open(newline="") as file:
        assert next(csv.DictReader(file))["criterion"] == "'" + TEXT
