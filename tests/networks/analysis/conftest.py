"""Fixtures for small-signal analysis, and the paper's own model to compare it with."""

import json
import textwrap

import numpy as np
import pytest
from scipy.optimize import fsolve

OMEGA = 120 * np.pi


@pytest.fixture
def case_file(root, tmp_path):
    """A shipped case by its name, or YAML text after `format: 1`."""

    def path(case):
        if "\n" not in case:
            return root / "cases" / f"{case}.yaml"
        (tmp_path / "analysed.yaml").write_text("format: 1\n" + textwrap.dedent(case), "utf-8")
        return tmp_path / "analysed.yaml"

    return path


@pytest.fixture
def modes(gridwave, case_file):
    """The JSON of `gridwave modes`, with the modes also as the complex array "eigenvalues"."""

    def find(case, *options):
        found = json.loads(gridwave("modes", case_file(case), "--json", *options).stdout)
        for holder in found.get("locus", [found]):
            holder["eigenvalues"] = np.array([m["real"] + 1j * m["imag"] for m in holder["modes"]])
        return found

    return find


@pytest.fixture
def response(gridwave, case_file):
    """`gridwave response` as s = jω, and for each method gains by frequency, output and input."""

    def find(case, *options):
        found = json.loads(gridwave("response", case_file(case), "--json", *options).stdout)
        s = 2j * np.pi * np.array(found["frequencies"])
        inputs = len({each["input"] for each in found["responses"]})
        methods = {}
        for each in found["responses"]:
            values = np.array(each["real"]) + 1j * np.array(each["imag"])
            methods.setdefault(each["method"], []).append(values)
        return s, *(np.reshape(rows, (inputs, -1, len(s))).T for rows in methods.values())

    return find


@pytest.fixture
def paper_model():
    """A and B of the paper's model in the grid's frame.

    The states are δ, Vm, id and iq, and for a real PLL its angle and integral. The inputs are the
    grid's voltage, and its frequency in hertz.
    """

    def linearise(epsilon=1, mu=0, eta=1, r=0.01, real_pll=False):
        def rates(z):
            delta, vm, i_d, i_q, pll, integral, u, hertz = z
            slip = 2 * np.pi * hertz - OMEGA
            measured = integral - 88.9 * np.sin(pll) if real_pll else slip
            power = vm * np.exp(1j * delta) * (i_d - 1j * i_q)
            di = (vm * np.exp(1j * delta) - u) * OMEGA / 0.04
            di -= (r * OMEGA / 0.04 + 1j * (OMEGA + slip)) * (i_d + 1j * i_q)
            d_delta = (1 - epsilon) * measured - slip + eta * (0.333 - power.real) / vm**2
            d_vm = mu * vm * (1.0138**2 - vm**2) + eta * (0.267 - power.imag) / vm
            return np.array([d_delta, d_vm, di.real, di.imag, measured - slip, -3948 * np.sin(pll)])

        rest = [0, 0, 1, 60]
        x = fsolve(lambda x: rates([*x, *rest])[:4], [0, 1, 0.3, -0.3], xtol=1e-12)
        z = np.array([*x, *rest])
        slopes = np.array([(rates(z + h) - rates(z - h)) / 2e-5 for h in 1e-5 * np.eye(8)]).T
        size = 6 if real_pll else 4
        return slopes[:size, :size], slopes[:size, 6:], x

    return linearise
