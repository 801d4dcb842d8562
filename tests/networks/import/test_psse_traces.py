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
