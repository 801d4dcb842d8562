"""`gridwave modes`: eigenvalues, participation factors and root loci."""

import numpy as np
import pytest
from scipy.linalg import eigvals
from scipy.optimize import linear_sum_assignment

OMEGA = 120 * np.pi
INVERTER = "small-signal/inverter"
ETAS = "--vary=inv.eta1,inv.eta2"


def assert_same(found, expected, within=1e-5):
    """The two lists of eigenvalues pair off, with none left over."""
    assert len(found) == len(expected), found
    distances = np.abs(np.subtract.outer(found, expected))
    assert distances[linear_sum_assignment(distances)].max(initial=0) < within, found


def in_dq(poles, omega=OMEGA):
    """The poles of one phase's circuit as a rotating frame sees them."""
    return [pole + sign * 1j * omega for pole in poles for sign in (1, -1)]


@pytest.mark.parametrize("epsilon", [0, 1])
@pytest.mark.parametrize(
    ("mu", "table"),
    [
        (0, [-69.80 + 372.41j, -69.80 - 372.41j, -24.45 + 4.56j, -24.45 - 4.56j]),
        (30, [-69.51 + 374.46j, -69.51 - 374.46j, -24.23, -86.91]),
    ],
)
def test_the_eigenvalues_are_those_of_the_papers_table(modes, epsilon, mu, table):
    found = modes(INVERTER, f"--set=inv.epsilon={epsilon}", f"--set=inv.mu={mu}")
    assert_same(found["eigenvalues"], table, within=0.01)
    assert found["stable"]


def test_a_real_pll_on_a_stiff_grid_only_adds_its_own_pair(modes):
    real = modes(INVERTER, "--set=inv.epsilon=0", "--set=inv.pll=srf")["eigenvalues"]
    assert_same(real, [*modes(INVERTER)["eigenvalues"], *np.roots([1, 88.9, 3948])])


def test_frequency_damping_and_participation_follow_their_definitions(modes, paper_model):
    values, right = np.linalg.eig(paper_model(mu=30)[0])
    factors = np.abs(right * np.linalg.inv(right).T)
    found = modes(INVERTER, "--set=inv.mu=30")
    assert found["states"] == ["inv.theta", "inv.vm", "inv.i_d", "inv.i_q"]
    for mode, value in zip(found["modes"], found["eigenvalues"], strict=True):
        expected = factors[:, np.argmin(abs(values - value))]
        shares = [mode["participation"].get(state, 0) for state in found["states"]]
        assert shares == pytest.approx(expected / expected.sum(), abs=1e-3)
        assert mode["frequency"] == pytest.approx(abs(value.imag) / (2 * np.pi))
        assert mode["damping"] == pytest.approx(-value.real / abs(value))


def test_the_table_shows_each_pair_once_and_a_verdict(gridwave, case_file):
    gains = ["--set=inv.eta1=4", "--set=inv.eta2=4"]
    lines = gridwave("modes", case_file(INVERTER), *gains).stdout.splitlines()
    assert [line.split()[1][0] for line in lines[1:-2]] == ["±", "0", "0"]
    assert "inv.i_d" in lines[1]
    assert lines[-1] == "unstable: 2 growing, 0 undamped, 2 decaying"


@pytest.mark.parametrize(
    ("case", "end", "limit"), [("locus-eta", 5, 3.770), ("locus-eta-damped", 15, 11.311)]
)
def test_stability_ends_where_the_paper_says(modes, case, end, limit):
    for ends in ([0, end], [end, 0]):
        locus = modes(f"small-signal/{case}", ETAS, f"--from={ends[0]}", f"--to={ends[1]}")
        (found,) = locus["limits"]
        assert found["value"] == pytest.approx(limit, abs=0.001)
        assert found["imag"] == pytest.approx(OMEGA, abs=0.1)
        assert found["stable_below"]


