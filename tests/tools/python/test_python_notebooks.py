"""What a notebook needs beyond runs: values, matrices, files, figures, messages and Ctrl-C."""

import json
import os
import pickle
import time

import gridwave as gw
import numpy as np
import pytest

HERTZ = np.geomspace(0.05, 2000, 12)


def assert_matrices_give_the_response(case, inputs, outputs):
    a, b, c, d, e, states, *_ = model = gw.state_space(case, inputs=inputs, outputs=outputs)
    gains = gw.response(case, HERTZ, inputs=inputs, outputs=outputs)
    expected = np.array([[gains[u, y] for u in model.inputs] for y in model.outputs])
    unit = np.eye(len(states))
    found = [c @ np.linalg.solve(s * unit - a, b) + d + s * e for s in 2j * np.pi * HERTZ]
    np.testing.assert_allclose(np.moveaxis(found, 0, -1), expected, rtol=1e-5, atol=1e-6)
    return model


def test_a_series_rl_circuit_has_the_textbook_matrix(divider):
    divider["components"]["line"]["x"] = 0.5
    model = gw.state_space(gw.Case(divider), inputs="grid.voltage", outputs="mid.v")
    omega = 2 * np.pi * 60
    rate = 1.25 * omega / 0.5
    np.testing.assert_allclose(model.a, [[-rate, omega], [-omega, -rate]], rtol=1e-6)
    gain = model.d - model.c @ np.linalg.solve(model.a, model.b)
    assert gain.item() == pytest.approx(1 / abs(1.25 + 0.5j))
    assert (model.inputs, model.outputs, model.e.item()) == (["grid.voltage"], ["mid.v"], 0)


def test_the_matrices_give_the_modes_and_the_responses(description, root):
    case = gw.Case(description)
    alone, found = gw.state_space(case), gw.modes(case)
    assert alone.states == found.states
    np.testing.assert_allclose(
        np.sort_complex(np.linalg.eigvals(alone.a).round(6)),
        np.sort_complex(found.eigenvalues.round(6)),
        atol=1e-5,
    )
    assert_matrices_give_the_response(
        case, ["inv.p_ref", "grid.voltage"], ["inv.p", "pcc.v", "pcc.f"]
    )
    machines = root / "cases/ieee39/machines.yaml"
    assert_matrices_give_the_response(machines, ["gen30.v_ref"], ["gen31.p", "b26.v", "b26.f"])


def test_a_capacitor_across_a_source_gives_a_term_in_the_inputs_rate(divider):
    divider["components"]["bank"] = {"type": "shunt", "bus": "top", "b": 0.3}
    divider["components"]["line"]["x"] = -2
    model = assert_matrices_give_the_response(
        gw.Case(divider), ["grid.voltage"], ["bank.p", "mid.v"]
    )
    assert model.e[0, 0] == pytest.approx(0.3 / (2 * np.pi * 60))


def test_a_cases_values_include_its_defaults(description):
    case = gw.Case(description).override({"load.rating": "2 MVA"})
    assert (case.value("load.q"), case.value("load.q", si=True)) == (0.125, 250e3)
    assert case.value("tie.x", si=True) == pytest.approx(10)
    assert [case.value(f"tie.{key}") for key in ("to", "closed", "b", "type")] == [
        "pcc",
        True,
        0,
        "line",
    ]
    assert case.values("*.mode") == {"inv.mode": "vf"}
    assert case.override(case.values("tie.*")).values() == case.values()
    with pytest.raises(KeyError, match="did you mean 'inv.p_ref'"):
        case.value("inv.pref")


def test_flow_has_the_commands_branches_and_still_unpacks(gridwave, case_file):
    expected = json.loads(gridwave("flow", case_file, "--json").stdout)
    buses, units = flow = pickle.loads(pickle.dumps(gw.flow(case_file)))
    assert [end._asdict() for end in flow.branches["tie"]] == [
        expected["branches"]["tie"][end] for end in ("from", "to")
    ]
    assert flow.loads["load"]._asdict() == expected["loads"]["load"]
    assert (len(buses["pcc"]), buses["pcc"].kv) == (3, expected["kv"]["pcc"])
    assert (len(units["inv"]), units["inv"].mw) == (4, expected["generation"]["inv"]["mw"])


