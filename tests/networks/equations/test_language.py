"""What equations mean, and how mistakes in them are refused."""

import itertools
import random
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

FORMULAS = {
    "-u^2 + 2^-u - 2**3**u": lambda u: -(u**2) + 2**-u - 2**3**u,
    "1 - u - 2/u/4*3 + u^-2": lambda u: 1 - u - 2 / u / 4 * 3 + u**-2,
    "2·π×u² − |−u| + [1e-1 + .5]": lambda u: 2 * np.pi * u**2 - u + 0.6,
    "sin(9*u) + 2*cos(9*u) + 3*tan(u)": lambda u: np.sin(9 * u) + 2 * np.cos(9 * u) + 3 * np.tan(u),
    "asin(u) + 2*acos(u) + 4*atan(u)": lambda u: np.arcsin(u) + 2 * np.arccos(u) + 4 * np.arctan(u),
    "exp(u) + 2*log(u) + 3*tanh(u)": lambda u: np.exp(u) + 2 * np.log(u) + 3 * np.tanh(u),
    "sqrt(u) + atan2(u, -1) + sign(-u)": lambda u: np.sqrt(u) + np.arctan2(u, -1) - 1,
    "floor(-7*u) + mod(-u, 0.33333)": lambda u: np.floor(-7 * u) + np.mod(-u, 0.33333),
    "re((1 + 2j)/(u - j)^2)": lambda u: ((1 + 2j) / (u - 1j) ** 2).real,
    "arg(conj(exp(u + j*u))) + |u + j|": lambda u: -u + np.hypot(u, 1),
    "if(u >= u and not u != u, u, 9) + (u <= 0) + (u == u)": lambda u: u + 1,
    "if(0.4001 < u < 0.6001, 1, 2)": lambda u: np.where((u > 0.4001) & (u < 0.6001), 1, 2),
    "w0/f0 + true - false": lambda u: 2 * np.pi + 1 + 0 * u,
}


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula_has_numpys_value(solve, formula):
    run = solve(f"y = {formula}\nu = 0.2 + 3*t")
    assert_allclose(run["c.y"], FORMULAS[formula](run["c.u"]), rtol=1e-14, atol=1e-14)


def random_formula(chance, depth):
    if depth == 0:
        return chance.choice(["u", "z", "k", "0", "1", "2.5", "1j"])
    a, b = (random_formula(chance, chance.randrange(depth)) for _ in range(2))
    forms = ["({} + {})", "({} - {})", "({} * {})", "(-{} * {})", "({} / (1 + abs({})))"]
    return chance.choice([*forms, "(conj({}) - -{})"]).format(a, b)


def test_simplifying_and_fusing_keep_the_value_of_random_formulas(solve):
    chance = random.Random(1)
    formulas = [random_formula(chance, 6) for _ in range(150)]
    lines = [f"y{k} = {formula} + 0j" for k, formula in enumerate(formulas)]
    text = "\n".join([*lines, "u = t - 0.3", "z = exp(30j*t)"])
    run = solve(text, "parameters: {k: -1.5}", sets=["record.every=20 ms"])
    names = {"u": run.time - 0.3, "z": np.exp(30j * run.time), "k": -1.5, "conj": np.conj}
    for k, formula in enumerate(formulas):
        found = run[f"c.y{k}_d"] + 1j * run[f"c.y{k}_q"]
        assert_allclose(found, eval(formula, names), atol=1e-12, err_msg=formula)


def test_the_order_of_equations_does_not_matter(solve):
    lines = ["e = 1 + j - y", "x' = 50*e", "y = lag(x, 0.01)"]
    runs = [solve("\n".join(order))["c.y_q"] for order in itertools.permutations(lines)]
    assert runs[0][-1] == pytest.approx(1, abs=1e-3)
    assert_allclose(runs, [runs[0]] * 6, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    "text",
    [
        "x' = (3 - x)/T",
        "T*x' = 3 - x",
        "T*dx/dt + x = 3",
        "3 - d(x)/dt*T = x",
        "-x′/2 - 1 = (x - 3)/(2*T) - 1",
        "x' = (3  # a comment\n\n  - x)/T",
        "x' = 3/T -\n  x/T",
        "x' = 3/T\n  - x/T",
        "τ₁ = T;\tx' = (3 - x)/τ₁;",
        "x = lag(3, T)",
    ],
)
def test_a_differential_equation_may_be_written_as_a_paper_has_it(solve, text):
    run = solve(f"{text}\nx(0) = 1", "parameters: {T: 40 ms}")
    assert_allclose(run["c.x"], 3 - 2 * np.exp(-run.time / 0.04), atol=1e-5)