@pytest.mark.parametrize(
    ("case", "parameter", "ends", "model"),
    [
        ("locus-mu", "inv.mu", (0, 30), lambda mu: {"mu": mu}),
        ("locus-r", "inv.filter.r", ("1 ohm", 0.08), lambda r: {"mu": 30, "r": r}),
        ("locus-eta", "inv.eta1,inv.eta2", (0.1, 5), lambda eta: {"eta": eta}),
    ],
)
def test_each_locus_is_that_of_the_papers_model(modes, paper_model, case, parameter, ends, model):
    span = [f"--vary={parameter}", f"--from={ends[0]}", f"--to={ends[1]}", "--points=8"]
    locus = modes(f"small-signal/{case}", *span)["locus"]
    assert len(locus) == 8
    assert locus[-1]["value"] == ends[1]
    for point in locus:
        expected = np.linalg.eigvals(paper_model(**model(point["value"]))[0])
        assert_same(point["eigenvalues"], expected, within=1e-4)


def test_a_locus_finds_where_the_equilibrium_is_lost(modes):
    # With Q = 0 at the bridge, an impedance z carries at most U²/2(|z| − r).
    weak = ["--set=inv.filter={r: 0.05, x: 0.5}", "--set=inv.q_ref=0"]
    found = modes(INVERTER, *weak, "--vary=inv.p_ref", "--from=0.5", "--to=1.5", "--points=3")
    (limit,) = found["limits"]
    assert limit["value"] == pytest.approx(0.5 / (np.hypot(0.05, 0.5) - 0.05), abs=1e-4)
    assert limit["loses_equilibrium"]
    assert limit["stable_below"]
    assert found["without_equilibrium"] == [1.5]


@pytest.mark.parametrize("seed", range(12))
def test_a_random_passive_network_has_the_finite_eigenvalues_of_its_circuit(modes, seed):
    random, buses = np.random.default_rng(seed), 6
    ends = [(int(random.integers(k)), k) for k in range(1, buses)]
    ends += [random.choice(buses, 2, replace=False) for _ in range(2)]
    ends += [(k, None) for k in random.integers(buses, size=4)]
    # The unknowns are the buses' voltages, and each element's current and capacitor voltage.
    size = buses + 2 * len(ends)
    a, e = np.zeros((size, size), complex), np.zeros((size, size))
    text = "components:\n  grid: {type: source, bus: b0}\n"
    for k, (first, second) in enumerate(ends):
        i, vc = buses + 2 * k, buses + 2 * k + 1
        r, x = random.uniform(0.1, 1, 2) * [(1, 1), (0, 1), (1, 0), (0, -1)][random.integers(4)]
        ratio = np.exp(-1j * np.pi / 6) / 1.05 if second is not None and x > 0 and k % 2 else 1
        if second is None:
            z = 1 / np.conj(r + 1j * x)
            keys = f"load, bus: b{first}, p: {z.real}, q: {z.imag}"
        else:
            kind = "line" if ratio == 1 else "transformer, group: YNd1, tap: 1.05"
            keys = f"{kind}, from: b{first}, to: b{second}, r: {r}, x: {x}"
            a[second, i], a[i, second] = 1, -1
        text += f"  e{k}: {{type: {keys}}}\n"
        a[first, i], a[i, first], a[i, i], a[i, vc] = -np.conj(ratio), ratio, -r, -1
        e[i, i] = max(x, 0)
        e[vc, vc], a[vc, i if x < 0 else vc] = (-1 / x if x < 0 else 0), 1
    poles = eigvals(a[1:, 1:], e[1:, 1:])
    poles = OMEGA * (poles[abs(poles) < 1e4] - 1j)
    found = modes(text)
    assert_same(found["eigenvalues"], [*poles, *poles.conj()], within=1e-4)
    assert found["stable"]


def test_inductors_in_series_have_one_mode_even_through_a_phase_shift(modes):
    found = modes("""
        components:
          grid: {type: source, bus: a, r: 0.01, x: 0.1, frequency: 59}
          tr: {type: transformer, from: a, to: b, r: 0.02, x: 0.1, tap: 1.1, group: Dyn11}
          line: {type: line, from: b, to: c, r: 0.03, x: 0.2}
          load: {type: load, bus: c, r: 1, x: 0.5}
          stub: {type: line, from: c, to: nowhere, r: 0.01, x: 0.1}
        """)
    r, x = 0.01 / 1.1**2 + 1.05, 0.1 / 1.1**2 + 0.8
    assert_same(found["eigenvalues"], in_dq([-r / x * OMEGA], 118 * np.pi))
    assert found["states"] == ["grid.i_d", "grid.i_q"]


