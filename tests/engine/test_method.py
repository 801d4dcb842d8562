"""The order of the method, the steady start, and the agreement of the solver's paths."""

import json

import h5py
import numpy as np
import pytest

MESH = """
    simulation: {stop: 0.2 s}
    components:
      grid: {type: source, bus: a, r: 0.01, x: 0.1}
      ab: {type: line, from: a, to: b, r: 0.02, x: 0.2, b: 0.1, r0: 0.06, x0: 0.5, b0: 0.05}
      bc: {type: line, from: b, to: c, r: 0.02, x: 0.15, b: 0.2}
      shifter: {type: transformer, from: a, to: c, r: 0.01, x: 0.2, tap: 1.02, shift: 8}
      step_up: {type: transformer, from: c, to: d, r: 0.005, x: 0.1, group: YNd1}
      load: {type: load, bus: b, p: 1.2, q: 0.3}
      town: {type: load, bus: c, dispatch: {p: 0.8, q: 0.1}}
      inv: {type: unified_inverter, bus: b, mode: hybrid, dispatch: {p: 0.5, v: 1}}
      gen: {type: synchronous_machine, bus: d, dispatch: {p: 0.6, v: 1.02}, governor: {},
            exciter: {}}
      gfm: {type: gfm_inverter, bus: c, rating: 0.5, dispatch: {p: 0.4, q: 0.1}}
      gfl: {type: gfl_inverter, bus: c, rating: 0.4, dispatch: {p: 0.5, q: 0}}
    record: {every: 1 ms, signals: ["*"]}
    """


def largest_difference(first, second, names=None):
    # A bus's frequency is a difference quotient, which magnifies round-off by 1/step.
    names = names or [name for name in first if not name.endswith(".f")]
    return max(np.abs(first[name] - second[name]).max() for name in names)


@pytest.mark.parametrize(
    "events",
    [
        "[{at: 10.3 ms, set: {inv.p_ref: 1, gfl.p_ref: 0.2, gfm.p_ref: 0, gen.v_ref: 1.1}}]",
        "[{at: 10 ms, over: 50 ms, set: {grid.voltage: 0.9, grid.frequency: 59}}]",
        "[{at: 10 ms, set: {grid.angle: 10}}]",
        "[{at: 10 ms, fault: {bus: b, phases: a, r: 0.5, duration: 2 cycles}}]",
    ],
)
def test_halving_the_step_quarters_the_error_with_the_controllers_in_the_loop(simulate, events):
    runs = [simulate(MESH, f"events={events}", f"simulation.step={h}us") for h in (25, 12.5, 1.25)]
    for name in ("inv.p", "gen.q", "gfm.p", "gfl.p"):
        coarse, fine = (largest_difference(run, runs[2], [name]) for run in runs[:2])
        assert coarse / fine == pytest.approx(4, rel=0.15), name


@pytest.mark.parametrize(
    "overrides",
    [
        [],
        ["grid.frequency=59.5"],
        ["grid=null", "gen.dispatch={v: 1, angle: 5}"],
        ["grid=null", "gen.dispatch=null", "gen.p_ref=0.6", "inv.dispatch=null", "inv.p_ref=0.8"],
        ["gfl.closed=false", "gen.closed=false", "inv.closed=false"],
    ],
)
def test_a_steady_start_stays_flat_for_ten_seconds(simulate, overrides):
    run = simulate(MESH, "simulation.stop=10", "record.every=10ms", *overrides)
    for name, values in run.items():
        if name.split(".")[1] in "pqvi":
            assert np.ptp(values) < 1e-8, name


@pytest.mark.parametrize(
    "event",
    [
        "set: {inv.p_ref: 1}",
        "fault: {bus: b, phases: a, duration: 3 cycles}",
        "fault: {bus: d, phases: bc, r: 0.05, duration: 3 cycles}",
        "fault: [{bus: a, phases: ab, ground: false, r: 0.2}, {bus: c, phases: c, r: 0.1}]",
        "open: {component: bc, phases: b}",
        "open: shifter",
    ],
)
def test_the_fast_path_agrees_with_the_general_one_round_a_phase_shifter(simulate, event):
    events = f"events=[{{at: 10.02 ms, {event}}}]"
    fast, general = (simulate(MESH, events, f"simulation.solver={s}") for s in ("fast", "general"))
    assert largest_difference(fast, general) < 1e-10


