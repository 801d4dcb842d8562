"""`compare` and `plot` from Python."""

import gridwave as gw
import pytest


@pytest.fixture
def scope(tmp_path):
    """The divider's 0.8 pu in percent, but 1 % higher at 10 ms, on a clock that is 5 s ahead."""
    path = tmp_path / "scope.csv"
    path.write_text("Zeit/ms;U in %;Remarks\n5000;80;on\n5010;81;\n5020;80;off\n")
    return path


def test_a_result_is_compared_with_another_tools_file(divider, scope):
    result = gw.run(gw.Case(divider))
    options = {"map": {"mid.v": "U"}, "shift": -5}
    found = gw.compare(result, scope, **options)
    signal = found.files[0].signals["mid.v"]
    assert not found
    assert (signal.error, signal.time) == pytest.approx((0.01, 0.01))
    assert str(found).startswith(f"result.h5 against {scope}")
    assert gw.compare(result, scope, abs_tol={"*.v": 0.011}, **options)
    assert gw.compare(result, scope, start=0.02, stop=0.02, **options)


def test_a_plot_takes_the_same_options_and_warns(divider, scope, tmp_path):
    result = gw.run(gw.Case(divider))
    page = gw.plot([result, scope], tmp_path / "page.html", map={"mid.v": "U"}, shift=-5)
    assert "mid.v (scope)" in page.read_text(encoding="utf-8")
    with pytest.warns(gw.CaseWarning, match="'Remarks' is not drawn"):
        gw.plot(scope, page)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"abs_tol": -1}, "negative"),
        ({"scale": float("nan")}, "finite"),
        ({"start": 2, "stop": 1}, "not later than stop"),
        ({"map": {"U": "W"}}, "the column 'W'"),
    ],
)
def test_a_mistaken_option_is_refused(scope, options, cause):
    with pytest.raises(gw.InputError, match=cause):
        gw.compare(scope, scope, **options)


def test_results_on_different_bases_are_compared_in_megawatts(tmp_path):
    def run(megawatts):
        path = tmp_path / "load.yaml"
        path.write_text(f"""
format: 1
base: {{power: {megawatts} MVA}}
simulation: {{stop: 20 ms}}
components:
  grid: {{type: source, bus: a}}
  town: {{type: load, bus: a, p: 1, q: 0}}
record: {{signals: [town.p]}}
""")
        return gw.run(gw.load(path))

    large, small = run(40), run(30)
    found = gw.compare(large, small, abs_tol="0.5 MW")
    assert not found
    assert found.files[0].signals["town.p"].error == pytest.approx(10)
    with pytest.warns(gw.CaseWarning, match="40 MW against 30 MW"):
        assert gw.compare(large, small)
