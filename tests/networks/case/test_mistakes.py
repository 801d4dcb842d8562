"""Each mistake exits 2 with its file, its line and a remedy."""

import re

import pytest

# Each is added to the small case as its line 12.
LAST_LINES = [
    ("    epsilom: 1", "5: inv: unknown key 'epsilom'; did you mean 'epsilon'?"),
    ("    colour: red", "'gridwave components unified_inverter' lists the keys"),
    ("    filter: {xx: 1}", "unknown key 'filter.xx'; did you mean 'x'?"),
    ("    filter: {r:1}", "put a space after the colon"),
    ("    filter.r: 1", "write filter: {r: ...}"),
    ("    filter: 0.1", "'filter' is a group of keys; write it as {r: ...}"),
    ("    mu: 3", "duplicate key 'mu' (first on line 11)"),
    ("    epsilon: 2", "out of range; it must be at least 0 and at most 1"),
    ("    p_ref: 5 kV", "wrong unit; use pu, W, kW or MW"),
    ("    p_ref: 5 mW", "'m' means milli and 'M' means mega"),
    ("    p_ref: 1,5", "decimal point"),
    ("    filter: {r: 1,5, x: 1}", "'1,5': inside { } a comma ends the value"),
    ("    p_ref: .nan", "not a finite number"),
    ("    p_ref: 1e999", "not a finite number"),
    ("    p_ref: 1 000", "not a finite number"),
    ("    p_ref: 1e308 GW", "no finite value"),
    ("    p_ref:", "'p_ref' has no value"),
    ("    p_ref: [1]", "takes a single value, not a list"),
    ("    mode: vff", "did you mean 'vf'?"),
    ("    closed: 2", "must be true or false"),
    ("    pll: {source: load}", "must name a source, but 'load' is a load"),
    ("    dispatch: {p: 1}", "'dispatch' takes"),
    ("\tp_ref: 1", "indented with a tab"),
    ("    \tp_ref: 1", "indented with a tab"),
    ("    p_ref: 1\x04", "control character"),
    ("    p_ref: !include a", "tags such as '!include'"),
    ("  x: {type: laod, bus: pcc}", "did you mean 'load'?"),
    ("  x: {type: motor, bus: pcc}", "choose from induction_motor, source"),
    ("  x: {type: pump, bus: pcc}", "choose from source, line, transformer, "),
    ("  x: {bus: pcc}", "the key 'type' is missing"),
    ("  x: {type: load}", "the key 'bus' is missing"),
    ("  x: {type: load, bus: inv}", "'inv' names both a bus and a component"),
    ("  x: {type: breaker, from: pcc, to: pcc}", "the same bus"),
    ("  x.1: {type: load, bus: pcc}", "has a dot"),
    ("  x: {type: load, bus: ../b}", "has a dot"),
    ('  "x\\n": {type: load, bus: pcc}', "has a control character"),
    ("  x: null", "no such component for null to remove"),
    ("event: []", "did you mean 'events'?"),
    ("buses: {pcc: 345}", "needs a unit of voltage, as in 345 kV"),
    ("include: nowhere.yaml", "there is no file 'nowhere.yaml'"),
    ("include: case.yaml", "cycle (case.yaml -> case.yaml)"),
    ("events: [{at: 1, close: load}]", "event at 1 s: 'load' is already connected"),
    ("events: [{at: 1, open: [tie, {component: tie, phases: a}]}]", "already open on those"),
    ("events: [{at: 1, open: lod}]", "did you mean 'load'?"),
    ("events: [{at: 1, open: pcc}]", "'pcc' is a bus, not a component"),
    ("events: [{open: load}]", "the key 'at' is missing"),
    ("events: [{at: -1, open: load}]", "at least 0"),
    ("events: [{at: 1}]", "does nothing"),
    ("events: [{at: 1, over: 1, open: load}]", "needs a 'set'"),
    ("events: [{at: 1, set: {load.closed: false}}]", "use an 'open' or a 'close' event"),
    ("events: [{at: 1, set: {inv.rating: 2}}]", "cannot change during a run"),
    ("events: [{at: 1, set: {inv.dispatch.p: 2}}]", "set the reference itself"),
    ("events: [{at: 1, set: {inv.muu: 2}}]", "did you mean 'mu'?"),
    ("events: [{at: 1, set: {inv.neutral.r: 2}}]", "give the component its 'neutral' first"),
    ("events: [{at: 1, set: {load.r: 2}}]", "load: give either its power or its elements"),
    ("events: [{at: 1, over: 1, set: {inv.i_max: 2}}]", "no value to ramp from"),
    ("events: [{at: 1, over: 1, set: {inv.reference_point: pcc}}]", "cannot ramp"),
    ("events: [{at: 1, fault: {bus: pc}}]", "did you mean 'pcc'?"),
    ("events: [{at: 1, fault: {bus: pcc, phases: ag}}]", "write a, b, c, ab"),
    ("events: [{at: 1, fault: {bus: pcc, phases: a, ground: false}}]", "connects nothing"),
    ("record: {every: 75 us}", "not a whole multiple of the step"),
    ("record: {signals: [inv.thetta]}", "did you mean 'theta'?"),
    ("record: {signals: [inv.i_max]}", "has no value"),
    ("record: {signals: [inv]}", "write name.quantity"),
    ("record: {signals: [gen*.p]}", "matches no signal"),
    ("record: {signals: [*.v]}", "needs quotes"),
    ("expect: [{signal: inv.p, equals: 1}]", "the key 'within' is missing"),
    ("expect: [{signal: inv.p}]", "give either 'equals' and 'within'"),
    ("expect: [{signal: inv.*, min: 0}]", "name one signal"),
    ("expect: [{signal: inv.p, min: 1, max: 0}]", "'min' is above 'max'"),
    ("expect: [{signal: inv.p, from: 2, to: 1, min: 0}]", "'to' is before 'from'"),
    ("record: {signals: [*v]}", "no '&v' comes before this alias"),
    ("title 'no colon'", "a key needs a colon"),
    ("title: 'never closed", "check the indentation, the brackets and the quotes"),
    ("```", "left over from Markdown"),
    ("--- {format: 1}", "text follows the end"),
]


