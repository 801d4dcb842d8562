"""The shipped controllers that are written as equations."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

CASES = Path(__file__).resolve().parents[2] / "cases" / "controllers"
UNIFIED = CASES / "unified.yaml"


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_controller_takes_under_40_lines(path):
    (model,) = yaml.safe_load(path.read_text(encoding="utf-8"))["models"].values()
    assert len(model["equations"].splitlines()) < 40


def twins(folder, keys, network):
    """The shipped case with these keys, and the same with the built-in inverter."""
    own = yaml.safe_load(UNIFIED.read_text(encoding="utf-8"))
    own["expect"] = []
    own["events"].insert(
        1, {"at": 0.7, "fault": {"bus": "pcc", "phases": "bc", "r": 0.1, "duration": 0.05}}
    )
    own["components"]["control"] |= keys
    for name, changes in network.items():
        own["components"][name] |= changes
    built_in = yaml.safe_load(yaml.safe_dump(own).replace("control.", "inv."))
    stated = built_in["components"].pop("control")
    built_in["components"]["inv"] |= stated | {"type": "unified_inverter"}
    del built_in["components"]["inv"]["inputs"], built_in["components"]["inv"]["sets"]
    shared = ["inv.i", "inv.ia", "inv.p_bus", "inv.q_bus", "inv.f", "pcc.v", "pcc.vb"]
    for name, case in {"own": own, "built-in": built_in}.items():
        case["record"] = {"signals": shared}
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(case), encoding="utf-8")
    return folder / "own.yaml", folder / "built-in.yaml"


@pytest.mark.parametrize(
    ("keys", "network"),
    [
        ({}, {}),
        ({"epsilon": 1, "phi": 70}, {}),
        ({"epsilon": 0.2, "mu": 30, "eta1": 10, "eta2": 10}, {}),
        ({"epsilon": 1, "gamma": 5}, {"grid": {"frequency": 60.1}}),
    ],
    ids=["hybrid", "forming", "nearly following", "synchronising off 60 Hz"],
)
def test_the_users_unified_controller_is_the_built_in_one(
    simulate, eigenvalues, tmp_path, keys, network
):
    own, built_in = twins(tmp_path, keys, network)
    ours, theirs = simulate(own), simulate(built_in)
    for name in theirs:
        assert_allclose(ours[name], theirs[name], rtol=0, atol=1e-6, err_msg=name)
    for time in (0, 3.5):
        modes = [eigenvalues(case, "--at", time) for case in (own, built_in)]
        assert_allclose(*modes, rtol=1e-6, atol=1e-6)


def test_a_dispatch_finds_the_users_references(simulate):
    quiet = [
        "events=[]",
        "expect=[]",
        "simulation.stop=0.1",
        "record.signals=[inv.p_bus, inv.q_bus]",
    ]
    unstated = ["control.p_ref=null", "control.q_ref=null"]
    run = simulate(UNIFIED, "inv.dispatch={p: 0.7, q: 0.1}", *quiet, *unstated)
    assert_allclose(run["inv.p_bus"] + 1j * run["inv.q_bus"], 0.7 + 0.1j, atol=1e-9)


def test_secondary_control_restores_the_frequency_and_shares_as_it_is_told(simulate):
    signals = "[town.frequency, agc.order, inv*.p_ref, inv*.p]"
    run = simulate(CASES / "secondary.yaml", f"record.signals={signals}", "simulation.stop=16")
    assert np.ptp(run["agc.order"][run.time <= 1]) < 1e-9
    assert run["town.frequency"].min() < 59.99
    assert run["town.frequency"][-1] == pytest.approx(60, abs=1e-6)
    order = run["agc.order"][-1] - run["agc.order"][0]
    for unit, share in {"inv1": 0.5, "inv2": 0.3, "inv3": 0.2}.items():
        assert_allclose(run[f"{unit}.p_ref"], 0.4 + share * run["agc.order"], atol=1e-12)
        assert run[f"{unit}.p"][-1] - run[f"{unit}.p"][0] == pytest.approx(share * order, abs=1e-5)
