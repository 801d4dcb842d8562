import numpy as np
import pytest

OMEGA = 120 * np.pi

# The default machine, which is the 555 MVA unit of Kundur's textbook.
LOADED = """
    simulation: {stop: 4 s}
    components:
      gen: {type: synchronous_machine, bus: bus, dispatch: {v: 1, angle: 0}}
      load: {type: load, bus: bus, p: 0.8}
    record:
      every: 1 ms
      signals: [gen.*, gen.efd, gen.p_mechanical, gen.id, gen.iq]
"""
UNLOADED = ["load=null"]
SHORTED = "events=[{at: 0.1, fault: {bus: bus}}]"


@pytest.mark.parametrize("rotor", [[], ["gen.xqpp=0.6"], ["gen.tq0p=0", "gen.tq0pp=0"]])
def test_an_unloaded_machine_settles_after_a_change_of_field_with_no_snubber(simulate, rotor):
    run = simulate(
        LOADED,
        *UNLOADED,
        *rotor,
        "gen.td0pp=0",
        "events=[{at: 0.1, set: {gen.field_voltage: 1.2}}]",
    )
    # The rate of the flux adds a voltage across the main one, too small to show in the magnitude.
    expected = 1.2 - 0.2 * np.exp(-np.maximum(run.time - 0.1, 0) / 8)
    assert run["gen.v"] == pytest.approx(expected, abs=1e-4)


def test_on_load_rejection_it_speeds_up_by_its_inertia_and_does_not_chatter(simulate):
    run = simulate(
        LOADED, "simulation.stop=1", "record.every=50us", "events=[{at: 0.1, open: load}]"
    )
    speed = run["gen.f"] / 60
    after = run.time > 0.12
    # All of the shaft's power goes into the kinetic energy H·ω².
    gained = np.polyfit(run.time[after], 4 * speed[after] ** 2, 1)[0]
    assert gained == pytest.approx(run["gen.p_mechanical"][0], rel=1e-6)
    assert np.abs(np.diff(run["gen.v"][after], 2)).max() < 1e-6
    assert run["gen.i"][after].max() < 1e-9


def test_a_short_circuit_decays_through_the_data_sheets_reactances(simulate):
    run = simulate(LOADED, *UNLOADED, SHORTED, "gen.inertia=1e6")
    # The mean over three cycles removes the stator's DC offset, which turns in this frame.
    cycles = np.ones(50) / 50
    time = run.time[run.time > 0.1] - 0.1
    transient = (1 / 0.3 - 1 / 1.81) * np.exp(-time / (8 * 0.3 / 1.81))
    subtransient = (1 / 0.23 - 1 / 0.3) * np.exp(-time / (0.03 * 0.23 / 0.3))
    textbook = np.convolve(1 / 1.81 + transient + subtransient, cycles, "valid")
    ours = np.convolve(run["gen.id"][run.time > 0.1], cycles, "valid")
    # The classical definitions neglect the damper in the transient period, which is worth 2 %.
    assert ours == pytest.approx(textbook, rel=0.025)


FIRST_BENCHMARK = (
    "gen={type: synchronous_machine, bus: bus, field_voltage: 1, inertia: 1e9, conversion: exact, "
    "ra: 0.001, xl: 0.13, xd: 1.79, xdp: 0.169, xdpp: 0.135, xq: 1.71, xqp: 0.228, xqpp: 0.2, "
    "td0p: 4.3, td0pp: 0.032, tq0p: 0.85, tq0pp: 0.05}"
)


def test_converted_exactly_the_open_circuit_has_the_data_sheets_time_constant(simulate):
    step = "events=[{at: 0, set: {gen.field_voltage: 1.1}}]"
    run = simulate(LOADED, *UNLOADED, FIRST_BENCHMARK, step)
    left = 1.1 - run["gen.v"]
    assert 3 / np.log(left[1000] / left[4000]) == pytest.approx(4.3, rel=1e-4)


def test_converted_exactly_a_short_circuit_falls_through_the_data_sheets_reactances(simulate):
    run = simulate(LOADED, *UNLOADED, FIRST_BENCHMARK, SHORTED)
    after = run.time > 0.1
    time = run.time[after] - 0.1
    cycles = np.ones(50) / 50
    current = np.convolve(run["gen.id"][after], cycles, "valid") - 1 / 1.79
    # The slow part of the envelope, extrapolated to the fault, defines x′d.
    slope, level = np.polyfit(np.convolve(time, cycles, "valid")[500:], np.log(current[500:]), 1)
    assert 1 / (np.exp(level) + 1 / 1.79) == pytest.approx(0.169, rel=2e-3)
    slow = -1 / slope
    fast = 4.3 * 0.032 * 0.135 / 1.79 / slow
    total = 1.79 / 0.169 * slow + (1 - 1.79 / 0.169 + 1.79 / 0.135) * fast
    assert total == pytest.approx(4.3 + 0.032, rel=2e-3)


def test_a_data_sheet_with_no_exact_windings_is_refused(gridwave, tmp_path):
    (tmp_path / "case.yaml").write_text(
        "format: 1\ncomponents:\n"
        "  gen: {type: synchronous_machine, bus: b, conversion: exact, tq0p: 0.1, tq0pp: 0.09}\n"
    )
    assert "no pair of rotor windings" in gridwave("check", "case.yaml", status=2).stderr