@pytest.mark.parametrize(("line", "remedy"), LAST_LINES)
def test_a_mistake_is_named_with_its_line_and_remedy(check, small, line, remedy):
    message = check(small + line + "\n", status=2).stderr
    assert re.search(r"\bcase\.yaml:12:", message), message
    assert remedy in message


@pytest.mark.parametrize(
    ("override", "remedy"),
    [
        ("inv.muu=1", "did you mean 'mu'?"),
        ("inv.muu=null", "did you mean 'mu'?"),
        ("inx.mu=1", "did you mean 'inv'?"),
        ("inv.mu", "expected PATH=VALUE"),
        ("inv.mu=", "expected PATH=VALUE"),
        ("inv..mu=1", "expected a path"),
        ("inv.mu=[1", "not valid YAML"),
        ("events.1.at=1", "it has 0, counted from 0"),
        ("simulation.step=50", "use one such as 50 us"),
        ("simulation.step=50 MS", "milli"),
        ("simulation.threads=1.5", "whole number"),
        ("base.power=100", "as in 100 MVA"),
    ],
)
def test_a_mistake_in_an_override_names_the_override(check, small, override, remedy):
    message = check(small, override, status=2).stderr
    assert f"--set {override}: " in message
    assert remedy in message


def test_an_overridden_step_that_does_not_fit_the_record_says_so(check, small):
    message = check(small + "record: {every: 1 ms}", "simulation.step=30us", status=2).stderr
    assert "from '--set simulation.step=30us'; override it too" in message


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("", "the file is empty"),
        ("- 1", "not a map"),
        ("components: {}", "start the case with 'format: 1'"),
        ("format: 1", "no components"),
        ("novelty: 1\nformat: 2", "install a newer gridwave"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        ("format: 1\ncomponents: {a: {type: load}\nevents: []", "a bracket or a comma is missing"),
    ],
)
def test_a_file_that_is_no_case_is_refused(check, text, remedy):
    message = check(text, status=2).stderr
    assert "case.yaml" in message
    assert remedy in message


def test_a_mistake_in_an_included_file_names_that_file(check, small, tmp_path):
    (tmp_path / "net.yaml").write_text(small.replace("mu: 7", "mu: -7"))
    assert "net.yaml:11:9: inv: mu" in check("include: net.yaml", status=2).stderr


def test_a_missing_file_is_a_failed_read(gridwave):
    assert "cannot read 'none.yaml'" in gridwave("check", "none.yaml", status=4).stderr
