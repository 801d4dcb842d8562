"""What a correct case means."""

from math import pi, sqrt

import pytest

OMEGA = 2 * pi * 60
Z_BASE = 10e3**2 / 1e6


@pytest.mark.parametrize(
    ("path", "text", "stored"),
    [
        ("tie.r", "5 Ω", 5 / Z_BASE),
        ("tie.r", "5000mOhm", 5 / Z_BASE),
        ("tie.r", "2 %", 0.02),
        ("tie.r", "0.02 p.u.", 0.02),
        ("tie.x", "20 mH", OMEGA * 0.02 / Z_BASE),
        ("tie.x", "100 µF", -1 / (OMEGA * 100e-6) / Z_BASE),
        ("tie.b", "1.5uF", OMEGA * 1.5e-6 * Z_BASE),
        ("tie.b", "2 mS", 2e-3 * Z_BASE),
        ("load.p", "0.4\u00a0MW", 0.4),
        ("load.q", "−300 kVAr", -0.3),
        ("grid.voltage", "10.5KV", 1.05),
        ("grid.angle", "0.1 rad", 18 / pi),
        ("grid.angle", "-5°", -5),
        ("grid.frequency", "377 rad/s", 377 / (2 * pi)),
        ("inv.i_max", "100 A", 100 / (1e6 / (sqrt(3) * 10e3))),
        ("inv.mu", "3 1/s", 3),
        ("inv.rating", "2500 kVA", 2.5),
    ],
)
def test_a_value_with_a_unit_is_stored_in_per_unit(resolve, small, path, text, stored):
    name, key = path.split(".")
    value = resolve(small, f"{path}={text}")["components"][name][key]
    assert value == pytest.approx(stored, rel=1e-14)


@pytest.mark.parametrize("text", ["50µs", "50 μs", "0.05 ms", "5E-5", "5e4 ns", "50\u202fus"])
def test_every_spelling_of_a_time_is_the_same_double(resolve, small, text):
    assert resolve(small.replace("50 us", text))["simulation"]["step"] == 5e-5


def test_per_unit_is_on_the_rating_and_the_voltage_of_the_bus(resolve, small):
    text = small + "    filter: {r: 4 ohm}\n    p_ref: 1 MW\n    rating: 2 MVA\n"
    inverter = resolve(text + "buses: {pcc: 20 kV, infinite: {voltage: 20 kV}}")["components"][
        "inv"
    ]
    assert inverter["filter"]["r"] == 4 / (20e3**2 / 2e6)
    assert inverter["p_ref"] == 0.5


def test_a_source_follows_the_base_frequency(resolve, small):
    assert resolve(small, "base.frequency=50")["components"]["grid"]["frequency"] == 50


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_encoding_and_the_line_ends_do_not_matter(resolve, small, encoding):
    text = small.replace("pcc", "Genève").replace("50 us", "50µs").replace("mu: ", "mu:\u00a0")
    assert resolve(text.replace("\n", "\r\n").encode(encoding)) == resolve(text)


@pytest.mark.parametrize(
    ("note", "encoding"), [("インバータ", "shift-jis"), ("Süd", "cp850"), ("Ђердап", "cp1251")]
)
def test_a_comment_may_be_in_any_code_page(resolve, small, note, encoding):
    assert resolve(f"# {note}\n{small}".encode(encoding)) == resolve(small)


def test_a_name_in_an_unknown_code_page_gets_a_warning(check, small):
    message = check(small.replace("pcc", "Süd").encode("cp850")).stderr
    assert "case.yaml:6:" in message
    assert "save the file as UTF-8" in message


def test_a_file_may_mix_utf_8_and_windows_1252(resolve, small):
    text = small.replace("50 us", "50 µs").encode() + "title: Genève".encode("cp1252")
    case = resolve(text)
    assert (case["simulation"]["step"], case["title"]) == (5e-5, "Genève")


