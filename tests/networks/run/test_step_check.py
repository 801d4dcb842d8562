"""`run --check-step` against a closed form."""

import h5py
import numpy as np
import pytest

RL = """
format: 1
simulation: {step: 200 us, stop: 0.1 s}
components:
  grid: {type: source, bus: a}
  load: {type: load, bus: a, r: 0.05, x: 0.5, closed: false}
events: [{at: 10.13 ms, close: load}]
record: {signals: [a.va, load.ia, load.ib]}
"""


def reported(stdout):
    rows = [line.split() for line in stdout.split("at (s)\n")[1].splitlines()]
    return {name: (float(error), unit, float(time)) for name, error, unit, time in rows}


@pytest.mark.parametrize("every", ["200us", "1ms"])
def test_the_estimate_is_the_true_error_of_an_rl_load(gridwave, simulate, tmp_path, every):
    (tmp_path / "rl.yaml").write_text(RL)
    errors = reported(
        gridwave("run", "rl.yaml", "--check-step", f"--set=record.every={every}").stdout
    )
    run = simulate(tmp_path / "rl.h5")
    omega, start = 2 * np.pi * 60, 10.13e-3
    decay = np.exp(-0.1 * omega * (run.time - start))
    vector = (np.exp(1j * omega * run.time) - np.exp(1j * omega * start) * decay) / (0.05 + 0.5j)
    for name, lag in (("load.ia", 0), ("load.ib", 2 * np.pi / 3)):
        true = np.abs(run[name] - (vector * np.exp(-1j * lag)).real * (run.time > start))
        error, unit, time = errors[name]
        assert error == pytest.approx(true.max(), rel=0.1)
        assert true[np.argmin(np.abs(run.time - time))] == pytest.approx(true.max(), rel=0.1)
        assert unit == "pu"
    assert list(errors)[-1] == "a.va"
    assert errors["a.va"][0] < 1e-12


def test_the_check_changes_neither_the_result_nor_the_verdict(gridwave, tmp_path):
    (tmp_path / "rl.yaml").write_text(RL + "expect: [{signal: load.ia, max: 1}]")
    gridwave("run", "rl.yaml", "-o", "plain.h5", status=1)
    assert reported(gridwave("run", "rl.yaml", "--check-step", status=1).stdout)
    with h5py.File(tmp_path / "plain.h5") as plain, h5py.File(tmp_path / "rl.h5") as checked:
        assert (plain["signals/load/ia"][:] == checked["signals/load/ia"][:]).all()
