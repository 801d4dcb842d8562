import pytest

CASE = """
format: 1
simulation: {stop: 1 s}
components:
  gen: {type: synchronous_machine, bus: b, dispatch: {v: 1, angle: 0}, exciter: {te: 0}}
  inv: {type: gfm_inverter, bus: b}
  load: {type: load, bus: b, p: 0.8}
"""


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        (["gen.exciter.te: 0.05"], 1),
        (["gen.exciter.te: 0.05", "gen.exciter.te: 0.1"], 1),
        (["gen.exciter.tb: 5"], 0),
        (["inv.p_cutoff: 5 Hz"], 1),
        (["inv.inertia: 2", "inv.inertia: 0", "inv.inertia: 3"], 2),
    ],
)
def test_bringing_in_a_bypassed_filter_is_warned_of(gridwave, tmp_path, changes, warned):
    events = [f"  - {{at: 0.{k + 1}, set: {{{change}}}}}\n" for k, change in enumerate(changes)]
    case = tmp_path / "case.yaml"
    case.write_text(CASE + "events:\n" + "".join(events))
    assert gridwave("check", case).stderr.count("a filter that was bypassed") == warned