@pytest.mark.parametrize(
    ("default", "given", "value"),
    [
        ("20 ms", None, 0.02),
        ("1 s", "3 cycles", 0.05),
        ("30 deg", None, np.pi / 6),
        ("30 deg", "1 rad", 1),
        ("0.5 rad", "0.25", 0.25),
        ("5 Hz", "1 kHz", 1000),
        ("31 rad/s", None, 31),
        ("300 kW", None, 0.3),
        ("11 kV", None, 1.1),
        ("10 ohm", None, 0.1),
        ("5 %", None, 0.05),
        ("2 pu/s", "3 pu/s", 3),
        ("2 1/s", None, 2),
        ("true", "false", 0),
        ("{default: 20, unit: ms, max: 30}", None, 0.02),
        ("{unit: s}", "5 ms", 0.005),
    ],
)
def test_a_parameter_reaches_the_equations_in_its_plain_unit(solve, default, given, value):
    run = solve("y = k", f"parameters: {{k: {default}}}", f"k: {given}" if given else "")
    assert run["c.y"][-1] == pytest.approx(value, rel=1e-14)


MISTAKES = [
    ("y = 1\nz = 2*gian", "7:13", "unknown name 'gian'; did you mean 'gain'?"),
    ("η = 1 + ξ", "6:15", "unknown name 'ξ'"),
    ("y = 1/(1 + s*T)", "6:18", "with blocks such as lag(u, T)"),
    ("y = e^u", "6:11", "write e^x as exp(x)"),
    ("y = leadlag(u, T, T)", "6:11", "did you mean 'lead_lag'?"),
    ("y = sat(u, 0, 1)", "6:11", "write clamp(u, low, high)"),
    ("y = gain(u + 1)", "6:11", "to multiply, write gain*(...)"),
    ("y = 1 + lag(u)", "6:15", "'lag' takes 2 or 4 arguments, but has 1; write lag(u, T[, low"),
    ("y = max(u)", "6:11", "takes 2 or more arguments"),
    ("y = sin()", "6:11", "takes 1 argument, but has 0"),
    ("a = 1\nb = c + u\nc = 2*d\nd = b", "7:7", "an algebraic loop: b -> c -> d -> b"),
    ("y = lead_lag(u - y, T, T)", "6:7", "an algebraic loop: y -> y"),
    ("x' = 1 - x'", "6:7", "an algebraic loop: x' -> x'"),
    ("x' = -x; x(0) = x", "6:16", "an algebraic loop: x(0) -> x(0)"),
    ("y = lag(u - y, 0)", "6:22", "must be above 0, or else it closes an algebraic loop"),
    ("y = 1\ny = 2", "7:7", "'y' already has an equation, on line 6"),
    ("x' = -x\nx = 1", "7:7", "a state starts from x(0) = ..."),
    ("gain = 1", "6:7", "is an input or a parameter"),
    ("y = 1; y(0) = 1", "6:14", "neither a state nor the output of a block"),
    ("y = u'", "6:11", "u' has no equation"),
    ("x'' = -x", "6:9", "a second derivative takes two states"),
    ("y = 2 u", "6:13", "an operator such as * is missing before 'u'"),
    ("y = lag(u, 20 ms)", "6:21", "a value with a unit belongs in 'parameters'"),
    ("y = (u + 1\nz = 2", "6:11", "this '(' is never closed"),
    ("y = u + 1)", "6:16", "but found ')'"),
    ("y = u +\nz = 2", "6:14", "a value is missing at the end"),
    ("y = 0,5*u", "6:12", "write numbers with a decimal point"),
    ("y = 1.2.3", "6:11", "'1.2.3' is not a finite number"),
    ("y = 1e999", "6:11", "'1e999' is not a finite number"),
    ("y = grid.p", "6:15", "a signal comes in through 'inputs'"),
    ("y = u > 0 && u < 1", "6:17", "write and, or and not"),
    ("y = 1 if u else 2", "6:13", "if(condition, a, b)"),
    ("y + 1 = u", "6:7", "the left side must be a name"),
    ("u + 1", "6:7", "this is no equation"),
    ("a, b = sin(u)", "6:10", "gives 1 value, but the left side has 2 names"),
    ("y = clamp(j*u, 0, 1)", "6:18", "'u' of 'clamp' must be real, but is a phasor"),
    ("v = j; v_d = 1", "6:14", "also the name of a phasor's part"),
    ("y = lag(1, u)", "6:18", "'T' of 'lag' must be a constant"),
    ("y = lag(u, -T)", "6:18", "'T' of 'lag' is -0.1, but must not be negative"),
    ("y = lag(u, 50e-6)", "6:18", "must be 0 or at least 2 steps"),
    ("y = delay(u, 1e-6)", "6:20", "must be 0 or at least the step"),
    ("y = notch(u, 6000, 0.005)", "6:26", "the step undoes the damping"),
    ("y = deadband(u, -1)", "6:23", "'width' of 'deadband' is -1"),
    ("y = pi(u, 1, 1, -1)", "6:23", "'limit' of 'pi' is -1"),
    ("y = rate_limit(u, -1)", "6:25", "'rate' of 'rate_limit' is -1"),
    ("y = delay(u, 1e9)", "6:20", "must not pass the limit of 1000000 steps"),
    ("y = clamp(u, gain, 1)", "6:20", "with gain = 2, case.yaml:6:20: 'low' of 'clamp' is 2"),
    ("y = table(u, (1, 0), (1, 2))", "6:29", "must be above the x before it"),
    ("y = u/(gain - 2)", "6:12", "gives no finite number"),
    ("y = u + sqrt(-1)", "6:15", "gives no finite number"),
    ("y = previous(u)", "6:11", "needs a model with a 'period'"),
    ("y = " + "(" * 99 + "u" + ")" * 99, "6:44", "nested deeper than the limit of 32"),
    ("y = " + "-" * 99 + "u", "6:44", "nested deeper than the limit of 32"),
    ("y = " + "0 < (" * 30 + "u" + ") < 1" * 30, "6:", "nested too deep"),
    ("y = u" + " + u" * 300, "6:7", "limit of 500 names, numbers and signs"),
    ("\n".join(f"y{k} = u" for k in range(1001)), "1006:7", "limit of 1000 equations"),
    ("\n".join(f"y{k} = ({k}j + u)^16" for k in range(999)), "", "limit of 10000 operations"),
    ("y = u #" + "x" * 100_000, "6:7", "limit of 100000 bytes"),
]


