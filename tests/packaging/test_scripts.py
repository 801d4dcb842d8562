"""What tools/run.sh and tools/test.sh say when a step is slow or fails."""

import shutil

import pytest


@pytest.fixture
def checkout(root, tmp_path):
    """The scripts, in a checkout that needs no package."""
    folder = tmp_path / "mon dépôt"
    for part in ["tools", "tests"]:
        (folder / part).mkdir(parents=True)
        (folder / part / "packages.txt").touch()
    for script in root.glob("tools/*.sh"):
        shutil.copy(script, folder / "tools")
    return folder


def write_project(checkout, body):
    start = "cmake_minimum_required(VERSION 3.22)\nproject(small NONE)\n"
    (checkout / "CMakeLists.txt").write_text(start + body)


def test_a_silent_step_says_that_it_is_still_going(checkout, call):
    script = "source tools/setup.sh; heartbeat_seconds=0.1; step waiting advice sleep 1"
    output = call("bash", "-euc", script, cwd=checkout)
    assert output.count("Still waiting, after") > 1
    assert "advice" not in output


def test_a_failed_configuration_gives_its_cause_and_advice(checkout, call):
    write_project(checkout, 'message(FATAL_ERROR "the cause")')
    cause, _, advice = call("tools/run.sh", cwd=checkout, status=1).partition("error: configuring")
    assert "the cause" in cause
    assert f"delete {checkout}/build" in advice


def test_a_failed_compilation_gives_advice_and_runs_nothing(checkout, call):
    write_project(checkout, "add_custom_target(gridwave COMMAND false)")
    output = call("bash", "-c", "! tools/run.sh", cwd=checkout)
    assert "CMAKE_BUILD_PARALLEL_LEVEL=1" in output.partition("error: compiling failed")[2]
    assert output.endswith("known to work.\n")


def test_the_tests_name_the_python_that_they_need(checkout, call):
    (checkout / "old").mkdir()
    for name in ["python3", *(f"python3.{minor}" for minor in range(11, 16))]:
        (checkout / "old" / name).symlink_to(shutil.which("false"))
    output = call("bash", "-c", 'PATH="$PWD/old:$PATH" tools/test.sh', cwd=checkout, status=1)
    assert "error: the tests need Python 3.11 or later" in output