def test_capacitors_in_loops_or_across_an_ideal_source_add_no_modes(modes):
    found = modes("""
        components:
          grid: {type: source, bus: a}
          stiff: {type: shunt, bus: a, b: 0.3}
          line: {type: line, from: a, to: b, r: 0.05, x: 0.2, b: 0.2}
          bank: {type: shunt, bus: b, b: 0.15}
          series: {type: line, from: b, to: c, x: -2}
          far: {type: shunt, bus: c, b: 0.5}
        """)
    # The last two in series keep their charge, which nothing can drain.
    poles = OMEGA * np.roots([0.2 * (0.1 + 0.15 + 0.25), 0.05 * 0.5, 1])
    assert_same(found["eigenvalues"], in_dq([*poles, 0]))
    assert found["stable"]
    assert "b.v_q" in found["states"]


def test_each_island_has_its_own_frame_and_dead_buses_have_no_modes(modes):
    found = modes("""
        components:
          one: {type: source, bus: a, frequency: 50}
          load1: {type: load, bus: a, r: 1, x: 1}
          two: {type: source, bus: b, frequency: 70}
          load2: {type: load, bus: b, r: 2, x: 1}
          tie: {type: breaker, from: b, to: c, closed: false}
          dead: {type: line, from: c, to: d, x: 0.1, b: 0.1}
        """)
    expected = in_dq([-OMEGA], 100 * np.pi) + in_dq([-2 * OMEGA], 140 * np.pi)
    assert_same(found["eigenvalues"], expected)


def test_a_case_with_no_states_has_no_modes(modes, gridwave, case_file):
    case = "components:\n  grid: {type: source, bus: a}\n  load: {type: load, bus: a, p: 1}"
    assert modes(case)["modes"] == []
    assert "no modes" in gridwave("modes", case_file(case)).stdout


def test_a_free_oscillator_only_has_the_mode_of_its_magnitude_and_its_plls(modes):
    found = modes("small-signal/hopf-oscillator")["eigenvalues"]
    assert_same(found, 3 * [-2 * 30, *np.roots([1, 88.9, 3948])])


def test_two_equal_inverters_swing_as_one_does_against_a_stiff_bus(modes):
    # Against each other, with no load, they leave the bus between them still.
    unit = "{type: unified_inverter, bus: a, pll: {kp: 0, ki: 0}}"
    pair = modes(f"components:\n  one: {unit}\n  two: {unit}")
    single = modes(f"components:\n  one: {unit}\n  grid: {{type: source, bus: a}}")
    assert_same(pair["eigenvalues"], [*single["eigenvalues"], -2 * 3])
    assert "two.theta" in pair["states"]
    assert "one.theta" not in pair["states"]


def test_a_machine_on_open_circuit_has_the_time_constant_of_its_field(modes):
    found = modes("""
        components:
          gen:
            type: synchronous_machine
            bus: a
            inertia: 4
            damping: 2
            windings: {rs: 0.003, ll: 0.15, lmd: 1.66, lmq: 1.61, rfd: 0.0006, llfd: 0.165}
        """)
    assert_same(found["eigenvalues"], [-OMEGA * 0.0006 / (1.66 + 0.165), -2 / (2 * 4)], 1e-7)


def test_a_gfm_inverter_has_a_pll_only_if_it_has_damping(modes):
    case = "components:\n  grid: {type: source, bus: a}\n  gfm: {type: gfm_inverter, bus: a}"
    assert "gfm.pll_theta" not in modes(case, "--set=gfm.damping=0")["states"]
    assert "gfm.pll_theta" in modes(case, "--set=gfm.damping=10")["states"]