@pytest.mark.parametrize(("text", "place", "message"), MISTAKES, ids=lambda text: text[:24])
def test_a_mistake_is_refused_at_its_line_and_column(refusal, text, place, message):
    said = refusal(text, "inputs: {u: 1}\nparameters: {gain: 2, T: 0.1 s}")
    assert f"case.yaml:{place}" in said
    assert message in said


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [
        ("parameter: {k: 1}", "", "7:5: own: unknown key 'parameter'; did you mean 'parameters'?"),
        ("states: [k]", "", "7:5: own: remove 'states': a prime declares a state"),
        ("parameters: {k: 20 mss}", "", "7:21: own: unknown unit 'mss'"),
        ("parameters: {k: 20 ss}", "", "unknown unit 'ss'"),
        ("parameters: {k: 2 MW/Hz}", "", "unknown unit 'MW/Hz'"),
        ("parameters: {k: fast}", "", "'fast' is not a finite number"),
        ("parameters: {k: 1 s}", "k: 5 Hz", "has the wrong unit"),
        ("parameters: {k: {default: 1, min: 0}}", "k: -1", "it must be at least 0"),
        ("parameters: {k: }", "", "the key 'k' is missing"),
        ("parameters: {k: 1}", "kk: 1", "did you mean 'k'?"),
        ("parameters: {k: 1, type: 1}", "", "'type' has a meaning of its own"),
        ("parameters: {k: 1, a-b: 1}", "", 'equations cannot spell "a-b"'),
        ("parameters: {k: 1}\ninputs: [k]", "", "'k' is declared twice"),
        ("inputs: {k: grid.p}", "", "a signal is wired to it under 'components'"),
        ("inputs: [k]", "", "its input 'k' is missing"),
        ("inputs: {k: 1}\nrotating: [y]", "", "'y' is neither a state"),
        ("inputs: {k: 1}\nreferences: {active: k}", "", "unknown parameter 'k'"),
        ("inputs: {k: 1}\nperiod: 0", "", "it must be above 0"),
    ],
)
def test_a_mistake_in_a_declaration_is_refused(refusal, model, keys, message):
    assert message in refusal("y = k", model, keys)


