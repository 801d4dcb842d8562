"""What a study may vary, and what is said about a mistake in one."""

import math
import statistics

import pytest
import yaml

QUICK = "simulation: {stop: 1 ms}\n"


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("[0.1, 200 kW]", ["0.1", "200 kW"]),
        ("0.25", ["0.25"]),
        ("{from: -0.3, to: 0.1, step: 0.1}", ["-0.3", "-0.2", "-0.1", "0", "0.1"]),
        ("{from: 0, to: 1, step: 0.4}", ["0", "0.4", "0.8"]),
        ("{from: 1, to: 0, step: 0.5}", ["1", "0.5", "0"]),
        ("{from: 500 kW, to: 1 MW, count: 3}", ["500 kW", "750 kW", "1000 kW"]),
        ("{from: 0, to: 1MW, step: 500 kW}", ["0 MW", "0.5 MW", "1 MW"]),
        ("{from: 0.01, to: 1, count: 3, scale: log}", ["0.01", "0.1", "1"]),
    ],
)
def test_lists_and_ranges_give_their_values(sweep, values, expected):
    assert column(sweep(f"{QUICK}vary: {{inv.p_ref: {values}}}"), "inv.p_ref") == expected


def test_a_range_of_times_may_mix_its_units(sweep):
    rows = sweep("vary: {simulation.stop: {from: 50 ms, to: 0.15, step: 3 cycles}}")
    assert column(rows, "simulation.stop") == ["50 ms", "100 ms", "150 ms"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("{each: bus}", ["far", "infinite", "pcc"]),
        ("{each: bus, except: inf*}", ["far", "pcc"]),
        ("{each: line}", ["spur", "tie"]),
        ("{each: line, named: [s*]}", ["spur"]),
    ],
)
def test_each_takes_the_buses_or_the_components_of_a_type(sweep, values, expected):
    rows = sweep(f"{QUICK}vary: {{x: {values}}}\nmeasures: {{highest: {{max: $x.*}}}}")
    assert column(rows, "x") == expected


def test_each_counts_the_numbers_in_names(gridwave, root, table):
    study = root / "cases/studies/faults.study.yaml"
    options = ["simulation.stop=0.2", "simulation.step=1ms", "vary.phases=a", "vary.duration=1"]
    gridwave("sweep", study, *(f"--set={each}" for each in options), status=None)
    assert column(table("faults"), "bus") == [f"b{k}" for k in range(1, 40)]


def test_axes_multiply_and_those_of_the_network_run_slowest(sweep):
    rows = sweep("""
        events: [{at: 1 ms, set: {$unit.p_ref: $to}}]
        simulation: {stop: 3 ms}
        scenarios:
          - {name: low, unit: inv, to: 0.1}
          - {name: high, unit: inv, to: 0.9}
        vary: {inv.mu: [3, 30]}
        measures: {p_ref: {final: inv.p_ref}, mu: {final: inv.mu}}
    """)
    assert [(row["name"], row["mu"], row["p_ref"]) for row in rows] == [
        ("low", "3", "0.1"),
        ("high", "3", "0.9"),
        ("low", "30", "0.1"),
        ("high", "30", "0.9"),
    ]


def test_a_listed_scenario_keeps_the_values_that_it_does_not_name(sweep):
    rows = sweep(
        QUICK + "scenarios: [{inv.p_ref: 0.2}, {load.p: 0.1}, {}]\n"
        "measures: {p_ref: {final: inv.p_ref}}"
    )
    assert column(rows, "p_ref") == ["0.2", "0.5", "0.5"]


def test_a_whole_event_can_be_a_value(sweep):
    rows = sweep("""
        events: [$event]
        vary: {event: [{at: 0.1 s, open: spur}, {at: 0.1 s, set: {load.p: 0.25}}]}
        measures: {v: {final: far.v}}
    """)
    assert yaml.safe_load(rows[0]["event"]) == {"at": "0.1 s", "open": "spur"}
    assert float(rows[0]["v"]) < 1e-6 and float(rows[1]["v"]) > 0.9


DRAWS = """
    simulation: {stop: 1 ms}
    events: [{at: 1 s, set: {inv.p_ref: $u, inv.q_ref: $n, inv.mu: $l, inv.eta1: $c}}]
    draws: 2000
    vary:
      u: {uniform: [1, 3]}
      n: {normal: [5, 2]}
      l: {log_uniform: [1, 100]}
      c: {choice: [1, 2]}
"""