EVENTS = """
    simulation: {stop: 10 s}
    components:
      grid: {type: source, bus: a, x: 0.5}
      load: {type: load, bus: a, r: 1}
      other: {type: load, bus: a, r: 1, closed: false}
    events:
      - {at: 1 s, over: 2 s, set: {load.r: 3}}
      - {at: 4 s, close: other}
      - {at: 5 s, fault: {bus: a, r: 0.25, duration: 0.5 s}}
      - {at: 6 s, fault: {bus: a, phases: ab, r: 0.1, duration: 0.5 s}}
      - {at: 7 s, open: {component: other, phases: a}}
      - {at: 8 s, open: {component: other, phases: bc}}
      - {at: 9 s, fault: {bus: a, duration: 0.5 s}}
    """


@pytest.mark.parametrize(
    ("at", "r"), [(0.5, 1), ("1500ms", 1.5), (4, 0.75), (5.2, 0.1875), (5.7, 0.75), (8.5, 3)]
)
def test_at_a_time_the_system_is_as_its_events_have_left_it(modes, at, r):
    assert_same(modes(EVENTS, f"--at={at}")["eigenvalues"], in_dq([-r / 0.5 * OMEGA]))


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        (6.2, ":12:22: at 6.2 s the fault at 'a'"),
        (7.5, "'other', which is partly"),
        (9.2, "bolted"),
    ],
)
def test_a_system_that_cannot_be_linearised_is_refused_by_name(gridwave, case_file, at, cause):
    message = gridwave("modes", case_file(EVENTS), f"--at={at}", status=2).stderr
    assert cause in message


def test_a_dispatch_is_solved_at_the_start_and_not_again_after_the_events(modes):
    case = """
        components:
          grid: {type: source, bus: a, x: 0.5}
          load: {type: load, bus: a, dispatch: {p: 0.8, q: 0}}
        events: [{at: 0.5 s, set: {grid.voltage: 1.2}}]
        """
    # 0.8 = r/(r² + 0.25) on the upper branch.
    assert_same(modes(case, "--at=1")["eigenvalues"], in_dq([-1 / 0.5 * OMEGA]))
    locus = modes(case, "--vary=load.dispatch.p", "--from=0.6", "--to=0.8", "--points=2")["locus"]
    assert_same(locus[0]["eigenvalues"], in_dq([-1.5 / 0.5 * OMEGA]))
    locus = modes(case, "--vary=load.p", "--from=0.25", "--to=1", "--points=3", "--log")["locus"]
    assert_same(locus[1]["eigenvalues"], in_dq([-2 / 0.5 * OMEGA]))


def test_a_time_with_no_equilibrium_is_an_error(gridwave, case_file):
    case = case_file("infinite-bus/constant-vf")
    message = gridwave("modes", case, "--at=5.5", status=3).stderr
    assert "59.95 Hz" in message
    assert "start: zero" not in message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vary=inv.eta --from=0 --to=1", "did you mean 'inv.eta1'"),
        ("--vary=inv.mode --from=0 --to=1", "not a numeric parameter"),
        ("--vary=mu --from=0 --to=1", "write component.key"),
        ("--vary=inv.mu,inv.epsilon --from=0 --to=2", "at most 1"),
        ("--vary=inv.mu --from=1 --to=1", "give a range"),
        ("--vary=inv.mu --from=0 --to=1 --log", "does not reach zero"),
        ("--vary=inv.mu --from=0", "--to"),
        ("--from=0 --to=1", "--vary"),
        ("--at=-1", "--at"),
    ],
)
def test_a_bad_option_is_named(gridwave, case_file, options, message):
    assert message in gridwave("modes", case_file(INVERTER), *options.split(), status=2).stderr


def test_a_network_too_large_for_modes_is_refused_but_has_a_response(gridwave, case_file, response):
    lines = "".join(
        f"  l{k}: {{type: line, from: b{k}, to: b{k + 1}, r: 1e-4, x: 1e-4, b: 1e-5}}\n"
        for k in range(1600)
    )
    case = "components:\n  grid: {type: source, bus: b0}\n" + lines
    assert "at most 6000" in gridwave("modes", case_file(case), status=2).stderr
    _, gain = response(case, "--input=grid.voltage", "--output=b1600.v", "--frequencies=1e-3")
    open_line = 1 / np.cosh(1600 * np.sqrt((1e-4 + 1e-4j) * 1e-5j))
    assert gain.item() == pytest.approx(abs(open_line), abs=1e-6)
