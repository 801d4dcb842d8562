"""The wheel, installed in an environment of its own outside the checkout."""

import re
import sys
import tomllib
import venv
from pathlib import Path

import numpy
import pytest

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
LOADED_WHEN_NEEDED = {"libopenblas0-serial", "librsvg2-bin", "fonts-dejavu-core", "graphviz"}
BUILD_WHEEL = [*PIP, "wheel", "--no-build-isolation", "--no-deps", "--no-index"]


@pytest.fixture(scope="module")
def scripts(root, build, call, tmp_path_factory):
    """The commands of an environment that has the wheel and NumPy, and no pandas."""
    folder = tmp_path_factory.mktemp("wheel")
    settings = ["cmake.source-dir=tests/packaging/prebuilt", f"cmake.define.BUILT={build}"]
    call(*BUILD_WHEEL, root, *(f"--config-settings={each}" for each in settings), cwd=folder)
    home = folder / "environnement é"
    venv.create(home, symlinks=True)
    (wheel,) = folder.glob("gridwave-*.whl")
    call(*PIP, "--python", home / "bin/python", "install", "--no-deps", wheel, cwd=folder)
    (packages,) = home.glob("lib/*/site-packages")
    for part in Path(numpy.__file__).parent.parent.glob("numpy*"):
        (packages / part.name).symlink_to(part)
    return home / "bin"


def test_the_package_runs_a_shipped_case(scripts, call, tmp_path):
    script = """
import importlib.metadata, gridwave
result = gridwave.run(gridwave.cases_path() / "infinite-bus/vf.yaml")
assert result.status == "complete" and not result.failed_expectations
assert result["inv.p"].shape == result.time.shape
assert gridwave.modes(result.case, at=2).stable
assert gridwave.__version__ == importlib.metadata.version("gridwave")
print(gridwave.__file__)
"""
    assert call(scripts / "python", "-c", script, cwd=tmp_path).startswith(str(scripts.parent))


def test_the_package_brings_the_command(scripts, call, tmp_path):
    (case,) = scripts.parent.glob("lib/*/site-packages/gridwave/cases/infinite-bus/vf.yaml")
    assert "expectations:" in call(scripts / "gridwave", "run", case, cwd=tmp_path)
    call(scripts / "python", "-m", "gridwave", "plot", "vf.h5", "-o", "vf.html", cwd=tmp_path)
    assert "Dygraph" in (tmp_path / "vf.html").read_text()


def test_the_package_has_its_types_its_schema_and_its_notices(scripts):
    (package,) = scripts.parent.glob("lib/*/site-packages/gridwave")
    for name in ["py.typed", "_core.pyi", "case.schema.json"]:
        assert (package / name).is_file(), name
    built_in = "CLI11 dygraphs Eigen fmt HDF5 nanobind nlohmann-json robin-map spdlog"
    assert {path.stem for path in (package / "notices").iterdir()} == set(built_in.split())


def test_a_build_without_the_libraries_names_their_packages(root, call, system_packages, tmp_path):
    hidden = [
        f"CMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY" for kind in ["INCLUDE", "LIBRARY", "PACKAGE"]
    ]
    settings = [f"CMAKE_FIND_ROOT_PATH={tmp_path}", "CMAKE_DISABLE_FIND_PACKAGE_HDF5=ON", *hidden]
    settings.append("DYGRAPHS_SCRIPT=OFF")  # it is sought outside that root too
    options = [f"--config-settings=cmake.define.{each}" for each in settings]
    output = call(*BUILD_WHEEL, root, *options, cwd=tmp_path, status=1)
    missed, needed = (set(line.split()) for line in re.findall("apt-get install (.*)", output))
    assert missed - {"libc6-dev", "python3-dev"} == system_packages - LOADED_WHEN_NEEDED
    assert needed == system_packages | {"g++", "python3-dev"}


def test_the_manual_lists_every_dependency(root, system_packages):
    project = tomllib.loads((root / "pyproject.toml").read_text())
    wanted = project["build-system"]["requires"] + project["project"]["dependencies"]
    for extra in project["project"]["optional-dependencies"].values():
        wanted += extra
    manual = (root / "docs/install.md").read_text()
    for name in system_packages | {re.split("[<>=]", entry)[0] for entry in wanted}:
        assert f"`{name}`" in manual