@pytest.mark.parametrize(
    "name", ["</script>", "=1+1", "a/b", "Zürich 1", "null", "no", "7", 'a"\\#:,']
)
def test_odd_names_stay_text(resolve, small, name):
    case = resolve(small.replace("  inv:", f"  '{name}':"), f"{name}.mu=9")
    assert case["components"][name]["mu"] == 9
    assert f"{name}.p" in case["record"]["signals"]


def test_a_stated_gain_wins_over_the_mode(resolve, small):
    inverter = resolve(small, "inv.mode=pq")["components"]["inv"]
    assert (inverter["epsilon"], inverter["mu"]) == (0, 7)


def test_a_mode_in_an_event_sets_its_gains_and_a_stated_one_wins(resolve, small):
    case = resolve(small + "events: [{at: 1, over: 3 cycles, set: {inv.mode: pq, inv.mu: 2}}]")
    (event,) = case["events"]
    assert (event["over"], event["set"]["inv.epsilon"], event["set"]["inv.mu"]) == (0.05, 0, 2)


def test_a_word_for_a_group_is_its_type(resolve, small):
    pll = resolve(small + "    pll: ideal\n", "inv.pll.source=grid")["components"]["inv"]["pll"]
    assert (pll["type"], pll["source"]) == ("ideal", "grid")


def test_events_are_sorted_and_switch_single_poles(resolve, small):
    events = """events:
      - {at: 9 s, close: tie}
      - {at: 1 s, open: [load, {component: tie, phases: b}]}
      - {at: 1 s, fault: {bus: pcc, r: 1 ohm}}
    """
    assert resolve(small + events)["events"] == [
        {"at": 1, "open": "load"},
        {"at": 1, "open": {"component": "tie", "phases": "b"}},
        {
            "at": 1,
            "fault": {
                "bus": "pcc",
                "phases": "abc",
                "ground": True,
                "r": 1 / Z_BASE,
                "r_ground": 0,
            },
        },
        {"at": 9, "close": "tie"},
    ]


def test_the_default_record_is_the_units_and_the_bus_voltages(resolve, small):
    signals = resolve(small)["record"]["signals"]
    assert {"inv.p", "inv.ic", "pcc.v", "infinite.v"} <= set(signals)
    assert not {"tie.p", "pcc.va", "inv.mu"} & set(signals)


def test_patterns_expand_to_each_signal_once(resolve, small):
    case = resolve(small, "record.signals=[pcc.v, '*.v', inv.filter.r, pcc.v*]")
    assert case["record"]["signals"] == [
        *("pcc.v", "grid.v", "inv.v", "infinite.v", "inv.filter.r", "pcc.va", "pcc.vb", "pcc.vc")
    ]


def test_an_expectation_is_a_window_and_a_band(resolve, small):
    expect = """expect:
      - {signal: inv.p, at: 1.5 s, equals: 500 kW, within: 0.25}
      - {signal: inv.f, from: 1 s, equals: 60 Hz, within: 5 %}
      - {signal: pcc.v, min: 9 kV}
    """
    assert resolve(small + expect)["expect"] == [
        {"signal": "inv.p", "from": 1.5, "to": 1.5, "min": 0.25, "max": 0.75},
        {"signal": "inv.f", "from": 1, "to": 2, "min": 57, "max": 63},
        {"signal": "pcc.v", "from": 0, "to": 2, "min": 0.9},
    ]


def test_an_include_merges_maps_replaces_lists_and_lets_null_remove(resolve, small, tmp_path):
    (tmp_path / "réseau").mkdir()
    (tmp_path / "réseau/net.yaml").write_text(small + "events: [{at: 1, open: load}]")
    (tmp_path / "réseau/slow.yaml").write_text("include: net.yaml\nsimulation: {stop: 5}")
    (tmp_path / "bare.yaml").write_text("components: {load: null}")
    case = resolve(
        "include: [réseau/slow.yaml, bare.yaml]\n"
        "components: {inv: {p_ref: 0.3, mu: ~}}\nevents: [{at: 2, open: tie}]"
    )
    assert list(case["components"]) == ["grid", "tie", "inv"]
    assert (
        case["components"]["inv"]
        == resolve(small.replace("mu: 7", "p_ref: 0.3"))["components"]["inv"]
    )
    assert (case["simulation"]["stop"], case["events"]) == (5, [{"at": 2, "open": "tie"}])


