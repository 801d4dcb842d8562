"""`gridwave response`: transfer matrices and admittances, linear and scanned."""

import numpy as np
import pytest

OMEGA = 120 * np.pi
INVERTER = "small-signal/inverter"
PAPERS = ["--input=grid.voltage,grid.frequency", "--output=inv.id,inv.iq"]

# Every kind of unit, in an island that is free to turn.
MIXED = """
    components:
      gen:
        type: synchronous_machine
        bus: a
        rating: 3 MVA
        inertia: 1
        dispatch: {v: 1.02, angle: 10}
        governor: {t1: 0.02, t2: 0, t3: 0}
        exciter: {gain: 30, ta: 0, tb: 0}
      tr: {type: transformer, from: a, to: b, r: 0.01, x: 0.05, group: Dyn11, tap: 1.02}
      line: {type: line, from: b, to: c, r: 0.03, x: 0.1, b: 0.05}
      load: {type: load, bus: c, p: 1.5, q: 0.3}
      gfm: {type: gfm_inverter, bus: b, rating: 2 MVA, dispatch: {p: 0.3, q: 0.1}}
      gfl: {type: gfl_inverter, bus: c, rating: 0.5 MVA, p_ref: 0.5}
      inv: {type: unified_inverter, bus: c, mode: hybrid, p_ref: 0.2, filter: {b: 0.02}}
    """

PASSIVE = """
    components:
      grid: {type: source, bus: a, r: 0.02, x: 0.2, angle: 40, frequency: 59}
      load: {type: load, bus: a, r: 1, x: 0.5, rating: 2 MVA}
      bank: {type: shunt, bus: a, b: 0.1}
      line: {type: line, from: a, to: b, x: 0.1}
      tie: {type: breaker, from: b, to: dead, closed: false}
    """


def assert_agree(scanned, linear):
    assert np.abs(abs(scanned / linear) - 1).max() < 0.02
    assert np.abs(np.angle(scanned / linear, deg=True)).max() < 2


def in_dq(admittance, s, omega):
    """The dq matrix of a balanced admittance, which is a function of s/ω0."""
    upper, lower = admittance((s + 1j * omega) / OMEGA), admittance((s - 1j * omega) / OMEGA)
    direct, cross = (upper + lower) / 2, (upper - lower) / 2j
    return np.array([[direct, -cross], [cross, direct]]).transpose(2, 0, 1)


def transfer(a, b, s):
    return np.array([np.linalg.solve(each * np.eye(len(a)) - a, b) for each in s])


@pytest.mark.parametrize(
    ("mode", "epsilon", "mu"), [("pq", 0, 0), ("qf", 1, 0), ("pv", 0, 30), ("vf", 1, 30)]
)
def test_the_bode_plots_are_those_of_the_papers_model(response, paper_model, mode, epsilon, mu):
    s, found = response(f"small-signal/bode-{mode}", *PAPERS)
    a, b, _ = paper_model(epsilon, mu)
    np.testing.assert_allclose(found, transfer(a, b, s)[:, 2:4], rtol=1e-4, atol=1e-8)


def test_a_real_pll_lets_the_grids_frequency_through_to_the_current(response, paper_model):
    s, found = response("small-signal/bode-pq-real-pll", *PAPERS)
    a, b, (_, _, i_d, i_q) = paper_model(epsilon=0, real_pll=True)
    states = transfer(a, b, s)
    in_pll_frame = states[:, 2:4] + np.array([[i_q], [-i_d]]) * states[:, 4:5]
    np.testing.assert_allclose(found, in_pll_frame, rtol=1e-4, atol=1e-8)
    ideal = response("small-signal/bode-pq", *PAPERS)[1]
    assert abs(found[:, 0, 1]).max() > 50 * abs(ideal[:, 0, 1]).max()


@pytest.mark.parametrize("case", ["pq", "qf", "pv", "vf", "pq-real-pll"])
def test_a_scan_agrees_with_the_linear_response_from_1_hz_to_1_khz(response, case):
    tones = "--frequencies=1,7,60,250,1kHz"
    _, linear, scanned = response(f"small-signal/bode-{case}", *PAPERS, "--scan", tones)
    assert_agree(scanned, linear)
    assert not np.array_equal(scanned, linear)


def test_a_scan_agrees_for_every_kind_of_unit_and_for_the_networks_parameters(response):
    channels = ["--input=tr.tap,gfm.p_ref,load.p", "--output=gen.f,c.v,c.f,line.p,gfl.q_bus,inv.vm"]
    assert_agree(*response(MIXED, *channels, "--scan", "--frequencies=3,60,400")[:0:-1])


