"""GENROU, GENROE, GENSAL, GENSAE and GENCLS against their definitions."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

XD, XQ, XDP, XQP, XPP, XL, S10, S12 = 1.8, 1.7, 0.3, 0.55, 0.25, 0.2, 0.1, 0.4
TDP, TDPP, TQP, TQPP = 2, 0.03, 0.4, 0.05
MODELS = ["genrou", "genroe", "gensal", "gensae"]


def machine(model):
    q_axis = "" if model.startswith("gensa") else f"xqp: {XQP}, tq0p: {TQP}, "
    return (
        f"type: {model}, bus: b, ra: 0, xd: {XD}, xq: {XQ}, xdp: {XDP}, xdpp: {XPP}, xl: {XL}, "
        f"td0p: {TDP}, td0pp: {TDPP}, tq0pp: {TQPP}, {q_axis}s10: {S10}, s12: {S12}"
    )


def saturation(model, flux):
    if model.endswith("e"):
        return S10 * flux ** (np.log(S12 / S10) / np.log(1.2))
    ratio = np.sqrt(1.2 * S12 / S10)
    knee = (ratio - 1.2) / (ratio - 1)
    return S10 * (max(flux - knee, 0) / (1 - knee)) ** 2 / flux


def phasor_model(model, x, efd, load):
    """The models' block diagrams at rated speed, on an impedance. Gives the rates, V and XadIfd."""
    eqp, kd, edp, kq = x
    salient = model.startswith("gensa")
    on_d = (eqp * (XPP - XL) + kd * (XDP - XPP)) / (XDP - XL)
    on_q = kq if salient else (edp * (XPP - XL) + kq * (XQP - XPP)) / (XQP - XL)
    current = (on_q + 1j * on_d) / (load + 1j * XPP)
    i_d, i_q = current.real, current.imag
    share = saturation(model, eqp if model == "gensal" else np.hypot(on_d, on_q))
    damper_d = eqp - kd - (XDP - XL) * i_d
    field = eqp + (XD - XDP) * (i_d + (XDP - XPP) / (XDP - XL) ** 2 * damper_d)
    field += share * (eqp if model == "gensal" else on_d)
    iron_q = 0 if model == "gensal" else share * on_q * (XQ - XL) / (XD - XL)
    if salient:
        q_rates = [-edp, ((XQ - XPP) * i_q - kq - iron_q) / TQPP]
    else:
        damper_q = edp - kq + (XQP - XL) * i_q
        slow = edp + (XQ - XQP) * ((XQP - XPP) / (XQP - XL) ** 2 * damper_q - i_q) + iron_q
        q_rates = [-slow / TQP, damper_q / TQPP]
    return [(efd - field) / TDP, damper_d / TDPP, *q_rates], abs(current * load), field


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("voltage", "share"), [(1, S10), (1.2, S12)])
def test_the_open_circuit_curve_passes_through_both_points(simulate, model, voltage, share):
    run = simulate(f"""
        simulation: {{stop: 1 ms}}
        record: {{signals: [sg.efd, sg.xad_ifd]}}
        components:
          sg: {{{machine(model)}, dispatch: {{v: {voltage}, angle: 0}}}}
        """)
    for name in run:
        assert run[name][-1] == pytest.approx(voltage * (1 + share), rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_loaded_machine_follows_its_block_diagram_after_a_field_step(simulate, model):
    load = 1.2
    run = simulate(f"""
        base: {{frequency: 600 Hz}}
        simulation: {{stop: 1.5 s, step: 10 us}}
        record: {{every: 10 ms, signals: [sg.v, sg.xad_ifd]}}
        components:
          sg: {{{machine(model)}, h: 1e6, field_voltage: 2, dispatch: {{v: 1, angle: 0}}}}
          town: {{type: shunt, bus: b, g: {1 / load}}}
        events: [{{at: 0, set: {{sg.field_voltage: 3.5}}}}]
        """)

    def at_rest(unknowns):
        rates, voltage, _ = phasor_model(model, unknowns[:4], unknowns[4], load)
        return [*rates, voltage - 1]

    start = fsolve(at_rest, [1, 1, 0.5, 0.5, 2])[:4]
    states = solve_ivp(
        lambda _, x: phasor_model(model, x, 3.5, load)[0],
        (0, 1.6),
        start,
        t_eval=run.time,
        rtol=1e-8,
    ).y.T
    expected = np.array([phasor_model(model, x, 3.5, load)[1:] for x in states])
    assert np.ptp(run["sg.v"]) > 0.15
    # The diagram lacks the stator's own transient, which the high base frequency makes small.
    np.testing.assert_allclose(run["sg.v"], expected[:, 0], atol=3e-4)
    np.testing.assert_allclose(run["sg.xad_ifd"], expected[:, 1], atol=1e-3)


def test_a_classical_machine_swings_at_the_frequency_of_the_equal_area_model(gridwave, tmp_path):
    (tmp_path / "c.yaml").write_text("""
format: 1
base: {frequency: 50 Hz}
components:
  grid: {type: source, bus: b}
  sg: {type: gencls, bus: b, rating: 3, h: 3.5, d: 4, ra: 0, xdp: 0.5, dispatch: {p: 0.8, q: 0.2}}
""")
    modes = json.loads(gridwave("modes", "c.yaml", "--json").stdout)["modes"]
    swing = min((m for m in modes if m["imag"] > 0), key=lambda m: m["imag"])
    synchronising = (1 + 0.5j * (0.8 - 0.2j)).real / 0.5
    assert swing["imag"] == pytest.approx(np.sqrt(100 * np.pi * synchronising / 7), rel=2e-3)
    assert swing["real"] == pytest.approx(-4 / 14, rel=5e-3)


def test_a_classical_machine_takes_a_governor(simulate):
    run = simulate("""
        simulation: {stop: 8 s, step: 200 us}
        record: {every: 0.1, signals: [sg.speed_deviation, sg.p_mechanical]}
        components:
          sg: {type: gencls, bus: b, h: 2, dispatch: {v: 1, angle: 0},
               governor: {type: tgov1, droop: 0.04, t1: 0.1, t2: 0, t3: 0}}
          town: {type: shunt, bus: b, g: 0.5}
        events: [{at: 0.1, set: {town.g: 0.6}}]
        """)
    gained = np.diff(run["sg.p_mechanical"][[0, -1]])[0]
    assert gained > 0.08
    assert run["sg.speed_deviation"][-1] == pytest.approx(-0.04 * gained, rel=1e-4)
