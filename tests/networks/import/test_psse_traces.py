"""Imported machines and their regulators against PSS/E's own runs of the same files.

The traces are those of PowerSimulationsDynamics.jl's benchmarks. PSS/E is a phasor tool, so changes
from the start are compared as averages over a cycle, from 0.1 s after the event.
"""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

TRIP = "open: line101_102"
ANGLE = "gen102.theta"
FLOWS = ["line101_103.p", "line101_103.q", "line101_103.p_to", "line101_103.q_to"]
# The folder and its DYR file, the traces, the event, and the signal of each column.
RUNS = {
    "genrou": ("GENROU/ThreeBus_GENROU", "TEST_GENROU", TRIP, [ANGLE]),
    "unsaturated": ("GENROU/ThreeBus_GENROU_NO_SAT", "TEST_GENROU_NO_SAT", TRIP, [ANGLE]),
    "genroe": ("GENROE/ThreeBus_GENROE", "TEST_GENROE", TRIP, [ANGLE]),
    "gensal": ("GENSAL/ThreeBus_GENSAL", "TEST_GENSAL", TRIP, [ANGLE]),
    "gencls": ("Test01/OMIB", "Test01_delta", TRIP, [ANGLE]),
    "sexs": ("SEXS/ThreeBus_SEXS", "SEXS_RESULTS", TRIP, ["b102.v", *FLOWS, "gen102.efd"]),
    "esac1a": ("AC1A/ThreeBus_ESAC1A", "TEST_ESAC1A", TRIP, [ANGLE, "b102.v"]),
    "tgov1": ("TGOV1/ThreeBus_TGOV1", "TEST_TGOV1", TRIP, [ANGLE, "gen102.efd"]),
    "ieeest": (
        "IEEEST/ThreeBus_IEEEST",
        "IEEEST_SEXS_RESULTS_NOFILT",
        TRIP,
        ["gen102.efd", "b102.v"],
    ),
    "exst1": (
        "EXST1/TVC_System",
        "results_PSSe",
        "open: line1_4",
        ["b1.v", "b2.v", "b3.v", "b4.v", "gen2.speed_deviation", "gen2.efd"],
    ),
    "stab1": (
        "STAB1/OMIB_SSS",
        "results_PSSe",
        "set: {gen1.v_ref: 1.0472}",
        ["b1.v", "gen1.speed_deviation", "gen1.theta"],
    ),
}


def cycle_means(time, values, at, cycle):
    integral = cumulative_trapezoid(values - values[0], time, initial=0)
    ends = [np.interp(at + side * cycle / 2, time, integral) for side in (-1, 1)]
    return (ends[1] - ends[0]) / cycle


def test_the_stab1_trace_was_run_at_60_hz_although_its_raw_file_says_50(shared):
    trace = np.loadtxt(shared / "references/psse/STAB1/results_PSSe.csv", delimiter=",")[250:]
    turns = np.gradient(trace[:, 3], trace[:, 0]) / 360
    assert np.polyfit(trace[:, 2], turns, 1)[0] == pytest.approx(60, rel=1e-3)


@pytest.mark.parametrize("name", RUNS)
def test_every_trace_is_within_5_percent_of_psse(imported, simulate, shared, name):
    stem, traces, event, signals = RUNS[name]
    dyr = shared / "references/psse" / f"{stem}.dyr"
    case = imported(next(dyr.parent.glob("*.raw")), "--dyr", dyr, "--frequency", 60)
    assert "replaced by" not in case.notes
    assert "left out" not in case.notes
    reference = np.loadtxt(dyr.parent / f"{traces}.csv", delimiter=",")
    time = reference[:, 0]
    case.path.rename(case.path.with_name("grid.yaml"))
    run = simulate(f"""
        include: grid.yaml
        simulation: {{stop: {round(time[-1], 2)}}}
        record: {{every: 0.5 ms, signals: [{", ".join(signals)}]}}
        events: [{{at: 1, {event}}}]
        """)
    cycle = 1 / 60
    at = time[(time >= 1.1) & (time < run.time[-1] - cycle)]
    errors = {}
    for signal, theirs in zip(signals, reference.T[1:], strict=False):
        scale = 180 / np.pi if "theta" in signal else 100 if signal in FLOWS else 1
        ours = scale * run[signal]
        gap = cycle_means(run.time, ours, at, cycle) - cycle_means(time, theirs, at, cycle)
        errors[signal] = np.abs(gap).max() / np.ptp(theirs)
        print(f"{signal}: {errors[signal]:.2%} of the swing")
        assert ours[0] == pytest.approx(theirs[0], rel=5e-3, abs=1e-6), signal
    assert max(errors.values()) < 0.05, errors


# The reference folder lacks the next two benchmarks. These are the changes from the start in their
# files TEST_GENSAE.csv and PSS2A/results_PSSe.csv, each with the swing of its whole trace.
INSTANTS = np.array([1.25, 1.5, 1.75, 2, 2.5, 3, 4, 6])


def assert_follows(run, signal, changes, swing):
    error = np.abs(cycle_means(run.time, run[signal], INSTANTS, 1 / 60) - changes).max() / swing
    print(f"{signal}: {error:.2%} of the swing")
    assert error < 0.05


def test_gensae_is_within_5_percent_of_psse(imported, simulate, shared, tmp_path):
    folder = shared / "references/psse/GENSAL"
    records = (folder / "ThreeBus_GENSAL.dyr").read_text()
    (tmp_path / "gensae.dyr").write_text(records.replace("GENSAL", "GENSAE"))
    case = imported(folder / "ThreeBusMulti.raw", "--dyr", "gensae.dyr")
    run = simulate(
        case.path, "simulation.stop=6.1", f"record.signals={ANGLE}", f"events=[{{at: 1, {TRIP}}}]"
    )
    degrees = [-0.7382, -0.6239, 0.0495, -0.0518, 0.0011, 0.0752, 0.2547, 0.4846]
    assert_follows(run, ANGLE, np.radians(degrees), np.radians(1.5054))


def test_pss2a_is_within_5_percent_of_psse(imported, simulate, raw_file, tmp_path):
    raw = raw_file(
        buses=["1,'A',24,2", "2,'B',24,3"],
        generators=["1,'1',90,0,999,-999,1,0,100", "2,'1',0,0,999,-999,0.95512,0,100000,0,0.01"],
        branches=["1,2,'1',0,0.45"],
    )
    (tmp_path / "grid.dyr").write_text("""
        2 'GENCLS' 1 0 0 /
        1 'GENROU' 1 7 999 0.4 999 4 0 2.2 2.2 0.3 0.3 0.3 0.2 0 0 /
        1 'SEXS' 1 1 1 120 0.4 -10 10 /
        1 'PSS2A' 1 1 0 3 0 5 1 1.5 1.5 0 1.5 0 1.5 0.1875 1 0.5 0.1 2
            0.59451 0.0447 0.59451 0.0447 0.1 -0.1 /
        """)
    case = imported(raw, "--dyr", "grid.dyr")
    run = simulate(case.path, "simulation.stop=6.1", "events=[{at: 1, set: {gen1.v_ref: 1.04691}}]")
    power = [0.01852, -0.00052, -0.01944, -0.01046, 0.01083, -0.00072, 0.00539, 0.00036]
    voltage = [0.00932, 0.02562, 0.0388, 0.03729, 0.01545, 0.02447, 0.02038, 0.02442]
    assert_follows(run, "gen1.p", power, 0.03861)
    assert_follows(run, "b1.v", voltage, 0.04026)
