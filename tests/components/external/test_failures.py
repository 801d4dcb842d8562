"""What a library can do wrong, and what keeps one from running unasked."""

import hashlib
import shutil

import pytest
import yaml

STEP = 50e-6
IN_OUTPUTS = {
    "error": "returned an error from Model_Outputs: DC link lost",
    "wild text": "returned an error from Model_Outputs",
    "status": "returned the unknown status -1 from Model_Outputs",
    "nan": "gave NaN for its output 'sum'",
    "infinity": "gave infinity for its output 'sum'",
    "null": "crashed with a segmentation fault in Model_Outputs",
    "stack": "crashed with a segmentation fault in Model_Outputs",
    "overrun": "crashed with a segmentation fault in Model_Outputs",
    "trap": "crashed with",
    "abort": "crashed with an abort",
    "exit": "called exit(7) in Model_Outputs",
}


@pytest.mark.parametrize("trouble", IN_OUTPUTS)
def test_a_failed_call_is_named_and_leaves_the_samples(gridwave, counter, stored, trouble):
    setting = f"--set=ctl.parameters.trouble='{trouble}'"
    said = gridwave("run", counter(), "--allow-code", setting, status=3).stderr
    assert f"counter.so {IN_OUTPUTS[trouble]}" in said
    assert all(part in said for part in ("case.yaml:", "ctl", "0.01 s", "case.partial.h5"))
    attributes, time, _ = stored("case.partial.h5")
    assert attributes["status"] == "diverged"
    assert time[-1] == pytest.approx(0.01 - STEP)


@pytest.mark.parametrize("trouble", ["error", "null"])
def test_a_failure_at_the_very_end_is_named_too(gridwave, counter, stored, trouble):
    setting = f"--set=ctl.parameters.trouble=last {trouble}"
    assert "Model_Terminate" in gridwave("run", counter(), "--allow-code", setting, status=3).stderr
    assert stored("case.partial.h5")[1][-1] == pytest.approx(0.02)


def test_an_exception_ends_the_run_alone(gridwave, counter, compiled, stored):
    entry = f"--set=ctl={{type: external_controller, library: {compiled('in_cxx.cc')}}}"
    said = gridwave("run", counter(), "--allow-code", entry, "--set=simulation.stop=1", status=3)
    assert "threw an exception (too many) in Model_Outputs" in said.stderr
    assert stored("case.partial.h5")[1][-1] == pytest.approx(0.03 - STEP)


def test_a_failure_in_the_run_up_gives_its_time(gridwave, counter):
    settings = "--set=ctl.parameters.trouble=error", "--set=simulation.run_up=0.05"
    said = gridwave("run", counter(), "--allow-code", *settings, status=3).stderr
    assert "-0.04 s" in said


def test_parameters_that_the_library_refuses(gridwave, counter, stored):
    refusal = "returned an error from Model_CheckParameters: the gain is unlucky"
    at_start = gridwave("run", counter(), "--allow-code", "--set=ctl.parameters.gain=13", status=2)
    assert refusal in at_start.stderr
    later = counter(events=[{"at": 0.0101, "set": {"ctl.parameters.gain": 13}}])
    assert refusal in gridwave("run", later, "--allow-code", status=3).stderr
    assert stored("case.partial.h5")[1][-1] == pytest.approx(0.0102 - STEP)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("-DNO_OUTPUTS", "exports no function Model_Outputs"),
        ("-DModel_GetInfo=Other", "exports no function Model_GetInfo"),
        ("-DCHANGE=return 0", "returns a null pointer"),
        ("-DCHANGE=abort()", "crashed with an abort, such as a failed assertion in Model_GetInfo"),
        ("-DCHANGE=model.inputs=0", "crashed with a segmentation fault"),
        ("-DCHANGE=inputs[0].unit=(char*)8", "crashed with a segmentation fault"),
        ("-DCHANGE=model.input_count=-1", "states -1 inputs"),
        ("-DCHANGE=model.double_state_count=2e9", "states 2000000000 states"),
        ("-DCHANGE=model.mode=cigre_rms", "is for phasor (RMS) simulators only"),
        ("-DCHANGE=inputs[0].type=11", "gives its input 'u' the data type 11"),
        ("-DCHANGE=inputs[0].name=0", "has one input with no name"),
        ('-DCHANGE=outputs[1].name="sum"', "has two outputs named 'sum'"),
        ("-DCHANGE=parameters[0].initial.real64=NAN", "gives its parameter 'gain' the default nan"),
        ("-DCHANGE=undefined()", "undefined symbol: undefined"),
        ("-DPERIOD=0", "states a period of 0 s"),
    ],
)
def test_a_faulty_library_is_refused(gridwave, counter, flag, cause):
    said = gridwave("check", counter(flag), "--allow-code", status=2)
    assert "case.yaml:" in said.stderr
    assert cause in said.stderr


def test_a_crash_as_it_is_loaded_is_named(gridwave, compiled):
    library = compiled("in_cxx.cc", "-DABORTS_AT_LOAD")
    assert (
        "while it was being loaded" in gridwave("library", library, "--allow-code", status=2).stderr
    )


