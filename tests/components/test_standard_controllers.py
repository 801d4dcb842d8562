"""The standard exciters, governors and stabilisers on a machine."""

import csv
import json

import numpy as np
import pytest

EXCITERS = """ieeet1 ieeex1 exdc1 exdc2 esdc1a esdc2a exac1 exac2 esac1a esac6a exst1 esst1a esst3a
    esst4b expic1 scrx""".split()  # noqa: SIM905
GOVERNORS = ["ieeeg1", "wsieg1", "ieesgo", "gast", "ggov1", "hygov"]
STABILISERS = ["ieeest", "pss2a", "st2cut", "stab1"]
DEFAULTS = [
    *(f"exciter: {kind}" for kind in EXCITERS),
    *(f"exciter: exst1, governor: {kind}" for kind in GOVERNORS),
    *(f"exciter: exst1, stabiliser: {kind}" for kind in STABILISERS),
]
AWKWARD = [
    "exciter: {type: ieeet1, ke: 0, vrmax: 1, vrmin: -1}",
    "exciter: {type: esdc2a, ke: 0, vrmax: 0, tr: 0, ta: 0, se2: 0.4}",
    "exciter: {type: exst1, ka: 400, ta: 0, tb: 0, tc: 0, kf: 0.03, vimax: 0.02, vimin: -0.02}",
    "exciter: {type: exst1, tr: 1 us, ta: 20 us}",
    "exciter: {type: exac1, kc: 1, kd: 1, vrmax: 20, vrmin: 0, tr: 0}",
    "exciter: {type: esac6a, vfelim: 3, kh: 2}",
    "exciter: {type: esst3a, tm: 0, ki: 1, xl: 0.1, thetap: 20}",
    "exciter: {type: esst4b, kir: 0, kpr: 50, tr: 0, ta: 0}",
    "exciter: {type: esst4b, kg: 0.2, kim: 3, ta: 0}",
    "exciter: {type: expic1, kf: 0.1, ta2: 0, kp: 0, te: 0.5, ke: 0.1}",
    "exciter: {type: scrx, te: 0, rc_rfd: 10}",
    "governor: {type: ieeeg1, t1: 0, t3: 0, t4: 0, k1: 1, uo: 0.01}",
    "governor: {type: wsieg1, db1: 0.001, db2: 0.01, gv2: 0.3, pgv2: 0.6, gv3: 1, pgv3: 1}",
    "governor: {type: wsieg1, pmax: 0, iblock: 2}",
    "governor: {type: gast, t1: 0, t2: 0, t3: 0}",
    "governor: {type: hygov, tf: 0, tg: 0, velm: 0.001}",
    "governor: {type: ggov1, trate: 180 MW, kimw: 0.01, kpgov: 25, tact: 0.017, teng: 0.05}",
    "governor: {type: hygov, velm: 0}",
    "governor: {type: ggov1, rselect: 0}",
    "governor: {type: ggov1, rselect: -2, kdgov: 1, db: 0.001, rup: 0.1}",
    "governor: {type: ggov1, rselect: -1, kigov: 0, kpload: 0, tact: 0}",
    "exciter: exst1, stabiliser: {type: ieeest, ics: 2, t2: 10 us, t1: 0, vcu: 1.2}",
    "exciter: exst1, stabiliser: {type: st2cut, ics2: 4, k2: 0.1, vcu: 0.005, vcl: -0.005}",
    "exciter: exst1, stabiliser: {type: pss2a, ics1: 5, ks1: 0.1}",
]
FAULT = "events: [{at: 0.1, fault: {bus: grid, r: 0.002, duration: 0.08}}]"


def plant(machines, start="dispatch: {p: 0.8, v: 1.03}", rest="", stop=0.5, signals="p v efd"):
    """Each machine behind its own line to one source."""
    parts = "".join(
        f"  g{n}: {{type: genrou, bus: b{n}, rating: 200 MVA, {start}, {keys}}}\n"
        f"  l{n}: {{type: line, from: b{n}, to: grid, r: 0.01, x: 0.15}}\n"
        for n, keys in enumerate(machines)
    )
    names = [f"g{n}.{name}" for n in range(len(machines)) for name in signals.split()]
    return (
        "base: {power: 100 MVA, voltage: 20 kV, frequency: 50 Hz}\n"
        f"simulation: {{stop: {stop}, step: 100 us}}\n"
        f"record: {{every: 10 ms, signals: [{', '.join(names)}]}}\n"
        f"components:\n  source: {{type: source, bus: grid, x: 0.002}}\n{parts}{rest}\n"
    )


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "plant.yaml").write_text("format: 1\n" + text, encoding="utf-8")
        return tmp_path / "plant.yaml"

    return write