def test_import_and_export_write_what_the_commands_write(gridwave, root, case_file, tmp_path):
    raw, dyr = (root / f"tests/networks/import/data/valley.{kind}" for kind in ("raw", "dyr"))
    with pytest.warns(gw.CaseWarning) as notes:
        case = gw.import_grid(raw, tmp_path / "valley.yaml", dyr=dyr, loads="current", limits=False)
    expected = gridwave("import", raw, "--dyr", dyr, "--loads=current", "--ignore-limits").stdout
    assert (tmp_path / "valley.yaml").read_text() == expected
    assert case.values() == gw.load(tmp_path / "valley.yaml").values()
    assert not any("--" in str(note.message) for note in notes)
    with pytest.raises(gw.InputError, match="`loads` cannot be 'motor'"):
        gw.import_grid(raw, loads="motor")

    result = gw.run(case_file)
    gridwave(
        "export",
        result.save(tmp_path / "a.h5"),
        "-o",
        "a.csv",
        "-s",
        "*.v",
        "--si",
        "--every=7",
        "--to=0.1",
    )
    written = gw.export(result, tmp_path / "b.csv", signals="*.v", si=True, every=7, stop=0.1)
    assert written.read_text() == (tmp_path / "a.csv").read_text()


def test_compare_takes_units_and_writes_its_reports(divider, tmp_path):
    case = gw.Case(divider)
    old, new = gw.run(case), gw.run(case.override({"load.p": 2}))
    page, junit = tmp_path / "c.html", tmp_path / "c.xml"
    assert not gw.compare(new, old, signals="mid.v", abs_tol="1.3 kV", html=page, junit=junit)
    assert "How the cases differ" in page.read_text() and "<failure" in junit.read_text()
    comparison = gw.compare(new, old, signals="mid.v", abs_tol={"*.v": "1400 V"})
    assert comparison and comparison.differences == ["load.p: 2 against 1"]
    assert comparison.files[0].signals["mid.v"].error == pytest.approx(1e4 * (1 / 1.25 - 1 / 1.5))


def test_a_result_plots_itself_with_matplotlib(case_file, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    result = gw.run(case_file)
    figure = result.plot(["inv.p", "*.v"], si=True, start=0.1, title=r"$\cost$")
    power, voltage = figure.axes
    assert [axes.get_title("left") for axes in figure.axes] == ["Active power", "Voltage"]
    assert (power.get_ylabel(), voltage.get_ylabel()) == ("kW", "kV")
    np.testing.assert_allclose(power.lines[0].get_ydata(), 1e3 * result["inv.p"][1000:])
    figure.savefig(tmp_path / "figure.png")


def test_messages_name_pythons_arguments(divider, tmp_path):
    result = gw.run(gw.Case(divider))
    with pytest.raises(
        gw.InputError, match="^result.h5: no sample lies between `start` and `stop`"
    ):
        gw.export(result, tmp_path / "a.csv", start=5)
    with pytest.raises(gw.InputError, match="^`abs_tol`: no signal can be in A"):
        gw.compare(result, result, signals="mid.v", abs_tol="1 A")
    longer = gw.run(gw.Case(divider).override({"simulation.stop": 0.04}))
    assert "use `stop` to compare" in str(gw.compare(result, longer))
    with pytest.raises(gw.InputError) as refusal:
        gw.Case(divider).override({"line.y": 1})
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize("call", [gw.load, gw.flow, gw.modes, gw.run, gw.import_grid])
def test_ctrl_c_ends_a_call_that_never_looks_up(call, ctrl_c, tmp_path):
    path = tmp_path / "slow"
    os.mkfifo(path)
    writer = os.open(path, os.O_RDWR)  # so a reader waits for ever
    began = time.monotonic()
    with ctrl_c():
        call(path)
    assert time.monotonic() - began < 5  # it is 0.6 s on an idle machine
    os.close(writer)


def test_a_diagram_is_the_commands(gridwave, case_file, tmp_path):
    gridwave("diagram", case_file, "--around=inv", "--depth=0", "-o", "a.svg")
    drawn = gw.diagram(case_file, tmp_path / "b.svg", around="inv", depth=0)
    assert drawn.read_text() == (tmp_path / "a.svg").read_text()
