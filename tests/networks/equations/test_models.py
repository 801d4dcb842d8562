"""A user's model among the rest of a case: files, the start, analyses and studies."""

import csv

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

LIBRARY = """\
format: 1
models:
  restorer:
    summary: Restores the frequency
    inputs: [f]
    parameters:
      ki: 0.2
      limit: {default: 300 kW, min: 0, meaning: most that it adds}
    equations: |
      z' = ki * (60 - f)  # a "prime" declares a state
      extra = clamp(z, -limit, limit)
"""
ISLAND = """\
format: 1
include: library.yaml
simulation: {stop: 0.5 s}
components:
  inv: {type: unified_inverter, bus: pcc, mode: vf, p_ref: 0.4}
  load: {type: load, bus: pcc, p: 0.5}
  agc: {type: restorer, ki: 20, inputs: {f: inv.f}, adds: {inv.p_ref: extra}}
events: [{at: 0.1 s, set: {load.p: 0.6}}]
record: {signals: [agc.*, inv.f]}
"""
STEADY = ["simulation.start=steady"]


@pytest.fixture
def island(tmp_path):
    (tmp_path / "library.yaml").write_text(LIBRARY)
    (tmp_path / "island.yaml").write_text(ISLAND)
    return tmp_path / "island.yaml"


def test_a_result_runs_again_without_the_file_that_held_its_model(simulate, island, tmp_path):
    first = simulate(island, "models.restorer.parameters.limit.default=0.25")
    with h5py.File(tmp_path / "out.h5") as file:
        stored = file.attrs["case"]
    assert 'z\' = ki * (60 - f)  # a "prime" declares a state\n' in stored
    (tmp_path / "library.yaml").unlink()
    island.write_text(stored)
    again = simulate(island)
    assert set(again) == {"agc.extra", "agc.z", "inv.f"}
    for name in first:
        assert_array_equal(again[name], first[name])


def test_a_mistake_in_an_included_model_names_that_file(gridwave, island, tmp_path):
    (tmp_path / "library.yaml").write_text(LIBRARY.replace("clamp(z", "clamp(zz"))
    said = gridwave("check", island, status=2).stderr
    assert "library.yaml:11:21: restorer: unknown name 'zz'" in said


def test_types_are_told_apart_by_name(gridwave, island):
    said = gridwave("check", island, "--set", "agc.type=restorre", status=2).stderr
    assert "did you mean 'restorer'?" in said
    said = gridwave("check", island, "--set", "models.line={equations: y = 1}", status=2).stderr
    assert "a built-in type has this name" in said


@pytest.mark.parametrize(
    "words", ["island.yaml", "library.yaml", "restorer island.yaml", "island.yaml restorer"]
)
def test_components_describes_a_cases_own_models(gridwave, island, words):
    lines = [line.split() for line in gridwave("components", *words.split()).stdout.splitlines()]
    assert lines[0] == ["restorer:", "Restores", "the", "frequency"]
    assert ["limit", "pu", "0.3", "≥", "0", "yes", "most", "that", "it", "adds"] in lines
    assert {"inputs.f", "ki", "z", "extra"} <= {line[0] for line in lines if line}


def test_components_describes_the_models_that_a_result_holds(gridwave, island):
    gridwave("run", island, "-o", "out.h5")
    assert gridwave("components", "out.h5").stdout == gridwave("components", island).stdout


def test_scenarios_in_lanes_give_the_bits_of_single_runs(gridwave, simulate, island, tmp_path):
    """With a delay, a latch and a timer, all of which a fork must copy."""
    later = "extra = delay(z, 0.0123) + 0.1*latch(timer(f < 59.999) > 0.01, 0) + 0*limit"
    (tmp_path / "library.yaml").write_text(
        LIBRARY.replace("extra = clamp(z, -limit, limit)", later)
    )
    (tmp_path / "s.study.yaml").write_text(
        "format: 1\ncase: island.yaml\n"
        "vary: {which: {each: restorer}, events.0.set.load.p: [0.55, 0.6, 0.7], agc.ki: [5, 20]}\n"
        "set: {$which.limit: 1}\nmeasures: {last: {final: agc.extra}}\n"
    )
    gridwave("sweep", "s.study.yaml", "-o", "s")
    rows = list(csv.DictReader((tmp_path / "s/table.csv").read_text().splitlines()))
    assert len(rows) == 6
    for row in rows:
        alone = simulate(
            island, *(f"{key}={row[key]}" for key in ("events.0.set.load.p", "agc.ki"))
        )
        assert float(row["last"]) == alone["agc.extra"][-1]