def test_an_empty_heading_removes_nothing(resolve, small, tmp_path):
    (tmp_path / "net.yaml").write_text(small)
    assert resolve("include: net.yaml\ncomponents:\n# none yet\nevents:\n") == resolve(small)


def test_aliases_and_merge_keys_copy_a_component(resolve, small):
    text = small.replace("tie: {", "tie: &tie {") + "  twin: {<<: *tie, x: 0.2}\n"
    components = resolve(text)["components"]
    assert components["twin"] == components["tie"] | {"x": 0.2}


def test_overrides_reach_every_part_of_a_case(resolve, small):
    text = small + (
        "events: [{at: 1, fault: {bus: pcc}}, {at: 1, set: {inv.mu: 1}}]\n"
        "expect: [{signal: inv.p, min: 0}]"
    )
    case = resolve(
        text,
        *(
            "inv.filter.r=0.02",
            "simulation.step=10us",
            "record.signals=[pcc.v, inv.f]",
            "expect=[]",
        ),
        *(
            "events.0.fault.bus=infinite",
            "grid.x=0.1",
            "events.1.set.inv.mu=2",
            "events.2={at: 2, open: extra}",
        ),
        *("extra={type: load, bus: pcc, p: 0.1}", "load=null"),
    )
    assert case["components"]["inv"]["filter"]["r"] == 0.02
    assert list(case["components"]) == ["grid", "tie", "inv", "extra"]
    assert (case["simulation"]["step"], case["record"]["signals"]) == (1e-5, ["pcc.v", "inv.f"])
    assert case["events"][0]["fault"]["bus"] == "infinite"
    assert case["events"][1:] == [{"at": 1, "set": {"inv.mu": 2}}, {"at": 2, "open": "extra"}]
    assert "expect" not in case


def test_a_case_may_come_through_a_pipe(gridwave, small):
    assert "components: 4" in gridwave("check", "/dev/stdin", input=small).stdout


def test_json_indented_with_tabs_is_a_case(resolve):
    text = '{\n\t"format": 1,\n\t"components": {\n\t\t"g": {"type": "source", "bus": "b"}\n\t}\n}\n'
    assert list(resolve(text)["components"]) == ["g"]


@pytest.mark.parametrize(
    ("override", "warning"),
    [
        ("load.bus=pccc", "nothing else is at bus 'pccc'; did you mean 'pcc'?"),
        ("buses.PCC=10 kV", "no component is at bus 'PCC'; did you mean 'pcc'?"),
        ("buses.pcc=20 kV", "tie: it joins 'infinite' at 10 kV to 'pcc' at 20 kV"),
        ("load.dispatch={p: 0.1, q: 0}", "load: 'p' has no effect"),
        ("load.bus=elsewhere", "load: nothing feeds its bus 'elsewhere'"),
        ("grid.voltage=400", "'voltage' is 400 pu; for volts, write '400 V'"),
        ("inv.initial.v=0.5", "'initial.v' has no effect without 'start: zero'"),
        ("inv.mode=pq", "--set inv.mode does not change 'mu', because the case gives that key"),
        ("u={type: gfm_inverter, bus: pcc, q_ref: 0.3}", "'q_ref' has no effect without 'q_droop'"),
        ("u={type: gfm_inverter, bus: pcc, filter: {x: 0.1, b: 0.05}}", "with an LC filter"),
        (
            "u={type: synchronous_machine, bus: pcc, field_voltage: 2, v_ref: 1.1}",
            "'v_ref' has no effect on a constant field",
        ),
    ],
)
def test_a_likely_mistake_gets_a_warning(check, small, override, warning):
    assert warning in check(small, override).stderr


