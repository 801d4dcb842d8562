"""Imported loads follow the law that the user, the RAW file or an IEEL record gives them."""

import numpy as np
import pytest

GENERATOR = "1 'GENCLS' 1 0 0 /\n"


@pytest.fixture
def follows(raw_file, imported, simulate, tmp_path):
    """What a stiff source supplies to one load at 0.85 pu and `hertz`, over that at the start."""

    def run(load, *options, dyr="", hertz=60):
        raw = raw_file(
            buses=["1,'A',110,3,1,1,1,1.04,0"],
            loads=[f"1,'L1',1,7,8,{load},9"],
            generators=["1,'1',0,0,999,-999,1.04,0,100,0,0"],
        )
        (tmp_path / "grid.dyr").write_text(GENERATOR + dyr)
        case = imported(raw, "--dyr", "grid.dyr", *options)
        ramp = f"gen1.voltage: 0.85, gen1.frequency: {hertz}"
        result = simulate(
            case.path,
            "gen1={type: source, bus: b1, voltage: 1.04}",
            f"events=[{{at: 0.01, over: 0.1, set: {{{ramp}}}}}]",
            "simulation.stop=0.5",
            "record={signals: [gen1.p1, gen1.q1]}",
        )
        p, q = result["gen1.p1"], result["gen1.q1"]
        return p[-1] / p[0], q[-1] / q[0], case

    return run


def ratio(*terms):
    """Of a sum of part·v^exponent, between the two voltages."""
    return sum(a * 0.85**n for a, n in terms) / sum(a * 1.04**n for a, n in terms)


@pytest.mark.parametrize(("kind", "exponent"), [("impedance", 2), ("current", 1), ("power", 0)])
def test_the_option_decides_what_a_plain_load_becomes(follows, kind, exponent):
    p, q, _ = follows("80,30,0,0,0,0", "--loads", kind)
    assert (p, q) == pytest.approx((ratio((1, exponent)),) * 2, rel=1e-3)


def test_a_load_keeps_the_parts_that_its_file_gives_it(follows):
    p, q, case = follows("40,5,30,10,10,-15")
    assert p == pytest.approx(ratio((40, 0), (30, 1), (10, 2)), rel=1e-3)
    assert q == pytest.approx(ratio((5, 0), (10, 1), (15, 2)), rel=1e-3)
    assert "becomes two" in case.notes
    assert "shares" not in follows("40,5,30,10,10,-15", "--loads", "impedance")[2].text


@pytest.mark.parametrize(
    "head", ["1 'IEELBL' L1", "1 'IEELBL' *", "7 'IEELAR' '*'", "8 'IEELZN' *", "9 'IEELOW' *"]
)
def test_an_ieel_record_gives_its_exponents_and_overrides_a_wider_one(follows, head):
    narrow = f"{head} 0.3 0.7 0 1 0 0 1.5 -1 0 1.4 0 3 0 0 /\n"
    wide = "0 'IEELAL' * 1 0 0 1 0 0 0 0 2 0 0 2 0 0 /\n"
    p, q, _ = follows("80,30,0,0,0,0", "--loads", "power", dyr=wide + narrow + wide, hertz=59.4)
    assert p == pytest.approx(ratio((0.3, 0), (0.7, 1.4)) * (1 - 0.015), rel=1e-3)
    assert q == pytest.approx(ratio((1, 3)) * (1 + 0.01), rel=1e-3)


def test_what_shares_cannot_state_is_said(follows):
    *_, case = follows("80,30,0,0,0,0", dyr="1 'IEELBL' L1 2 -1 0 1 0 0 0 0 1 0.5 0 2 0 0 /\n")
    assert "replaced by one exponent" in case.notes
    p, _, case = follows("80,30,0,0,0,0", dyr="3 'IEELAR' * 1 0 0 1 0 0 0 0 0 0 0 0 0 0 /\n")
    assert "covers no load" in case.notes
    assert p == pytest.approx(ratio((1, 2)), rel=1e-3)
    p, q, case = follows("1,-30,0,0,0,0", "--loads", "power")
    assert "nearly pure capacitor" in case.notes
    assert (p, q) == pytest.approx((1, ratio((1, 2))), rel=2e-3)


def test_constant_power_loads_follow_psse(shared, imported, simulate):
    folder = shared / "references/psse/LOAD"
    dyr = folder / "ThreeBus_GENROU.dyr"
    case = imported(folder / "ThreeBusMulti.raw", "--dyr", dyr, "--loads", "power")
    reference = np.loadtxt(folder / "constantpower.csv", delimiter=",")
    names = ["b102.v1", "b102.angle", "b103.v1", "b103.angle"]
    run = simulate(
        case.path,
        "events=[{at: 1, open: line101_102}]",
        f"simulation.stop={reference[-1, 0]}",
        f"record={{every: 1 ms, signals: [{', '.join(names)}]}}",
    )
    late = reference[reference[:, 0] >= 1.1]
    for column, name in enumerate(names, 1):
        # A meter shows the mean over the last cycle.
        ours = np.interp(late[:, 0], run.time - 1 / 120, run[name] - run[name][0])
        error = np.abs(ours - late[:, column] + reference[0, column]).max()
        share = error / np.ptp(reference[:, column])
        print(f"{name}: {share:.2%} of its swing")
        assert share < 0.05