def test_many_components_of_one_model_keep_their_own_values(simulate):
    parts = "\n".join(f"          c{k}: {{type: own, k: {k + 1}}}" for k in range(19))
    run = simulate(f"""
        simulation: {{stop: 0.1 s, start: zero}}
        models:
          own: {{parameters: {{k: 1}}, equations: "x' = k; y = log(k + delay(x, k/1000))"}}
        record: {{signals: ["c*.y"]}}
        components:
          grid: {{type: source, bus: b}}\n{parts}
    """)
    for k in range(1, 20):
        assert run[f"c{k - 1}.y"][-1] == pytest.approx(np.log(k + k * (0.1 - k / 1000)), abs=1e-12)


def test_another_controller_may_add_to_a_parameter(solve):
    other = "other={type: own, adds: {c.k: ramp}}"
    run = solve("ramp = t; y = k^2", "parameters: {k: 2}", sets=[other])
    assert_allclose(run["c.y"], (2 + run.time) ** 2, rtol=1e-14)


def test_a_value_may_have_the_name_of_a_units_signal(solve):
    names = ["p", "q", "v", "f", "i", "va", "ia", "v1", "frequency", "theta"]
    run = solve("\n".join(f"{name} = {k}" for k, name in enumerate(names)), sets=STEADY)
    assert [run[f"c.{name}"][-1] for name in names] == list(range(len(names)))


@pytest.mark.parametrize("equation", ["x' = 1", "x' = 1 + x^2", "x = integrator(y)"])
def test_a_state_with_no_equilibrium_is_refused_at_its_equation(gridwave, written, equation):
    case = written(f"y' = 2 - y\n{equation}")
    said = gridwave("run", case, "--set", *STEADY, status=None)
    assert said.returncode in (2, 3)
    assert f"case.yaml:7:{11 if 'integrator' in equation else 7}: " in said.stderr
    assert "'x" in said.stderr


def test_an_accumulating_state_needs_no_equilibrium(solve):
    run = solve("energy' = 2; energy(0) = 5", "accumulating: [energy]", sets=STEADY)
    assert_allclose(run["c.energy"], 5 + 2 * run.time, rtol=1e-12)


def test_a_start_chooses_among_equilibria(solve):
    for start in (-1, 1):
        run = solve(f"x' = x*(4 - x^2); x(0) = {3 * start}", sets=STEADY)
        assert_allclose(run["c.x"], 2 * start, atol=1e-9)


def test_a_state_that_is_divided_by_needs_no_first_guess(solve):
    run = solve("w' = 3/w - 2 - x; x' = -x", sets=STEADY)
    assert_allclose(run["c.w"], 1.5, atol=1e-9)


def test_a_state_that_is_faster_than_the_step_is_warned_of(gridwave, written):
    case = written("T*x' = 1 - x", "parameters: {T: 30 us}")
    said = gridwave("check", case).stderr
    assert "its state 'x', which has a time constant of 30 us and may turn unstable" in said
    assert "use 10 us or less" in said
    assert not gridwave("check", case, "--set", "simulation.step=10us").stderr


@pytest.mark.parametrize(
    ("equations", "model", "message"),
    [
        ("50e-6*x' = 1 - x", "", "'x', which has a time constant of 50 us"),
        ("30e-6*x' = delay(t, 0.01) - x", "", "'x', which has a time constant of 30 us"),
        ("0.004*x' = t - x", "period: 10 ms", "a period of 10 ms is too coarse for its state 'x'"),
    ],
)
def test_a_state_that_would_ring_or_grow_is_warned_of(gridwave, written, equations, model, message):
    assert message in gridwave("check", written(equations, model)).stderr


@pytest.mark.parametrize("model", ["", "period: 2 ms"])
def test_blocks_that_suit_a_long_step_draw_no_warning(gridwave, written, model):
    case = written("a = rate_limit(t, 9); b = delay(t, 0.002); c = lag(t, 0)", model)
    assert not gridwave("check", case, "--set", "simulation.step=2ms").stderr


def test_rotating_states_start_in_step_with_a_grid_that_is_off_its_frequency(solve):
    run = solve(
        """
        angle, slip = pll(u, 90, 4000)
        delta' = 10*im(park(u, delta))
        z = lag(u, 0.1)
        ratio = z/u
        behind = angle - delta
        """,
        "inputs: [u: phasor]\nrotating: [delta, z]",
        "inputs: {u: b.v}",
        sets=[*STEADY, "grid.frequency=60.5"],
    )
    assert_allclose(run["c.slip"], np.pi, atol=1e-7)
    assert_allclose(run["c.behind"], np.arcsin(np.pi / 10), atol=1e-7)
    assert_allclose(run["c.ratio_d"] + 1j * run["c.ratio_q"], 1 / (1 + 0.1j * np.pi), atol=1e-7)


