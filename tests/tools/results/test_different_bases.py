"""Two results whose signals are on different bases, in `compare` and `plot`."""

import json

import h5py
import numpy as np
import pytest

TIME = np.arange(11) * 0.1


@pytest.fixture(autouse=True)
def plants(result):
    """`small` has the per-unit values of `large`, and `alike` its physical ones."""
    for name, value, power, voltage in [
        ("large", 1, 40e6, 132e3),
        ("small", 1, 30e6, 66e3),
        ("alike", 2, 20e6, 66e3),
    ]:
        with h5py.File(result(f"{name}.h5", TIME, {"inv.p": value, "inv.v": value}), "r+") as file:
            file["signals/inv/p"].attrs.update(unit="pu", si_unit="W", to_si=power)
            file["signals/inv/v"].attrs.update(unit="pu", si_unit="V", to_si=voltage)


@pytest.fixture
def compare(gridwave):
    def run(*arguments, status):
        output = gridwave("compare", *arguments, "--json", status=status).stdout
        report = json.loads(output)["comparisons"][0]
        return [signal["error"] for signal in report["signals"]], report["warnings"]

    return run


@pytest.mark.parametrize(
    ("arguments", "errors"),
    [
        (["large.h5", "small.h5"], [10, 66]),
        (["small.h5", "large.h5"], [10, 66]),
        (["large.h5", "alike.h5"], [0, 0]),
        (["large.h5", "small.h5", "--scale=inv.p=-1"], [70, 66]),
    ],
)
def test_tolerances_with_units_compare_physical_values(compare, arguments, errors):
    found = compare(*arguments, "--abs-tol=0.5MW", "--abs-tol=0.2kV", status=int(any(errors)))
    assert found == (pytest.approx(errors, abs=1e-9), [])


def test_per_unit_values_are_compared_with_a_warning_of_their_bases(compare):
    errors, [warning] = compare("large.h5", "small.h5", status=0)
    assert errors == [0, 0]
    assert "inv.p (40 MW against 30 MW), inv.v (132 kV against 66 kV);" in warning
    errors, [warning] = compare("large.h5", "small.h5", "--abs-tol=11MW", status=0)
    assert errors == pytest.approx([10, 0])
    assert "bases for inv.v (132 kV against 66 kV);" in warning
    assert compare("large.h5", "large.h5", status=0) == ([0, 0], [])


def test_a_voltage_is_not_compared_in_megawatts(gridwave):
    arguments = ["large.h5", "small.h5", "--map=inv.p=inv.v", "--abs-tol=1MW"]
    assert "cannot be in W" in gridwave("compare", *arguments, status=2).stderr


@pytest.mark.parametrize(
    "command",
    [
        ["plot", "-o", "page.html"],
        ["plot", "-o", "page.html", "--scale=inv.v=2"],
        ["compare", "--html", "page.html"],
    ],
)
def test_a_page_switches_each_curve_to_megawatts_on_its_own_base(
    gridwave, browser, tmp_path, command
):
    gridwave(*command, "large.h5", "small.h5", "--signals=inv.p")
    browser.open(tmp_path / "page.html")
    sizes = browser.charts("chart.series.map((curve) => curve.stored.y[0] * curve.si.y.factor)")
    assert sizes[0] == pytest.approx([40e6, 30e6])
