"""The sample files beside the checkout, on which release 1.0 was wrong."""

import shutil

import numpy as np
import pytest


@pytest.fixture
def folder(shared):
    return shared / "faults" / "imports"


@pytest.fixture
def run(gridwave, simulate, folder, tmp_path):
    """Imports a sample, and runs the file that adds its event."""

    def simulated(file, event, *options):
        stem = file.split(".")[0]
        dyr = folder / f"{stem}.dyr"
        dynamics = ["--dyr", dyr] if dyr.exists() else []
        gridwave("import", folder / file, *dynamics, *options, "-o", f"{stem}.yaml")
        shutil.copyfile(folder / f"{stem}-{event}.yaml", tmp_path / "event.yaml")
        return simulate(tmp_path / "event.yaml")

    return simulated


@pytest.mark.parametrize(
    ("file", "v"),
    [
        ("reactive-limit.raw", 0.89499),
        ("wmod3.raw", 1.0048),
        ("loadbus.raw", 0.97615),
        ("name.raw", 0.989433),
        ("rebase.m", 0.949877),
    ],
)
def test_the_second_bus_has_its_voltage(imported, folder, file, v):
    assert imported(folder / file).flow()["b2"]["v"] == pytest.approx(v, abs=5e-5)


@pytest.mark.parametrize(
    "name",
    [
        "version-23",
        "version-31",
        "version-36",
        "version-33-without-rev",
        "ic1",
        "quoted-zero",
        "no-generator",
    ],
)
def test_other_layouts_have_the_flow_of_version_33(imported, folder, name):
    expected = imported(folder / "version-33.raw").flow()["b2"]
    assert imported(folder / f"{name}.raw").flow()["b2"] == pytest.approx(expected)


def test_the_autotransformers_fault_has_the_peaks_of_a_plain_impedance(run):
    result = run("auto.raw", "fault")
    peaks = [max(abs(result[f"gen1.i{phase}"])) for phase in "abc"]
    assert peaks == pytest.approx([16.92, 28.75, 29.25], abs=0.02)


def test_the_plant_behind_an_autotransformer_is_stable(run):
    assert run("plant.raw", "kick")["gen2.i"][-1000:] == pytest.approx(0.80, abs=0.01)


def test_a_fault_on_the_delta_side_raises_the_sound_phases(run):
    result = run("ynd1.raw", "fault")
    assert max(result["b2.vb"][-500:]) == pytest.approx(np.sqrt(3), abs=1e-3)
    assert max(abs(result["gen1.ia"])) < 1e-6


@pytest.mark.parametrize(
    ("file", "options", "v"),
    [("double.raw", [], 0.9724), ("feeder.m", ["--units", "source"], 0.96381)],
)
def test_the_voltage_after_a_line_opens(run, file, options, v):
    assert run(file, "trip", *options)["b2.v"][-1] == pytest.approx(v, abs=1e-4)


def test_a_dc_line_carries_what_the_ac_line_cannot(imported, folder):
    case = imported(folder / "dc-line-no-flow.raw")
    assert case.components["dc1_2_rectifier"]["dispatch"]["p"] == "-300 MW"
    assert 0.9 < case.flow()["b2"]["v"] < 1


def test_a_negative_resistance_is_named_with_its_remedy(imported, folder):
    assert "(see --max-xr): line1_2_2" in imported(folder / "negative-resistance.raw").notes