def test_what_is_recorded_changes_no_bit_of_the_run(simulate):
    events = "events=[{at: 10 ms, fault: {bus: b, phases: a, duration: 3 cycles}}]"
    dense = simulate(MESH, events, "record.every=50us")
    sparse = simulate(MESH, events, "record={every: 10 ms, signals: [inv.p]}")
    assert (dense["inv.p"][::200] == sparse["inv.p"]).all()


def test_a_result_repeats_bit_for_bit_from_the_case_stored_in_it(simulate, tmp_path):
    first = simulate(MESH, "events=[{at: 0.1 s, over: 10 ms, set: {inv.mode: pq, load.p: 1 MW}}]")
    again = simulate((tmp_path / "out.h5").rename(tmp_path / "first.h5"))
    assert largest_difference(first, again, list(first)) == 0


def ring(buses):
    lines = ["simulation: {stop: 30 ms}", "components:"]
    for k in range(buses):
        lines += [
            f"  l{k}: {{type: line, from: b{k}, to: b{(k + 1) % buses}, r: 0.01, x: 0.05, b: 0.1}}",
            f"  d{k}: {{type: load, bus: b{k}, p: {0.1 + k % 7 / 50}, q: 0.1}}",
        ]
        if k % 5 == 0:
            lines.append(f"  u{k}: {{type: unified_inverter, bus: b{k}, p_ref: 0.8}}")
    lines += [
        "events: [{at: 5 ms, set: {u0.p_ref: 2}}, {at: 20 ms, fault: {bus: b7, phases: a}}]",
        "record: {every: 1 ms, signals: [b*0.va, u*00.p]}",
    ]
    return "\n".join(lines)


def test_a_large_network_gives_the_same_bits_on_two_threads_as_on_one(simulate):
    one, two = (simulate(ring(3000), f"simulation.threads={n}") for n in (1, 2))
    assert largest_difference(one, two) == 0
    assert largest_difference(one, simulate(ring(3000), "simulation.solver=general")) < 1e-10


def test_an_island_finds_the_frequency_of_its_droops(gridwave, tmp_path):
    (tmp_path / "island.yaml").write_text("""
        format: 1
        components:
          a: {type: gfm_inverter, bus: bus, p_ref: 0.2, droop: 0.02}
          b: {type: gfm_inverter, bus: bus, p_ref: 0.1, droop: 0.05, rating: 2}
          load: {type: load, bus: bus, p: 1, q: 0.2}
        """)
    flow = json.loads(gridwave("flow", "island.yaml", "--json").stdout)
    slip = flow["buses"]["bus"]["f"] / 60 - 1
    assert slip < -1e-3
    assert flow["units"]["a"]["p"] == pytest.approx(0.2 - slip / 0.02, abs=1e-9)
    assert flow["units"]["b"]["p"] == pytest.approx(0.1 - slip / 0.05, abs=1e-9)
    load = 1 / (1 - 0.2j)
    drawn = flow["buses"]["bus"]["v"] ** 2 / np.conj(load.real + 1j * load.imag * (1 + slip))
    assert flow["units"]["a"]["p_bus"] + 2 * flow["units"]["b"]["p_bus"] == pytest.approx(
        drawn.real
    )


