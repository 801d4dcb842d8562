"""Past a limit the refusal is clear, and it fits in 2 GB."""

import pytest


@pytest.fixture
def refusal(check, within_2_gb):
    return lambda text, *overrides: check(text, *overrides, status=2, preexec_fn=within_2_gb).stderr


def test_a_file_that_is_too_large_is_refused(refusal):
    assert "limit of 64 MB" in refusal(b"#" * 64_000_001)


def test_too_many_values_are_refused(refusal):
    assert "4000000 values" in refusal("[" + "1," * 4_000_000 + "1]")


@pytest.mark.parametrize("text", ["[" * 40 + "]" * 40, "[" * 10**6, "- " * 40 + "1"], ids=len)
def test_deep_nesting_is_refused(refusal, text):
    assert "nested deeper than the limit of 32" in refusal(text)


def test_aliases_cannot_multiply_without_bound(refusal):
    lines = [f"a{k + 1}: &a{k + 1} [{', '.join([f'*a{k}'] * 10)}]" for k in range(12)]
    assert "aliases expanded" in refusal("\n".join(["a0: &a0 x", *lines]))


def test_aliases_cannot_nest_without_bound(refusal):
    lines = [f"a{k + 1}: &a{k + 1} [*a{k}]" for k in range(40)]
    assert "nested deeper" in refusal("\n".join(["a0: &a0 x", *lines]))


def test_an_alias_cannot_hold_itself(refusal):
    assert "inside the value that it names" in refusal("a: &a [*a]")


@pytest.mark.parametrize(("depth", "width"), [(20, 1), (12, 2)])
def test_includes_cannot_nest_or_multiply_without_bound(refusal, tmp_path, depth, width):
    for k in range(depth):
        (tmp_path / f"{k}.yaml").write_text(f"include: {[f'{k + 1}.yaml'] * width}")
    (tmp_path / f"{depth}.yaml").write_text("format: 1")
    assert "16 deep or 1000 files" in refusal("include: 0.yaml")


@pytest.mark.parametrize(
    ("override", "limit"),
    [
        ("simulation.stop=1e6", "steps, and the limit is 1e+10"),
        ("simulation.stop=4e5", "samples would be recorded, and the limit is 1e+11"),
        ("simulation.step=1e-12", "at least 1e-09"),
        ("events=[{at: 1e300, open: load}]", "at most 1e+09"),
        ("load.bus=" + "b" * 201, "limit of 200 bytes"),
        ("record.signals=" + str(["*.v"] * 1001), "limit of 1000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_run_beyond_the_limits_is_refused(refusal, small, override, limit):
    assert limit in refusal(small, override)


def test_repeated_patterns_count_against_the_limit_on_signals(refusal, small):
    loads = "".join(f"  load{k}: {{type: load, bus: pcc, p: 1}}\n" for k in range(500))
    assert "limit of 2000000" in refusal(small + loads, "record.signals=" + str(["*.*"] * 1000))


def test_an_hour_at_50_microseconds_is_within_the_limits(check, small):
    assert "steps: 72000000" in check(small, "simulation.stop=1 h").stdout
