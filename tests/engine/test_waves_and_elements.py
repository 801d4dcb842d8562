"""Waves, cores and arresters in each way that a run can be stepped."""

import numpy as np
import pandas as pd
import pytest
import yaml

NETWORK = """
format: 1
simulation: {stop: 0.15 s}
components:
  grid: {type: source, bus: a, r: 0.01, x: 0.1}
  ab: {type: line, model: distributed, from: a, to: b, r: 0.01, x: 0.09, b: 0.8, x0: 0.3, r0: 0.05}
  mov: {type: arrester, bus: b, voltage: 1.7}
  tr: {type: transformer, from: b, to: c, r: 0.005, x: 0.1, group: YNd1,
       core: {current: 0.005, loss: 0.002, knee: 1.2, x_air: 0.3}}
  town: {type: load, bus: c, p: 0.6, q: 0.2}
  gen: {type: synchronous_machine, bus: c, dispatch: {p: 0.3, q: 0}}
record: {signals: [b.va, tr.ia, tr.flux_a, mov.energy, gen.p]}
"""


def events(at):
    return [
        {"at": at, "fault": {"bus": "b", "phases": "a", "r": 0.02, "duration": 0.01}},
        {"at": 0.1, "set": {"grid.voltage": 1.35}},
    ]


def test_a_sweep_forks_and_groups_them_to_the_bits_of_single_runs(gridwave, simulate, tmp_path):
    instants = [0.01 + 0.00313 * k for k in range(5)]
    signals = yaml.safe_load(NETWORK)["record"]["signals"]
    study = {
        "format": 1,
        "case": "network.yaml",
        "vary": {"at": instants},
        "events": events("$at"),
        "measures": {name.replace(".", "_"): {"final": name} for name in signals},
    }
    (tmp_path / "network.yaml").write_text(NETWORK)
    (tmp_path / "all.study.yaml").write_text(yaml.safe_dump(study))
    gridwave("sweep", "all.study.yaml", "-o", "swept", "--jobs", 1)
    table = pd.read_csv(tmp_path / "swept/table.csv", float_precision="round_trip")
    for row, at in enumerate(instants):
        run = simulate(tmp_path / "network.yaml", f"events={events(at)}")
        assert np.abs(run["tr.flux_a"]).max() > 1.3
        assert run["mov.energy"][-1] > 0
        for name in signals:
            assert table[name.replace(".", "_")][row] == run[name][-1]


def test_a_network_in_two_halves_gives_what_the_general_solver_does(simulate, tmp_path):
    case = yaml.safe_load(NETWORK)
    for k in range(3200):
        ends = {"from": f"n{(k - 1) // 2}" if k else "a", "to": f"n{k}"}
        line = {"type": "line", "model": "distributed", "r": 1, "x": 20, "b": 5e-5}
        case["components"][f"l{k}"] = line | ends
    case["simulation"]["stop"] = 0.008
    case["events"] = [{"at": 0.00102, "set": {"grid.voltage": 1.6}}]
    case["record"]["signals"] = ["n3000.va", "mov.energy", "tr.flux_b"]
    path = tmp_path / "large.yaml"
    path.write_text(yaml.dump(case, Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper)))
    one, two = (simulate(path, f"simulation.threads={count}") for count in (1, 2))
    general = simulate(path, "simulation.solver=general")
    assert one["mov.energy"][-1] > 0
    for name, values in one.items():
        assert np.array_equal(values, two[name])
        assert values == pytest.approx(general[name], abs=1e-7)


def test_a_fault_along_a_distributed_line_finds_it_at_rest(simulate, tmp_path):
    (tmp_path / "network.yaml").write_text(NETWORK)
    whole = simulate(tmp_path / "network.yaml", "simulation.stop=0.03")
    cut = simulate(
        tmp_path / "network.yaml",
        "simulation.stop=0.03",
        "events=[{at: 20 ms, fault: {line: ab, position: 0.3, r: 0.01}}]",
    )
    # The news takes 0.7 of the travel time of 712 us to reach b.
    gap = np.abs(cut["b.va"] - whole["b.va"])
    assert gap[cut.time < 0.0204].max() < 1e-4
    assert gap[cut.time < 0.0206].max() > 0.1