@pytest.mark.parametrize(
    ("unit", "event", "warning"),
    [
        ("synchronous_machine", "set: {u.v_ref: 1.1}", "'v_ref' has no effect"),
        ("synchronous_machine, exciter: {}", "set: {u.v_ref: 1.1}", None),
        ("gfm_inverter", "set: {u.q_ref: 0.1}", "'q_ref' has no effect"),
        ("gfm_inverter", "set: {u.q_ref: 0.1, u.q_droop: 0.05}", None),
        ("gfl_inverter, closed: false, dispatch: {p: 1, q: 0}", "close: u", "starts at no load"),
        (
            "gfl_inverter, closed: false, dispatch: {p: 1, q: 0}",
            "close: u, set: {u.p_ref: 1}",
            None,
        ),
        ("gfl_inverter", "set: {inv.eta1: 2}", "--set inv.eta1 holds only until the event at 1 s"),
    ],
)
def test_an_event_that_does_less_than_it_seems_gets_a_warning(check, small, unit, event, warning):
    text = f"{small}  u: {{bus: pcc, type: {unit}}}\nevents: [{{at: 1, {event}}}]\n"
    said = check(text, "inv.eta1=1").stderr
    assert warning in said if warning else said == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("    sync_bus: pcx", "12:15: inv: nothing is connected to the bus 'pcx' that it measures"),
        ("  u: {type: load, bus: pcc, p:0.5, q: 0}", "put a space after the colon, as in 'p: 0.5'"),
        ("  u: {type: synchronous_machine, bus: pcc, xq: 0.6}", "write 'tq0p: 0'"),
        ("measures: {}", "'gridwave sweep'"),
    ],
)
def test_a_common_mistake_is_refused_with_its_remedy(check, small, line, message):
    assert message in check(small + line, status=2).stderr


def test_a_rate_may_be_given_in_radians_a_second(resolve, small):
    unit = resolve(small, "inv.mu=5 rad/s", "inv.pll.kp=100 rad/s")["components"]["inv"]
    assert (unit["mu"], unit["pll"]["kp"]) == (5, 100)


def test_an_open_end_and_numbered_buses_get_no_warning(check, small):
    spur = "spur={type: line, from: bus1, to: bus2, x: 0.1, b: 0.01}"
    assert check(small.replace("pcc", "bus1"), spur).stderr == ""


def test_a_machine_has_the_typical_data_sheet_unless_it_states_windings(resolve, small):
    text = small + "  gen: {type: synchronous_machine, bus: pcc, xd: 2.5}\n"
    machine = resolve(text)["components"]["gen"]
    assert machine["xd"] == 2.5
    assert 0 < machine["xdpp"] < machine["xdp"] < 1
    assert not {"windings", "governor", "exciter", "neutral", "dispatch"} & set(machine)

    windings = "{rs: 0.003, ll: 0.15, lmd: 1.7, lmq: 1.6, rfd: 0.0006, llfd: 0.17}"
    machine = resolve(text, "gen.xd=null", f"gen.windings={windings}")["components"]["gen"]
    assert not {"xd", "xdp", "xdpp"} & set(machine)


@pytest.mark.parametrize(
    ("plain", "tabbed"),
    [("\n\n", "\n\t\n"), ("  # note", "\t# note"), ("mu: 7", "mu:\t7\t"), ("- {", "-\t{")],
)
def test_tabs_that_do_not_indent_are_white_space(resolve, small, plain, tabbed):
    text = small + "\n  # note\nevents:\n  - {at: 1, open: load}\n"
    assert resolve(text.replace(plain, tabbed)) == resolve(text)


def test_a_title_keeps_characters_that_yaml_would_break_or_forbid(resolve, small):
    case = resolve(small + r'title: "a\u2028b\u0085c\_d\ufffe\0"')
    assert case["title"] == "a\u2028b\u0085c\u00a0d\ufffe\0"