@pytest.mark.parametrize("period", ["125e-6", "10e-6"])
def test_a_period_that_is_no_multiple_of_the_step_is_refused(gridwave, counter, period):
    case = counter(f"-DPERIOD={period}")
    for command in ("check", "run"):
        said = gridwave(command, case, "--allow-code", status=2).stderr
        assert all(word in said for word in ("ctl", "period", "step"))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda _: b"MZ" + bytes(200), "is a Windows library"),
        (lambda _: b"\xcf\xfa\xed\xfe" + bytes(200), "is a macOS library"),
        (lambda _: b"int main() {}", "is not a compiled library"),
        (lambda _: b"", "is not a compiled library"),
        (lambda whole: whole[:4] + b"\1" + whole[5:], "is a 32-bit library"),
        (lambda whole: whole[:18] + b"\x28" + whole[19:], "is a library for another processor"),
        (lambda whole: whole[:30], "is cut short"),
        (lambda whole: whole[:5000], "is cut short"),
        (lambda whole: whole[:-10], "is cut short"),
    ],
)
def test_a_file_of_another_kind_is_named(gridwave, counter, compiled, tmp_path, spoil, cause):
    (tmp_path / "x.dll").write_bytes(spoil(compiled("counter.c").read_bytes()))
    said = gridwave("run", counter(library="x.dll"), "--allow-code", status=2).stderr
    assert f"x.dll' {cause}" in said


def test_another_library_that_it_needs_is_named(gridwave, counter, compiled, tmp_path):
    other = compiled("every_type.c")
    needs = "-Wl,--no-as-needed", f"-L{other.parent}", "-l:every_type.so"
    said = gridwave("run", counter(*needs), "--allow-code", status=2).stderr
    assert "it needs every_type.so" in said
    said = gridwave("run", counter(*needs, f"-Wl,-rpath,{other.parent}"), "--allow-code").stderr
    assert "needs every_type.so: the hash does not cover that code" in said


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("ctl.library=null", "the key 'library' is missing"),
        ("ctl.library=none.so", "there is no file"),
        ("ctl.library=.", "there is no file"),
        ("ctl.parameters.gian=1", "did you mean 'gain'?"),
        ("ctl.parameters.gain=101", "at most 100"),
        ("ctl.parameters.fixed=1.5", "must be a whole number"),
        ("ctl.parameters.trouble=[a]", "takes a single value"),
        ("ctl.inputs.u=null", "its input 'u' is missing"),
        ("ctl.sha256=12ab", "64 hexadecimal digits"),
        ("events=[{at: 0, set: {ctl.parameters.fixed: 1}}]", "cannot change during a run"),
        ("events=[{at: 0, set: {ctl.parameters.trouble: a}}]", "cannot change during a run"),
        ("events=[{at: 0, set: {ctl.library: a}}]", "cannot change during a run"),
    ],
)
def test_a_mistake_in_its_keys_is_named(gridwave, counter, setting, cause):
    assert cause in gridwave("check", counter(), "--allow-code", "--set", setting, status=2).stderr


def test_it_has_no_modes(gridwave, counter):
    assert "ctl" in gridwave("modes", counter(), "--allow-code", status=2).stderr


@pytest.fixture
def telltale(compiled, tmp_path):
    """A library that leaves the file `ran` in the working folder, once any of it has run."""
    return shutil.copy(compiled("counter.c", '-DCHANGE=fclose(fopen("ran", "w"))'), tmp_path)


def test_nothing_runs_without_permission(gridwave, counter, telltale, tmp_path):
    case = counter(library="counter.so")
    study = tmp_path / "study.yaml"
    study.write_text("format: 1\ncase: case.yaml\nvary: {load.p: [1, 2]}\n")
    gridwave("run", case, "--allow-code")
    (tmp_path / "ran").unlink()
    commands = [(command, case) for command in ("run", "check", "flow", "modes")]
    commands += [("run", "case.h5", "-o", "again.h5"), ("sweep", study), ("library", telltale)]
    for command in commands:
        assert "give --allow-code" in gridwave(*command, status=2).stderr
    gridwave("plot", "case.h5")
    gridwave("export", "case.h5", "-o", "stored.yaml")
    gridwave("compare", "case.h5", "case.h5")
    assert not (tmp_path / "ran").exists()


def test_a_result_keeps_the_hash_and_runs_no_other_code(
    gridwave, counter, telltale, stored, tmp_path
):
    library = tmp_path / "counter.so"
    gridwave("run", counter(library="counter.so"), "--allow-code", "--set=ctl.parameters.gain=2")
    ctl = yaml.safe_load(stored("case.h5")[0]["case"])["components"]["ctl"]
    assert ctl["sha256"] == hashlib.sha256(library.read_bytes()).hexdigest()

    moved = tmp_path / "moved"
    moved.mkdir()
    library = library.rename(moved / "counter.so")
    again = "run", shutil.copy(tmp_path / "case.h5", moved), "-o", "again.h5", "--allow-code"
    gridwave(*again)
    gridwave("compare", "case.h5", "again.h5", "--abs-tol", 0, "--rel-tol", 0)

    (tmp_path / "ran").unlink()
    library.write_bytes(library.read_bytes() + b"\0")
    assert "is not the library that 'sha256' stands for" in gridwave(*again, status=2).stderr
    assert not (tmp_path / "ran").exists()
    gridwave(*again, "--set=ctl.sha256=null", f"--set=ctl.library={library}")


def test_a_library_is_found_from_the_file_that_names_it_and_never_overwritten(
    gridwave, counter, compiled, tmp_path
):
    folder = tmp_path / "maker's plant"
    (folder / "bin").mkdir(parents=True)
    library = shutil.copy(compiled("counter.c"), folder / "bin")
    counter(library="bin\\counter.so").rename(folder / "plant.yaml")
    (tmp_path / "top.yaml").write_text("include: maker's plant/plant.yaml\n")
    gridwave("run", "top.yaml", "--allow-code")
    gridwave("run", "top.yaml", "--allow-code", "-o", library, status=2)