@pytest.mark.parametrize(
    ("equations", "rotating", "frequency", "state"),
    [
        ("z = lag(u, 0.02)", "[]", 59, "c.z_lag_d"),
        ("z = delay(u, 0.02)", "[]", 59, "c.z_delay_change_d"),
        ("z = lag(u, 0.02)", "[]", 60, None),
        ("z = lag(u, 0.02)", "[z]", 59, None),
        ("a, s = pll(u, 90, 4000); z = lag(park(u, a), 0.02); m = lag(|u|, 1e-3)", "[]", 59, None),
    ],
)
def test_a_state_that_turns_but_is_not_listed_is_warned_of(
    gridwave, written, equations, rotating, frequency, state
):
    case = written(equations, f"inputs: [u: phasor]\nrotating: {rotating}", "inputs: {u: b.v}")
    said = gridwave("run", case, "--set", *STEADY, "--set", f"grid.frequency={frequency}").stderr
    assert f"the start is not flat: {state} follows" in said if state else "flat" not in said


@pytest.mark.parametrize(
    ("equations", "polynomial"),
    [
        ("y = second_order(1, 100, 0.3)", [1, 60, 1e4]),
        ("y = lag(pi(1 - y, 2, 30), 0.1)", [0.1, 3, 30]),
        ("y = 1 - delay(y, 0.1)/2", [0.01 / 6, 0.2 / 3 - 0.1 / 6, 1.5]),
        ("a, b = pll(1 + 0j, 90, 4000)", [1, 90, 4000]),
    ],
)
def test_modes_are_the_roots_of_their_polynomial(written, eigenvalues, equations, polynomial):
    found = eigenvalues(written(equations), "--set", *STEADY, "--set", "load.q=0")
    roots = np.roots(polynomial)
    assert_allclose(found, np.sort_complex(roots[roots.imag >= 0]), rtol=1e-7)


@pytest.mark.parametrize("period", ["", "period: 1 ms"])
def test_a_value_that_stops_being_a_number_ends_the_run_by_name(gridwave, written, period):
    said = gridwave("run", written("y = sqrt(0.1 - t)", period), status=3).stderr
    assert "s 'c.y' is not a finite number" in said


@pytest.mark.parametrize(
    "limited", ["max(u, 0)", "min(u, 1)", "clamp(u, 0, 1)", "clamp(0, -u, 1)", "table(u, 0,0, 1,1)"]
)
def test_a_limiter_does_not_hide_a_value_that_is_not_a_number(gridwave, written, limited):
    case = written("y = " + limited.replace("u", "sqrt(0.1 - t)"))
    assert "0.10005 s 'c.y' is not a finite number" in gridwave("run", case, status=3).stderr


def test_a_limiter_takes_infinity_to_its_limit(solve):
    assert solve("y = clamp(1/t, 0, 2)")["c.y"][0] == 2


def test_a_state_that_stops_being_a_number_is_named_at_its_equation(gridwave, written):
    case = written("y = t\nx' = sqrt(0.1 - t) - x")
    said = gridwave("run", case, "--set", "record.signals=[c.y]", status=3).stderr
    assert "case.yaml:7:7: at 0.1" in said
    assert "'c.x' is not a finite number" in said


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("sets: {inv.e: y}", "'y' is one number, but 'inv.e' takes a vector"),
        ("sets: {inv.ed: z}", "'z' is a vector, but 'inv.ed' takes one number"),
        ("sets: {inv.e: w}", "it has no output 'w'"),
        ("sets: {inv.e: z, inv.frequency: y}", "name one under its model's 'references'"),
    ],
)
def test_a_wire_that_does_not_suit_a_converter_says_why(gridwave, written, keys, message):
    inverter = "inv={type: converter, bus: b, dispatch: {p: 0.5, q: 0}}"
    case = written("y = 60; z = 1 + 0.1j", keys=keys)
    assert message in gridwave("run", case, "--set", inverter, status=2).stderr


def test_a_step_in_a_current_reference_interrupts_no_current(gridwave, root):
    case = root / "cases/controllers/grid-following.yaml"
    step = "events.0={at: 0.1 s, set: {control.p_ref: 0.9, control.q_ref: 0.2}}"
    assert "interrupt" not in gridwave("run", case, "--set", step, "--strict").stderr


def test_a_converter_that_starts_open_is_warned_that_it_misses_its_dispatch(gridwave, root):
    case = [root / "cases/controllers/grid-following.yaml", "--set", "inv.closed=false"]
    said = gridwave("check", *case, "--set", "events=[{at: 0.1, close: inv}]").stderr
    assert "not at its dispatch; 'set' its controller's reference when it closes" in said
    events = "events=[{at: 0.1, close: inv, set: {control.p_ref: 0.5}}]"
    assert not gridwave("check", *case, "--set", events).stderr
