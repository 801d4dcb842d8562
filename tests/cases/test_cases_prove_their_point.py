"""A case of the paper misses its expectations once the feature that it shows is taken out."""

import re
import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parents[2] / "cases"

# A string is an override. A pair is a pattern in the case's own file, and what replaces it.
AVERAGED = "inv.bridge.type=averaged"
NO_EVENTS = "events=[]"
TRANSITIONS = [(rf"  - {{at: {second} s, .*set: .*\n", "") for second in (2, 3, 4, 5)]
KNOCKOUTS = {
    "controllers/grid-following": ["control.i_max=2"],
    "controllers/secondary": ["agc.ki=0"],
    "controllers/unified": ["control.epsilon=0"],
    "hardware-in-the-loop/pq": [AVERAGED, "inv.mode=pv", "inv.mode=qf"],
    "hardware-in-the-loop/pv": [AVERAGED, "inv.mode=pq", "inv.mode=vf"],
    "hardware-in-the-loop/qf": [AVERAGED, "inv.mode=pq", "inv.mode=vf"],
    "hardware-in-the-loop/vf": [AVERAGED, "inv.mode=pv", "inv.mode=qf"],
    "ieee39/paper": ["ui_hybrid.mode=vf", "ui_pv.mode=vf", "ui_qf.mode=pq", "ui_pq.mode=qf"],
    "infinite-bus/constant-vf": [("eta1: 0, inv.eta2: 0", "eta1: 1, inv.eta2: 1")],
    "infinite-bus/fll": ["inv.pll=srf"],
    "infinite-bus/hybrid": [("epsilon: 0.5", "epsilon: 1"), ("epsilon: 0.5", "epsilon: 0")],
    "infinite-bus/impedance-mode": [(r", impedance_mode: {.*?}", "")],
    "infinite-bus/inner-impedance": [NO_EVENTS],
    "infinite-bus/limit-hysteresis": [("current_limit: hysteresis, ", "")],
    "infinite-bus/limit-impedance": [(", current_limit: impedance", "")],
    "infinite-bus/limit-reference": [(", i_max: 1.2", "")],
    "infinite-bus/outer-droop": ["inv.outer_droop.p_f=0", "inv.outer_droop.q_v=0"],
    "infinite-bus/outer-impedance": [NO_EVENTS],
    "infinite-bus/pq": [("epsilon: 0", "epsilon: 1"), ("mu: 0", "mu: 30")],
    "infinite-bus/pv": [("epsilon: 0", "epsilon: 1"), (r"mu: \d+", "mu: 0")],
    "infinite-bus/qf": [("epsilon: 1", "epsilon: 0"), ("mu: 0", "mu: 30")],
    "infinite-bus/vf": [("epsilon: 1", "epsilon: 0"), (r"mu: \d+", "mu: 0")],
    "infinite-bus/quasi-pv": [NO_EVENTS],
    "infinite-bus/quasi-qf": [NO_EVENTS],
    "infinite-bus/ramp-transitions": [*TRANSITIONS, ("over: 1 s, ", "")],
    "infinite-bus/step-transitions": TRANSITIONS,
    "infinite-bus/virtual-machine": [(", p_cutoff: 10 rad/s", "")],
    "infinite-bus/with-presync": ["inv.gamma=0"],
    "infinite-bus/without-presync": ["inv.gamma=1000"],
    "plants/battery-on-a-weak-grid": [
        "bess/limiter=null",
        "bess/control.ki=0",
        "bess/voltage.opens=null",
    ],
    "plants/load-shedding": ["first.sheds=null", "second.sheds=null"],
    "plants/solar-in-place-of-a-machine": [
        "gen37/inverters.reec.kqv=0",
        "gen37/voltage.under={t3: 0.05, t4: 0.05}",
    ],
    "restoration/black-start": [
        "line.model=pi",
        "step_down.core.knee=3",
        ("over: 0.3 s, ", ""),
        (r"  - {at: 1.5 s, close: pump}\n", ""),
    ],
    "small-signal/bode-pq": ["inv.epsilon=1", "inv.mu=30"],
    "small-signal/bode-pq-real-pll": ["inv.pll=ideal"],
    "small-signal/bode-pv": ["inv.epsilon=1", "inv.mu=0"],
    "small-signal/bode-qf": ["inv.epsilon=0", "inv.mu=30"],
    "small-signal/bode-vf": ["inv.epsilon=0", "inv.mu=0"],
    "small-signal/harmonic-oscillator": ["small.mu=30"],
    "small-signal/hopf-oscillator": ["small.mu=0", "large.mu=0"],
    "small-signal/inverter": ["inv.filter.x=0.15"],
    "small-signal/locus-eta": [("3.6", "4")],
    "small-signal/locus-eta-damped": ["inv.filter.r=0.01"],
    "small-signal/locus-mu": [NO_EVENTS],
    "small-signal/locus-r": [NO_EVENTS],
    "subsynchronous/first-benchmark": ["gen.shaft.damping=[1,1,1,1,1,1]"],
    "two-inverter/pq-vf": ["inv2.mode=qf", ("mode: pq", "mode: vf")],
    "two-inverter/pv-qf": ["inv2.mode=vf", ("mode: pv", "mode: pq")],
    **{f"two-inverter/allocation-{share}": ["inv1.epsilon=0.1"] for share in (0, 20, 40, 50)},
    **{
        f"two-inverter/allocation-{share}-droop": ["inv1.outer_droop.p_f=0"]
        for share in (0, 20, 40, 50)
    },
}
# These only carry a network, or are the standard system and not the paper's.
WITHOUT_A_FEATURE = re.compile(
    r".*/(network|connected|machines|all-inverter|grounded|battery|solar)|studies/.*"
)