@pytest.mark.parametrize(
    ("components", "status", "words"),
    [
        ("{s1: {type: source, bus: a}, s2: {type: source, bus: a}}", 2, "'s1' and 's2'"),
        (
            "{s1: {type: source, bus: a}, s2: {type: source, bus: a, x: 0.1, frequency: 50}}",
            3,
            "s2: no steady state: it holds 50 Hz",
        ),
        (
            "{s: {type: source, bus: a, x: 1}, town: {type: load, bus: a, dispatch: {p: 3}}}",
            3,
            "a: no steady state",
        ),
        (
            "{s: {type: source, bus: a, x: 1}, inv: {type: gfl_inverter, bus: a, p_ref: 3}}",
            3,
            "no steady state",
        ),
        (
            "{gfm: {type: gfm_inverter, bus: a, dispatch: {p: 1, q: 0.15}},"
            " load: {type: load, bus: a, p: 0.5, q: 0.1}}",
            3,
            "balances only at 45 Hz",
        ),
        (
            "{gen: {type: synchronous_machine, bus: a, p_ref: 0.5},"
            " r: {type: load, bus: a, p: 0.5}}",
            3,
            "gen: no steady state: its island has no source, governor or droop",
        ),
        ("{inv: {type: unified_inverter, bus: a, mode: pq, p_ref: 1}}", 3, "no steady state"),
        (
            "{gen: {type: synchronous_machine, bus: a, dispatch: {p: 0.4, v: 1}},"
            " load: {type: load, bus: a, p: 0.5}}",
            3,
            "gen: no steady state: its island needs 0.5 pu",
        ),
    ],
)
def test_a_case_that_cannot_start_is_refused_by_name(gridwave, tmp_path, components, status, words):
    (tmp_path / "bad.yaml").write_text(f"format: 1\ncomponents: {components}\n")
    message = gridwave("run", "bad.yaml", status=status).stderr
    assert "bad.yaml:2:" in message
    assert words in message
    assert not list(tmp_path.glob("*.h5"))


def test_a_bolted_fault_on_an_ideal_source_is_refused_before_the_run(gridwave, tmp_path):
    (tmp_path / "bad.yaml").write_text(
        "format: 1\ncomponents: {s: {type: source, bus: a}}\nevents: [{at: 0.5, fault: {bus: a}}]"
    )
    message = gridwave("check", "bad.yaml", status=2).stderr
    assert "bad.yaml:3:" in message
    assert "shorts an ideal source" in message


@pytest.mark.parametrize(
    ("change", "culprit"), [("gfl.power_loop.kp: 50", "gfl"), ("line.r: -0.9", "line")]
)
def test_a_diverged_run_names_the_device_and_keeps_its_samples(gridwave, tmp_path, change, culprit):
    (tmp_path / "wild.yaml").write_text(f"""
        format: 1
        components:
          grid: {{type: source, bus: a}}
          gfl: {{type: gfl_inverter, bus: a, p_ref: 0.5}}
          line: {{type: line, from: a, to: b, x: 0.5}}
          load: {{type: load, bus: b, r: 0.5}}
        events: [{{at: 0.1, set: {{{change}, grid.voltage: 0.99}}}}]
        """)
    message = gridwave("run", "wild.yaml", status=3).stderr
    assert "diverged at 0.1" in message or "diverged at 0.2" in message
    assert f"in '{culprit}'" in message or (culprit == "line" and "in 'b'" in message)
    assert not (tmp_path / "wild.h5").exists()
    with h5py.File(tmp_path / "wild.partial.h5") as result:
        assert result["time"][-1] > 0.1
        assert np.isfinite(result["signals/gfl/p"][:]).all()


@pytest.mark.parametrize("link", ["type: line, x: 6e-10", "type: line, r: 1e-7, x: 1e-7"])
def test_a_very_short_line_in_a_loop_with_a_phase_shifter_acts_as_a_breaker(
    gridwave, tmp_path, link
):
    def far_bus(between):
        (tmp_path / "loop.yaml").write_text(f"""
            format: 1
            components:
              g: {{type: source, bus: a, x: 0.1, dispatch: {{v: 1, angle: 0}}}}
              ps: {{type: transformer, from: a, to: b, x: 0.2, shift: 10}}
              ac: {{type: line, from: a, to: c, r: 0.02, x: 0.2}}
              bc: {{{between}, from: b, to: c}}
              town: {{type: load, bus: c, dispatch: {{p: 0.5, q: 0.1}}}}
            """)
        return json.loads(gridwave("flow", "loop.yaml", "--json").stdout)["buses"]["c"]

    assert far_bus(link) == pytest.approx(far_bus("type: breaker"), abs=1e-5)
