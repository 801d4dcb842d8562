"""PSCAD's NAME.inf, with its channels ten to a file in NAME_01.out, NAME_02.out."""

import numpy as np
import pytest

TIME = [0, 0.001, 0.002]
NAMES = ["Vs:1", "Vs:2", "Vs:3", *"ABCDEGH", "P", "P"]


def rows(channels, time=TIME):
    """Channel k holds k + 1000 t."""
    return "".join(
        "".join(f"{value:24.13E}" for value in (t, *(k + 1000 * t for k in channels))) + "\r\n"
        for t in time
    )


@pytest.fixture(autouse=True)
def output(tmp_path):
    (tmp_path / "run.inf").write_text(
        "".join(
            f'PGB({k})  Output  Desc="{name}"  Group="G{k}"  Max=2.0  Min=-2.0  Units="MW"\r\n'
            for k, name in enumerate(NAMES, 1)
        )
    )
    (tmp_path / "run_01.out").write_text("Time 39 bus, case 2\r\n" + rows(range(1, 11)))
    (tmp_path / "run_02.out").write_text("Time 39 bus, case 2\r\n" + rows([11, 12]))


@pytest.mark.parametrize("given", ["run.inf", "run_01.out", "run_02.out"])
def test_any_file_stands_for_all_the_channels(gridwave, result, drawn, given):
    result("a.h5", TIME, {"inv.p": np.array([12, 13, 14]) / 2})
    gridwave("compare", "a.h5", given, "--map", "inv.p=G12:P", "--abs-tol", 1e-12)
    curves = drawn(given).curves
    assert list(curves) == [*NAMES[:10], "G11:P", "G12:P"]
    assert [curve.values[1] for curve in curves.values()] == list(range(2, 14))
    assert (curves["Vs:2"].panel, curves["Vs:2"].unit) == ("Vs", "MW")


def test_a_name_that_two_channels_share_is_not_guessed(gridwave, result):
    result("a.h5", TIME, {"inv.p": 1})
    error = gridwave("compare", "a.h5", "run.inf", "--map", "inv.p=P", status=2).stderr
    assert "choose 'G11:P' or 'G12:P'" in error


@pytest.mark.parametrize("title", ["Test Case\r\n", "Weak grid case\r\n", " \r\n", "1 2 3\r\n", ""])
def test_without_its_list_a_file_goes_by_column_numbers(drawn, tmp_path, title):
    (tmp_path / "lone_01.out").write_text(title + " 0.0 0.12345-100 0.5D+01\r\n 0.1E-02 1.0 2.0")
    page = drawn("lone_01.out")
    assert list(page.curves) == ["2", "3"]
    assert list(page.curves["2"].time) == [0, 0.001]
    assert page.curves["2"].values == pytest.approx([0, 1])
    assert page.curves["3"].values == pytest.approx([5, 2])
    assert "'lone.inf' is not beside it" in page.warnings


def test_a_missing_file_costs_only_its_own_channels(gridwave, drawn, tmp_path):
    (tmp_path / "run_02.out").unlink()
    page = drawn("run.inf")
    assert list(page.curves) == NAMES[:10]
    assert "run_02.out is missing" in page.warnings
    assert "run_02.out" in gridwave("plot", "run.inf", "--signals", "G12:P", status=4).stderr


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("run_02.out", rows([11, 12, 13]), "holds 3 channels, but run.inf lists 2"),
        ("run_02.out", rows([11, 12], [0, 0.5]), "at 0.5 s where run_01.out has one at 0.001 s"),
        ("run_02.out", "\n0.0 1.0 1.0\n0.001 ******** 1.0\n", "run_02.out:3: '********'"),
        ("run.inf", 'PGB(1) Desc="a"\nPGB(3) Desc="b"\n', "run.inf:2: this line should describe"),
    ],
)
def test_files_that_do_not_fit_together_are_refused(gridwave, tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    assert cause in gridwave("plot", "run.inf", status=2).stderr