@pytest.mark.parametrize(
    ("name", "knockout"),
    [(name, each) for name, knockouts in KNOCKOUTS.items() for each in knockouts],
    ids=lambda value: value if isinstance(value, str) else value[0].strip(),
)
def test_a_case_fails_without_its_feature(gridwave, tmp_path, name, knockout):
    case = shutil.copytree(CASES, tmp_path / "cases") / f"{name}.yaml"
    overrides = ["--set", knockout] if isinstance(knockout, str) else []
    if not overrides:
        text, edits = re.subn(*knockout, case.read_text())
        assert edits
        case.write_text(text)
    assert ": expected " in gridwave("run", case, *overrides, status=1).stderr


def test_every_case_of_the_paper_has_a_knockout():
    names = {path.relative_to(CASES).with_suffix("").as_posix() for path in CASES.rglob("*.yaml")}
    assert {name for name in names if not WITHOUT_A_FEATURE.fullmatch(name)} == set(KNOCKOUTS)


def test_the_grounded_network_holds_the_healthy_phases_down(simulate):
    def healthy_phase(case):
        run = simulate(
            CASES / "ieee39" / case,
            "simulation.stop=0.2 s",
            "events=[{at: 0.1 s, fault: {bus: b16, phases: a, r: 0.001}}]",
            "record={signals: [b16.vb_rms, b16.vc_rms]}",
            "expect=[]",
        )
        return max(run["b16.vb_rms"][-1], run["b16.vc_rms"][-1]) / run["b16.vb_rms"][0]

    # An earth-fault factor of at most 1.4 is what "effectively grounded" means.
    assert healthy_phase("grounded.yaml") < 1.4 < healthy_phase("paper.yaml")


def test_grounding_changes_no_balanced_result(gridwave):
    for case in ("paper", "grounded"):
        gridwave("run", CASES / "ieee39" / f"{case}.yaml")
    # From 9 s loads and faults open pole by pole, which is not balanced.
    gridwave("compare", "grounded.h5", "paper.h5", "--to", 9, "--abs-tol", 1e-6)