def test_data_sheet_values_and_their_windings_are_the_same_machine(simulate):
    ll, lmd, lmq = 0.15, 1.66, 1.61
    llfd, llkd, llkq1, llkq2 = 0.165, 0.1713, 0.7252, 0.125
    rfd, rkd, rkq1, rkq2 = 0.0006, 0.0284, 0.0062, 0.0237

    def parallel(*inductances):
        return 1 / sum(1 / each for each in inductances)

    sheet = {
        "ra": 0.003,
        "xl": ll,
        "xd": ll + lmd,
        "xq": ll + lmq,
        "xdp": ll + parallel(lmd, llfd),
        "xqp": ll + parallel(lmq, llkq1),
        "xdpp": ll + parallel(lmd, llfd, llkd),
        "xqpp": ll + parallel(lmq, llkq1, llkq2),
        "td0p": (lmd + llfd) / (OMEGA * rfd),
        "tq0p": (lmq + llkq1) / (OMEGA * rkq1),
        "td0pp": (llkd + parallel(lmd, llfd)) / (OMEGA * rkd),
        "tq0pp": (llkq2 + parallel(lmq, llkq1)) / (OMEGA * rkq2),
    }
    windings = (
        f"gen.windings={{rs: 0.003, ll: {ll}, lmd: {lmd}, lmq: {lmq}, rfd: {rfd}, llfd: {llfd}, "
        f"rkd: {rkd}, llkd: {llkd}, rkq1: {rkq1}, llkq1: {llkq1}, rkq2: {rkq2}, llkq2: {llkq2}}}"
    )
    common = [SHORTED, "simulation.stop=0.5"]
    stated = simulate(LOADED, *common, windings)
    derived = simulate(LOADED, *common, *(f"gen.{key}={value}" for key, value in sheet.items()))
    assert derived["gen.ia"] == pytest.approx(stated["gen.ia"], abs=1e-9)


def test_a_ground_fault_draws_zero_sequence_current_only_through_a_neutral(simulate):
    fault = ["simulation.stop=0.2", "events=[{at: 0.1, fault: {bus: bus, phases: a}}]", *UNLOADED]
    assert simulate(LOADED, *fault)["gen.i"].max() < 1e-9
    grounded = simulate(LOADED, *fault, "record.every=50us", "gen.neutral={r: 10}")
    assert np.abs(grounded["gen.ia"][-400:]).max() == pytest.approx(3 / 30, rel=0.005)


def on_a_grid(event):
    return [
        "load=null",
        "grid={type: source, bus: bus, r: 0.01, x: 0.2}",
        "gen.dispatch={p: 0.5, v: 1}",
        f"events=[{event}]",
    ]


def test_the_governor_answers_a_step_of_its_reference_as_tgov1(simulate):
    t1, t2, t3 = 0.2, 0.3, 1.0
    run = simulate(
        LOADED,
        "gen.inertia=1e9",
        f"gen.governor={{t1: {t1}, t2: {t2}, t3: {t3}}}",
        "events=[{at: 0, set: {gen.p_ref: 1}}]",
    )
    left = ((t3 - t2) * np.exp(-run.time / t3) + (t2 - t1) * np.exp(-run.time / t1)) / (t3 - t1)
    power = run["gen.p_mechanical"]
    assert power == pytest.approx(1 + (power[0] - 1) * left, abs=1e-5)


def test_the_governor_gives_its_droop_up_to_its_limit_and_leaves_it_at_once(simulate):
    def power(limit):
        return simulate(
            LOADED,
            *on_a_grid(
                "{at: 0, over: 0.2, set: {grid.frequency: 59.7}}, {at: 3, set: {gen.p_ref: 0.4}}"
            ),
            f"gen.governor={{droop: 0.05, t1: 0.1, t2: 0, t3: 0, p_max: {limit}}}",
        )["gen.p_mechanical"]

    free, limited = power(1), power(0.55)
    assert free[3000] - free[0] == pytest.approx(0.3 / 60 / 0.05, abs=1e-3)
    assert limited.max() == pytest.approx(0.55, abs=1e-9)
    # With no windup it falls from the limit towards 0.4 + 0.1 at the valve's own rate.
    assert limited[3100] == pytest.approx(0.5 + 0.05 / np.e, abs=1e-3)


def test_the_exciter_leaves_an_error_of_the_field_over_its_gain(simulate):
    run = simulate(
        LOADED,
        "gen={type: synchronous_machine, bus: bus, exciter: {gain: 50, ta: 0, tb: 0}}",
        *UNLOADED,
        "events=[{at: 0.1, set: {gen.v_ref: 1.02}}]",
    )
    assert run["gen.v"][[0, -1]] == pytest.approx(np.array([1, 1.02]) * 50 / 51, abs=1e-4)


def test_the_exciter_stops_at_its_ceiling_and_leaves_it_at_once(simulate):
    run = simulate(
        LOADED,
        "gen={type: synchronous_machine, bus: bus, exciter: {ta: 0, tb: 0, e_min: 0, e_max: 2}}",
        *UNLOADED,
        "events=[{at: 0.1, set: {gen.v_ref: 1.5}}, {at: 2, set: {gen.v_ref: 1}}]",
    )
    assert run["gen.efd"][200:2000] == pytest.approx(2, abs=1e-9)
    assert run.at("gen.efd", 2.02) == pytest.approx(0, abs=1e-3)
    assert run["gen.efd"].min() >= 0