def assert_flat(result):
    for name, values in result.items():
        assert np.ptp(values) < 1e-6, name


@pytest.mark.parametrize(("p", "q"), [(0.8, 0.2), (0.05, -0.25), (0.85, 0.55), (0.3, 0)])
def test_every_controller_starts_flat_from_a_dispatch(simulate, p, q):
    machines = DEFAULTS + AWKWARD
    result = simulate(plant(machines, f"dispatch: {{p: {p}, q: {q}}}"))
    assert_flat(result)
    for n in range(len(machines)):
        assert result[f"g{n}.p"][0] == pytest.approx(p, abs=1e-4)


@pytest.mark.parametrize("start", ["dispatch: {p: 1, v: 1}", "closed: false, p_ref: 0"])
def test_the_defaults_start_flat_at_rated_power_and_at_no_load(simulate, start):
    assert_flat(simulate(plant(DEFAULTS, start, stop=0.2)))


@pytest.mark.parametrize("keys", DEFAULTS + AWKWARD)
def test_every_controller_starts_flat_from_its_references(simulate, keys):
    assert_flat(simulate(plant([keys], "p_ref: 0.6, v_ref: 1.04", stop=0.2)))


@pytest.mark.parametrize("kind", GOVERNORS)
def test_a_governor_finds_its_island_a_frequency_on_its_droop(simulate, kind):
    result = simulate(f"""
        simulation: {{stop: 0.2}}
        components:
          g: {{type: genrou, bus: b, p_ref: 0.5, exciter: exst1, governor: {kind},
              stabiliser: ieeest}}
          load: {{type: load, bus: b, p: 0.7}}
        record: {{signals: [g.speed_deviation, g.p_mechanical, g.p]}}
        """)
    assert_flat(result)
    w, power = result["g.speed_deviation"][0], result["g.p_mechanical"][0]
    expected = {
        "ggov1": -0.04 * (result["g.p"][0] - 0.5),
        "hygov": -0.05 * ((power + 1.2 * 0.08) / (1.2 - 0.5 * w) - 0.5 / 1.2 - 0.08),
    }
    assert w == pytest.approx(expected.get(kind, -0.05 * (power - 0.5)), rel=1e-6)


def test_the_defaults_are_stable(written, gridwave):
    modes = json.loads(gridwave("modes", written(plant(DEFAULTS)), "--json").stdout)["modes"]
    assert max(mode["real"] for mode in modes) < -1e-3


def test_machines_recover_from_a_fault_however_short_the_time_constants(simulate):
    machines = DEFAULTS + AWKWARD
    result = simulate(plant(machines, "dispatch: {p: 0.5, v: 1.03}", FAULT, stop=6))
    for n, keys in enumerate(machines):
        assert result[f"g{n}.v"].min() < 0.995
        assert result[f"g{n}.v"][-100:] == pytest.approx(1.03, abs=0.02), keys


def test_a_start_from_zero_comes_to_the_steady_state(simulate):
    machines = [*DEFAULTS, *AWKWARD[:2]]
    case = plant(machines, "p_ref: 0.3, v_ref: 1.03", stop=25, signals="v")
    steady = simulate(case, "simulation.stop=0.01")
    for name, values in simulate(case, "simulation.start=zero").items():
        assert values[-1] == pytest.approx(steady[name][0], abs=0.01), name


def test_variants_that_share_a_kernel_keep_their_own_values(simulate):
    step = "events: [{at: 0.1, set: {source.voltage: 0.8}}]"
    kinds = ["exciter: ieeet1", "exciter: esdc2a", "exciter: exac2", "exciter: exac1"]
    together = simulate(plant(kinds, rest=step), "source.x=0")
    for n, keys in enumerate(kinds):
        alone = simulate(plant([keys], rest=step), "source.x=0")
        np.testing.assert_allclose(together[f"g{n}.efd"], alone["g0.efd"], atol=1e-7)


def test_a_self_excited_exciter_starts_at_a_tenth_of_its_regulators_range(simulate):
    keys = "exciter: {type: ieeet1, ke: 0, vrmax: 3, e1: 1, se1: 0, e2: 2, se2: 0.2}"
    result = simulate(plant([keys], signals="efd exciter.vr exciter.ke"))
    efd = result["g0.efd"][0]
    assert result["g0.exciter.vr"] == pytest.approx(0.3)
    assert result["g0.exciter.ke"] == pytest.approx((0.3 - 0.4 * (efd - 1) ** 2) / efd)