def test_draws_have_their_distributions(sweep):
    rows = sweep(DRAWS)
    u, n, log, c = ([float(row[name]) for row in rows] for name in "unlc")
    log = [math.log10(value) for value in log]
    error = 4 / math.sqrt(len(rows))
    for values, mean, deviation in [(u, 2, 3**-0.5), (n, 5, 2), (log, 1, 3**-0.5), (c, 1.5, 0.5)]:
        assert statistics.mean(values) == pytest.approx(mean, abs=error * deviation)
        assert statistics.stdev(values) == pytest.approx(deviation, rel=error)
    assert min(u) > 1 and max(u) < 3
    assert abs(statistics.correlation(u, log)) < error


def test_a_draw_is_splitmix64_of_the_seed_the_name_and_its_number(sweep):
    def scramble(x):
        x = (x + 0x9E3779B97F4A7C15) % 2**64
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
        return x ^ x >> 31

    assert scramble(0) == 0xE220A8397B1DCDAF  # the generator's first output from a seed of 0
    rows = sweep(DRAWS, "--set", "draws=3", "--set", "seed=7")
    bits = [scramble(scramble(scramble(7) ^ ord("u")) ^ k) for k in range(3)]
    assert column(rows, "u") == [f"{1 + 2 * each / 2**64:.8g}" for each in bits]


def test_set_reaches_the_case_and_the_study(sweep):
    text = QUICK + "vary: {inv.mu: [1, 2, 3]}\nmeasures: {p_ref: {final: inv.p_ref}}"
    rows = sweep(text, "--set", "inv.p_ref=0.25", "--set", "vary.inv.mu=[7]")
    assert [(row["inv.mu"], row["p_ref"]) for row in rows] == [("7", "0.25")]


def test_a_failed_scenario_is_a_row(sweep, tmp_path):
    rows = sweep(
        """
        scenarios:
          - {name: negative, load.p: -1}
          - {name: fine}
          - {name: overloaded, inv.p_ref: 500}
          - {name: runaway, events.0: {at: 10 ms, set: {inv.gamma: 1e7}}}
          - {name: low, load.p: 3}
        expect: [{signal: far.v, min: 0.9}]
        measures: {v: {min: far.v}}
        waveforms: failed
        """,
        status=1,
        folder="out",
    )
    assert column(rows, "status") == ["invalid", "ok", "no_steady_state", "diverged", "failed"]
    assert "load: p: '-1' is out of range" in rows[0]["message"]
    assert "expected far.v to be at least 0.9" in rows[4]["message"]
    assert column(rows, "failed_expectations") == ["", "0", "", "", "1"]
    assert [bool(row["v"]) for row in rows] == [False, True, False, False, True]
    kept = sorted(path.name for path in (tmp_path / "out/waveforms").iterdir())
    assert kept == ["4.partial.h5", "5.h5"]


def test_an_expectation_that_the_run_never_reaches_does_not_pass(sweep):
    (row,) = sweep("vary: {inv.mu: 3}\nexpect: [{signal: far.v, at: 9 s, min: 0}]", status=1)
    assert "ends before" in row["message"]