def test_a_scan_starts_from_what_the_events_have_left(response):
    options = ["--input=inv.p_ref", "--output=inv.f", "--at=7", "--frequencies=2", "--scan"]
    _, linear, scanned = response("infinite-bus/vf", *options)
    assert_agree(scanned, linear)
    # Alone with its load it only droops, by η/V² in rad/s, where the paper's equations give V.
    assert linear.item() == pytest.approx(1 / (2 * np.pi * 1.0984**2), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "admittance"),
    [
        ("load", lambda s: 1 / (1 + 0.5 * s)),
        ("grid", lambda s: 1 / (0.02 + 0.2 * s)),
        ("bank", lambda s: 0.1 * s),
        ("a", lambda s: 2 / (1 + 0.5 * s) + 1 / (0.02 + 0.2 * s) + 0.1 * s),
        ("a --without=load,bank", lambda s: 1 / (0.02 + 0.2 * s)),
        ("b", lambda s: 1 / (0.1 * s + 1 / (2 / (1 + 0.5 * s) + 1 / (0.02 + 0.2 * s) + 0.1 * s))),
    ],
)
def test_a_passive_admittance_is_that_of_its_circuit(response, options, admittance):
    s, found = response(PASSIVE, "--admittance", *options.split())
    np.testing.assert_allclose(found, in_dq(admittance, s, 118 * np.pi), rtol=1e-6, atol=1e-8)


def test_an_inverters_admittance_is_that_of_the_papers_model(response, paper_model):
    s, found = response(INVERTER, "--admittance=inv", "--set=inv.mu=30")
    a, _, _ = paper_model(mu=30)
    b = np.vstack([np.zeros((2, 2)), -OMEGA / 0.04 * np.eye(2)])
    np.testing.assert_allclose(found, -transfer(a, b, s)[:, 2:4], rtol=1e-4, atol=1e-6)


def test_a_units_and_the_networks_admittances_cancel_at_the_limit_of_stability(response, modes):
    weak = ["--set=grid.x=0.1", "--set=grid.r=0.02"]
    locus = modes(INVERTER, *weak, "--vary=inv.eta1,inv.eta2", "--from=1", "--to=20", "--points=2")
    (limit,) = locus["limits"]
    there = [f"--set=inv.eta{k}={limit['value']}" for k in (1, 2)]
    there += [*weak, f"--frequencies={limit['imag']} rad/s"]
    unit = response(INVERTER, *there, "--admittance=inv")[1][0]
    network = response(INVERTER, *there, "--admittance=pcc", "--without=inv")[1][0]
    assert abs(np.linalg.eigvals(np.linalg.solve(network, unit)) + 1).min() < 1e-4


@pytest.mark.parametrize("name", ["inv", "gen", "c --without=gfl"])
def test_a_scanned_admittance_agrees_with_the_linear_one(response, name):
    options = ["--admittance", *name.split(), "--scan", "--frequencies=5,1000"]
    assert_agree(*response(MIXED, *options)[:0:-1])


def test_a_pattern_takes_the_signals_that_are_constant(gridwave, case_file):
    options = ["--input=inv.p_ref", "--output=inv.*", "--frequencies=1e-4"]
    tables = gridwave("response", case_file(INVERTER), *options).stdout.split("\n\n")
    assert [table.split()[2] for table in tables][:5] == [f"inv.{name}" for name in "pqvfi"]
    assert "inv.va" not in "".join(tables)
    assert tables[0].split()[-3] == "1"


def test_an_unstable_system_has_a_linear_response_but_no_scan(gridwave, case_file):
    command = ["response", case_file(INVERTER), *PAPERS, "--set=inv.eta1=5", "--set=inv.eta2=5"]
    gridwave(*command)
    assert "needs a stable system" in gridwave(*command, "--scan", status=3).stderr


def test_a_scan_that_does_not_settle_is_an_error(gridwave, case_file):
    case = "components:\n  grid: {type: source, bus: a}\n  coil: {type: load, bus: a, x: 1}"
    options = ["--input=grid.voltage", "--output=coil.p", "--scan", "--frequencies=60.001"]
    assert "not settled" in gridwave("response", case_file(case), *options, status=3).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "either an input and an output, or an admittance"),
        ("--input=grid.voltage", "either an input and an output"),
        ("--input=grid.voltage --output=a.v --admittance=a", "either an input and an output"),
        ("--input=grid.voltag --output=a.v", "did you mean 'grid.voltage'"),
        ("--input=load.rating --output=a.v", "cannot change"),
        ("--input=load.b --output=a.v", "has no value"),
        ("--input=line.b --output=a.v", "structure changes"),
        ("--input=grid.voltage --output=a.va", "alternates"),
        ("--input=grid.voltage --output=grid.theta", "drifts"),
        ("--input=grid.voltage --output=a.v --without=load", "only a bus's admittance"),
        ("--admittance=line", "between two buses"),
        ("--admittance=dead", "is dead"),
        ("--admittance=lod", "did you mean 'load'"),
        ("--admittance=b --without=load", "is not at 'b'"),
        ("--admittance=load --without=bank", "is not a bus"),
        ("--admittance=grid --set=grid.x=0 --set=grid.r=0", "ideal source"),
        ("--admittance=a --from=10 --to=1", "--from"),
        ("--admittance=a --frequencies=0", "frequencies must be"),
        ("--admittance=a --scan --amplitude=0", "amplitude"),
        ("--admittance=load --scan --frequencies=1e-5 --set=line.r=0.1", "too many steps"),
    ],
)
def test_a_bad_request_is_named(gridwave, case_file, options, message):
    assert message in gridwave("response", case_file(PASSIVE), *options.split(), status=2).stderr
