"""What `gridwave modes` predicts, the run does."""

import numpy as np
import pytest

MIXED = "ieee39/paper"


def fitted_modes(samples, interval, order):
    """The rates of the exponentials in a signal, by the matrix pencil."""
    hankel = np.lib.stride_tricks.sliding_window_view(samples, len(samples) // 2)
    basis = np.linalg.svd(hankel, full_matrices=False)[2][:order].T
    shift = np.linalg.lstsq(basis[:-1], basis[1:], rcond=None)[0]
    return np.log(np.linalg.eigvals(shift).astype(complex)) / interval


@pytest.fixture
def ring_down(simulate, case_file):
    """A signal each millisecond after a small step."""

    def run(case, change, signal, stop, *overrides):
        settings = [f"simulation.stop={stop}", f"record={{every: 1 ms, signals: [{signal}]}}"]
        settings += [f"events=[{{at: 0, set: {{{change}}}}}]", "expect=[]"]
        return simulate(case_file(case), *settings, *overrides)[signal]

    return run


def test_the_39_bus_system_rings_down_in_its_least_damped_mode(modes, ring_down):
    found = modes(MIXED)
    assert found["stable"]
    slow = [mode for mode in found["modes"] if mode["imag"] > 0 and mode["frequency"] < 100]
    weakest = min(slow, key=lambda mode: mode["damping"])
    power = ring_down(MIXED, "load31.p: 0.1", "sg1.p", 0.9)
    fitted = fitted_modes(np.diff(power[300:]), 1e-3, order=14)
    fitted = fitted[(fitted.imag > 1) & (fitted.imag < 200 * np.pi)]
    measured = max(fitted, key=lambda rate: rate.real / abs(rate))
    assert measured.real == pytest.approx(weakest["real"], rel=0.02)
    assert measured.imag == pytest.approx(weakest["imag"], rel=0.02)


@pytest.mark.parametrize(
    ("case", "unit", "most", "step"),
    [(MIXED, "ui_pq", 40, "p_ref: 3.001"), ("small-signal/inverter", "inv", 5, "p_ref: 0.3331")],
)
@pytest.mark.parametrize("share", [0.99, 1.01])
def test_a_gain_past_its_limit_grows_and_one_inside_decays(
    modes, ring_down, case, unit, most, step, share
):
    span = [f"--vary={unit}.eta1,{unit}.eta2", "--from=2", f"--to={most}", "--points=2"]
    (limit,) = modes(case, *span)["limits"]
    gains = [f"{unit}.eta{k}={share * limit['value']}" for k in (1, 2)]
    ripple = np.diff(ring_down(case, f"{unit}.{step}", f"{unit}.p", 2, *gains))
    growth = np.log(ripple[1800:2000].std() / ripple[800:1000].std())
    assert (growth > 0) == (share > 1)
    predicted = modes(case, *(f"--set={gain}" for gain in gains))["eigenvalues"][0].real
    assert growth == pytest.approx(predicted, abs=0.1)


def test_every_small_signal_case_meets_its_expectations(root, simulate):
    cases = sorted((root / "cases" / "small-signal").glob("*.yaml"))
    assert cases
    for case in cases:
        assert "\nexpect:" in case.read_text("utf-8")
        simulate(case)
