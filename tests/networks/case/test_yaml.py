"""YAML that yaml-cpp alone would misread, refuse, let pass or report at the wrong place."""

import json

import pytest
import yaml


@pytest.mark.parametrize(
    "title",
    [
        "why? or ? not",
        "a *b:c",
        "'it''s *b: ?'",
        r'"é\_\N\\"',
        "&unused !!str 5",
        "'null'",
    ],
)
def test_a_title_in_braces_is_read_as_pyyaml_reads_it(resolve, small, title):
    text = json.dumps(yaml.safe_load(small))[:-1] + f", title: {title}}}"
    assert resolve(text)["title"] == yaml.safe_load(f"title: {title}")["title"]


@pytest.mark.parametrize("indent", [None, 2, "\t"])
def test_json_is_a_case(resolve, small, indent):
    assert resolve("# note\n" + json.dumps(yaml.safe_load(small), indent=indent)) == resolve(small)


@pytest.mark.parametrize("end", ["\r", "\x85", "\u2028"])
def test_any_line_break_ends_a_line(resolve, small, end):
    assert resolve(small.replace("\n", end)) == resolve(small)


def test_an_alias_may_be_a_key(resolve, small):
    aliased = small.replace("to: pcc", "to: &b pcc") + "buses: {*b: 20 kV}"
    assert resolve(aliased) == resolve(small + "buses: {pcc: 20 kV}")


def test_a_null_with_an_anchor_removes_a_component(resolve, small, tmp_path):
    (tmp_path / "net.yaml").write_text(small)
    case = resolve("include: net.yaml\ncomponents: {load: &gone null, inv: *gone}")
    assert set(case["components"]) == {"grid", "tie"}


def test_brackets_in_comments_are_not_nesting(resolve, small):
    assert resolve(small + "# [0, 1)\n" * 20_000) == resolve(small)


@pytest.mark.parametrize(
    ("lines", "place", "remedy"),
    [
        ("  é: {type: load, bus: pcc, p: 1, qq: 1}", "12:35", "unknown key 'qq'"),
        ('title: "open\nrecord: {}', "12:8", "the quotes"),
        ('title: "C:\\cases\\a"', "12:8", "single quotes"),
        ("record\nevents: []", "12:1", "a key needs a colon"),
        ("title 'a' # note\nevents: []", "12:1", "a key needs a colon"),
        ("  x: {type: load, neutral:{r: 1}}", "12:26", "a colon and then a space"),
        ("record: {signals: [inv.p,, inv.q]}", "12:26", "a comma is missing"),
        ("events:\n- {at: 1, open: load\n- {at: 2}\n- {at: 3}", "14:3", "starts on line 13"),
        ("events:\n- {at: 1, open: load}\n-\n\nrecord: {}", "14:2", "event"),
        ("title:\n\tfirst", "13:1", "indented with a tab"),
        ("% note\nrecord: {}", "12:1", "starts with '#'"),
        ("title: a\x7f", "12", "control character"),
    ],
)
def test_a_mistake_is_reported_where_it_was_made(check, small, lines, place, remedy):
    message = check(small + lines + "\n", status=2).stderr
    assert f"case.yaml:{place}: " in message
    assert remedy in message


def test_a_comma_after_the_document_is_refused(check):
    assert "case.yaml:1:12: " in check("{format: 1},", status=2).stderr


def test_lookahead_after_a_bracket_is_bounded(check, within_2_gb):
    message = check("- [" + '"" ' * 20_000_000, status=2, preexec_fn=within_2_gb).stderr
    assert "too large" in message
