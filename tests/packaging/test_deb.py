"""The Debian package, unpacked outside the checkout, and a C++ program that uses it."""

import re
import shutil

import h5py
import pytest

pytestmark = pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")

CASE = "share/gridwave/cases/infinite-bus/vf.yaml"


@pytest.fixture(scope="module")
def deb(build, call, tmp_path_factory):
    if "KLU_LIBRARY:FILEPATH=/usr/lib/" not in (build / "CMakeCache.txt").read_text():
        pytest.skip("this build does not use Debian's libraries")
    folder = tmp_path_factory.mktemp("deb")
    call("cpack", "--config", build / "CPackConfig.cmake", "-B", folder, cwd=folder)
    (path,) = folder.glob("gridwave_*.deb")
    return path


@pytest.fixture(scope="module")
def usr(deb, call):
    call("dpkg-deb", "--extract", deb, "racine é", cwd=deb.parent)
    return deb.parent / "racine é" / "usr"


@pytest.fixture(scope="module")
def consumer(usr, root, call, tmp_path_factory):
    folder = tmp_path_factory.mktemp("consumer")
    source = shutil.copytree(root / "tests/packaging/consumer", folder / "source")
    call("cmake", source, f"-DCMAKE_PREFIX_PATH={usr}", cwd=folder)
    call("cmake", "--build", ".", cwd=folder)
    return folder / "consumer"


def test_the_packaged_program_runs_a_shipped_case(usr, call, tmp_path):
    assert "expectations:" in call(usr / "bin/gridwave", "run", usr / CASE, cwd=tmp_path)


def test_the_package_depends_on_each_library_that_it_loads(deb, usr, call):
    depends = call("dpkg-deb", "--field", deb, "Depends", cwd=usr)
    assert "liblapack.so.3" in depends
    for binary in [usr / "bin/gridwave", *usr.glob("lib/**/libgridwave.so")]:
        dynamic = call("objdump", "--private-headers", binary, cwd=usr)
        assert not re.search("RUNPATH|RPATH", dynamic)
        for library in re.findall(r"NEEDED\s+(\S+)", dynamic):
            owners = call("dpkg-query", "--search", f"*/{library}", cwd=usr)
            # A dependency may be a longer name that the owner provides.
            assert any(name in depends for name in re.findall(r"(?m)^[^:\s]+", owners)), library


def test_the_package_holds_the_schema_the_manual_and_the_notices(usr):
    assert (usr / "share/gridwave/case.schema.json").is_file()
    assert (usr / "share/doc/gridwave/docs/case-format.md").is_file()
    assert "MIT" in (usr / "share/doc/gridwave/notices/dygraphs.txt").read_text()
    assert "HDF Group" in (usr / "share/doc/gridwave/notices/HDF5.txt").read_text()
    assert {path.name for path in usr.iterdir()} == {"bin", "include", "lib", "share"}


def test_a_cpp_program_gets_the_bits_of_the_command(consumer, usr, call, gridwave, tmp_path):
    version, end, trunk_is_unchanged = call(consumer, usr / CASE, cwd=tmp_path).split()
    assert gridwave("--version").stdout.split()[1] == version
    assert trunk_is_unchanged == "1"

    gridwave("run", usr / CASE, "--set", "record.every=10ms", "-o", "whole-again.h5")
    gridwave("run", "changed.h5", "-o", "changed-again.h5", status=None)
    power = {}
    for path in tmp_path.glob("*.h5"):
        with h5py.File(path) as result:
            assert result["time"][-1] == float(end)
            power[path.stem] = list(result["signals/inv/p"][:])
    assert power["whole"] == power["whole-again"] != power["changed"] == power["changed-again"]


def test_a_cpp_program_catches_the_librarys_errors(consumer, call, tmp_path):
    assert "absent.yaml" in call(consumer, "absent.yaml", cwd=tmp_path, status=4)