@pytest.mark.parametrize("mark", [" >", ""])
def test_equations_that_yaml_would_join_into_one_line_are_refused(
    gridwave, written, tmp_path, mark
):
    path = tmp_path / written("a = 1\nb = 2")
    path.write_text(path.read_text().replace("equations: |", "equations:" + mark))
    assert "5:5: own: write 'equations: |'" in gridwave("check", path, status=2).stderr


def test_an_event_cannot_set_a_value_that_the_equations_refuse(refusal):
    said = refusal("y = t/k", "parameters: {k: 1}", rest="events: [{at: 0.1, set: {c.k: 0}}]")
    assert "with k = 0, case.yaml:6:12: this gives no finite number" in said


def test_a_condition_may_guard_a_division_by_zero(solve):
    assert not solve("y = if(k > 0, t/k, 0)", "parameters: {k: 0}")["c.y"].any()


def test_a_loop_through_two_lags_lets_the_shorter_be_bypassed(solve):
    run = solve("y = lag(lag(1 - y, a), b)", "parameters: {a: 0.1 s, b: 10 ms}", "b: 0")
    assert_allclose(run["c.y"], (1 - np.exp(-20 * run.time)) / 2, atol=1e-6)


def test_a_parameter_that_no_equation_uses_is_warned_of(gridwave, written):
    said = gridwave("check", written("y = 1", "parameters: {k: 1}")).stderr
    assert "case.yaml:7:18: own: no equation uses the parameter 'k'" in said


def test_the_manual_lists_the_functions_as_they_are_called(gridwave, written, root):
    page = (root / "docs/equations.md").read_text(encoding="utf-8")
    tables = page[page.index("## Functions") : page.index("## The start")]
    calls = re.findall(r"`(?:angle, slip = )?(\w+)\(([\w, ]+?)(?:, \.\.\.)?\)`", tables)
    values = {"low": "-1", "fall": "-1", "z": "j"}
    lines = []
    for k, (name, arguments) in enumerate(calls):
        values["u"] = "j" if name == "pll" else "t"
        given = ", ".join(values.get(word, "1") for word in arguments.split(", "))
        lines.append(f"y{k} = {name}({given})")
    gridwave("check", written("\n".join(lines), "period: 1 ms"))
    sources = "".join(path.read_text() for path in root.glob("networks/equations/*_functions.cpp"))
    defined = set(re.findall(r'^ *\{"(\w+)", "', sources, re.MULTILINE)) - {"and", "or", "not"}
    assert {name for name, _ in calls} | {"table"} == defined


def test_a_chain_of_a_thousand_equations_is_solved_in_reverse_order(solve):
    lines = [f"y{k} = y{k + 1}*1.001 + t" for k in range(999)]
    run = solve("\n".join([*lines, "y999 = j"]), sets=["record.signals=[c.y0_q]"])
    assert_allclose(run["c.y0_q"], 1.001**999, rtol=1e-12)


def test_a_windows_file_gives_the_same_run_and_places(simulate, gridwave, written, tmp_path):
    case = tmp_path / written("x' = 1 -  # note\n  x\ny = 2*x")
    clean = simulate(case)
    case.write_bytes(b"\xef\xbb\xbf" + case.read_bytes().replace(b"\n", b"\r\n"))
    assert_array_equal(simulate(case)["c.y"], clean["c.y"])
    case.write_bytes(case.read_bytes().replace(b"2*x", b"2*z"))
    assert "case.yaml:8:13" in gridwave("check", case, status=2).stderr