def test_flow_lists_the_values_that_come_from_the_start(gridwave, written):
    keys = "exciter: {type: ieeet1, ke: 0}, governor: {type: ggov1, kimw: 0.01}"
    printed = gridwave("flow", written(plant([keys]))).stdout
    assert "exciter.ke = " in printed
    assert "governor.pmwset = 0.8" in printed
    assert printed.count("v_ref") == printed.count("p_ref") == 1


def test_a_blocked_governor_closes_its_valve_but_does_not_open_it(simulate):
    events = "events: [{at: 0.1, set: {g0.p_ref: 1}}, {at: 1, set: {g0.p_ref: 0.2}}]"
    keys = "governor: {type: wsieg1, pmax: 0, iblock: 2}"
    result = simulate(plant([keys], rest=events, stop=3, signals="governor.valve"))
    valve = result["g0.governor.valve"]
    assert np.ptp(valve[result.time <= 1]) < 1e-9
    assert valve[-1] == pytest.approx(0.2, abs=0.01)


def test_a_limit_near_the_operating_point_does_not_change_the_modes(written, eigenvalues):
    keys = "exciter: exst1, stabiliser: {type: ieeest, t1: 11, t2: 0.02, ks: 3, %s}"
    wide = eigenvalues(written(plant([keys % "lsmax: 1e6, lsmin: -1e6"])))
    narrow = eigenvalues(written(plant([keys % "lsmax: 0.05, lsmin: -0.05"])))
    np.testing.assert_allclose(narrow, wide, rtol=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("exciter: {type: esst1a, vamin: 100}", "'vamin' is above 'vamax'"),
        ("exciter: {type: exst1, vamax: 5}", "unknown key"),
        ("exciter: {type: ieeet1, vrmax: 0, ke: 0, se2: 0}", "found from 'e2' and 'se2'"),
        ("exciter: {type: esst4b, kp: 0}", "no source of field voltage"),
        ("governor: {type: ieeeg1, k1: 0, k3: 0, k5: 0}", "must add up to more than 0"),
        ("governor: {type: wsieg1, gv2: 0.5, pgv2: 0.6, gv3: 0.4, pgv3: 1}", "must rise"),
        ("exciter: exst1, stabiliser: {type: ieeest, a6: 1, a1: 1}", "more zeros"),
        ("exciter: exst1, stabiliser: {type: pss2a, n: 2}", "must be 8 or less"),
    ],
)
def test_contradictory_settings_are_refused(gridwave, written, keys, message):
    assert message in gridwave("check", written(plant([keys])), status=2).stderr


@pytest.mark.parametrize(
    ("keys", "rest", "message"),
    [
        ("exciter: {type: exst1, tb: 0}", "", "'tc' has no effect while 'tb' is 0"),
        ("exciter: {type: exac1, se2: 0.01}", "", "saturation does not rise"),
        ("h: 4", "  pss: {type: pss2a, inputs: {p: g0.p}}", "'speed_deviation', which has no wire"),
    ],
)
def test_settings_that_do_nothing_are_named(gridwave, written, keys, rest, message):
    assert message in gridwave("check", written(plant([keys], rest=rest))).stderr


def test_the_defaults_draw_no_warning(gridwave, written):
    assert gridwave("check", written(plant(DEFAULTS))).stderr == ""


def test_a_sweep_gives_the_numbers_of_separate_runs(gridwave, written, simulate, tmp_path):
    keys = "exciter: {type: ieeet1, ke: 0}, governor: {type: ggov1}, stabiliser: {type: pss2a}"
    case = written(plant([keys], rest=FAULT))
    (tmp_path / "gain.study.yaml").write_text(
        "format: 1\ncase: plant.yaml\nvary: {g0.exciter.ka: [20, 40, 80]}\n"
        "measures: {peak: {max: g0.efd}}\n"
    )
    gridwave("sweep", "gain.study.yaml", "-o", "swept")
    with (tmp_path / "swept/table.csv").open() as table:
        peaks = [float(row["peak"]) for row in csv.DictReader(table)]
    alone = [simulate(case, f"g0.exciter.ka={ka}")["g0.efd"].max() for ka in (20, 40, 80)]
    assert peaks == pytest.approx(alone, rel=1e-5)
    assert peaks[2] > peaks[0] + 0.01