def test_names_stay_text_in_the_table_and_out_of_file_names(sweep, tmp_path):
    names = ["=1+1", "../x", '</script>, "é"', "@a\nb", "null"]
    listed = yaml.safe_dump([{"name": name} for name in names], default_flow_style=True)
    text = f"{QUICK}scenarios: {listed}measures: {{'=2+2': {{min: far.v}}}}"
    rows = sweep(text, "--waveforms", folder="out")
    assert column(rows, "name") == ["'=1+1", "../x", '</script>, "é"', "'@a b", "null"]
    assert "'=2+2" in rows[0]
    kept = sorted(str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*.h5"))
    assert kept == [f"out/waveforms/{k}.h5" for k in range(1, 6)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_as_windows_saves_it_gives_the_same_table(gridwave, study, tmp_path, encoding):
    (tmp_path / "réseau").mkdir()
    (tmp_path / "réseau/feeder.yaml").write_text((tmp_path / "feeder.yaml").read_text())
    name = study(
        "vary: {simulation.step: {from: 50µs, to: 0.1\xa0ms, count: 2}}\n"
        "measures: {tension é: {min: far.v}}\n"
    )
    text = (tmp_path / name).read_text(encoding="utf-8").replace("feeder", "réseau\\feeder")
    (tmp_path / "étude.yaml").write_text(text, encoding=encoding, newline="\r\n")
    gridwave("sweep", name)
    gridwave("sweep", "étude.yaml")
    assert (tmp_path / "étude/table.csv").read_bytes() == (tmp_path / "test/table.csv").read_bytes()


VARY = "vary: {inv.mu: [1, 2]}\n"
MISTAKES = [
    ("vary: {inv.mux: [1, 2]}", "3:18: inv: unknown key 'mux'; did you mean 'mu'?"),
    ("vary: {imv.mu: [1]}", "no component or section is named 'imv'; did you mean 'inv'?"),
    ("vari: {inv.mu: [1]}", "3:1: unknown key 'vari'; did you mean 'vary'?"),
    ("measures: {a: {min: far.v}}", "nothing varies"),
    ("vary: {mu: [1]}", "3:8: 'mu' changes nothing; write '$mu'"),
    ("vary: {gain: [1]}\nset: {inv.mu: $gian}", "4:15: '$gian' is not under 'vary'"),
    ("vary: {inv.mu: []}", "there is no value to take"),
    ("vary:\n  inv.mu: 1, 2", "write a list in brackets"),
    ("vary: {inv.mu: [0,5, 1,5]}", "decimal point"),
    ("vary: {inv.mu: {from: 1, to: 2}}", "needs a 'count' or a 'step'"),
    ("vary: {inv.mu: {from: 1, to: 2, step: 0}}", "'step' is too small"),
    ("vary: {inv.mu: {from: 0, to: 2, count: 3, scale: log}}", "must be above 0"),
    ("vary: {inv.p_ref: {from: 0.1, to: 1 MW, count: 2}}", "give both one unit"),
    ("vary: {inv.mu: {unifrom: [1, 2]}}", "did you mean 'uniform'?"),
    ("vary: {inv.mu: {uniform: [1, 2]}}", "give the number of random draws"),
    (VARY + "set: {inv.mu: 5}", "both set and varied"),
    (VARY + "draws: 5", "nothing is random"),
    (VARY + "scenarios: [{inv.mu: 3}]", "varied twice"),
    ("vary: {load.bus: {each: lime}}", "did you mean 'line'?"),
    ("vary: {load.bus: {each: bus, except: pc}}", "'pc' matches no bus"),
    (VARY + "measures: {a: {mim: far.v}}", "did you mean 'min'?"),
    (VARY + "measures: {a: {min: far.x}}", "4:21: a: 'far' has no signal 'x'"),
    (VARY + "measures: {a: {min: far.v, window: 1}}", "unknown key 'window'"),
    (VARY + "measures: {a: {min: far.v, from: 5 s}}", "holds no sample"),
    (VARY + "measures: {a: {rocof: inv.f, window: 1 s}}", "shorter than 'window'"),
    (VARY + "measures: {a: {recovery_time: far.v}}", "'above' or 'below'"),
    (VARY + "measures: {a: {final: '*.v'}}", "takes one signal"),
    (VARY + "measures: {a: {loss_of_synchronism: inv}}", "two units"),
    (VARY + "measures: {status: {min: far.v}}", "two columns named 'status'"),
    ("search: {load.p: {from: 0, to: 1, within: 0.1}}", "no pass/fail criterion"),
    ("vary: {inv.mu: {from: 1, to: 2, count: 1e9}}", "from 2 to 100000000"),
    (
        "vary: {inv.mu: &r {from: 1, to: 2, count: 1e8}, inv.eta1: *r}",
        "exceed the limit of 100000000",
    ),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES, ids=[each[1] for each in MISTAKES])
def test_a_mistake_is_named_before_anything_is_written(gridwave, study, tmp_path, text, message):
    said = gridwave("sweep", study(text), "-o", "out", status=2).stderr
    assert "test.study.yaml" in said and message in said
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "text",
    [
        f"vary: {{x: {'y' * 10**6}}}\nevents: [{', '.join(['$x'] * 10**4)}]",
        f"scenarios: [{', '.join(f'{{inv.k{k % 1000}: 1}}' for k in range(3000))}]",
        f"vary: {{{', '.join(f'inv.k{k}: 1' for k in range(1001))}}}",
        VARY + f"measures: {{{', '.join(f'm{k}: {{min: far.v}}' for k in range(1001))}}}",
        VARY + "simulation: {stop: 5 h}\nmeasures: {a: {rocof: inv.f, window: 4 h}}",
    ],
    ids=["placeholders", "rows", "variables", "measures", "windows"],
)
def test_a_study_past_a_limit_is_refused_within_2_gb(gridwave, within_2_gb, study, text):
    assert "limit" in gridwave("sweep", study(text), status=2, preexec_fn=within_2_gb).stderr
