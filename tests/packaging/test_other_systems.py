"""Configuring against libraries that are laid out as on systems other than Debian."""

import json

import pytest

# As the real one does, this Eigen refuses a request for another major version.
EIGEN_VERSION = """
set(PACKAGE_VERSION {})
if(PACKAGE_VERSION MATCHES "^${{PACKAGE_FIND_VERSION_MAJOR}}")
    set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
"""
HDF5_PACKAGE = """
set(HDF5_VERSION 2.2.0)
set(HDF5_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../../../include")
add_library(hdf5-shared SHARED IMPORTED)
set_target_properties(hdf5-shared PROPERTIES IMPORTED_LOCATION "${HDF5_INCLUDE_DIR}/../libhdf5.so")
"""


def lay_out(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def eigen(version):
    return {
        "share/eigen3/cmake/Eigen3Config.cmake": "add_library(Eigen3::Eigen INTERFACE IMPORTED)",
        "share/eigen3/cmake/Eigen3ConfigVersion.cmake": EIGEN_VERSION.format(version),
    }


@pytest.fixture(scope="module")
def configured(root, call, tmp_path_factory):
    """A build folder whose Eigen is as conda's, HDF5 as Arch's, and dygraphs as npm's."""
    folder = tmp_path_factory.mktemp("other")
    prefix = folder / "préfixe à part"
    lay_out(folder, {"cache/info/licenses/COPYING": "Eigen's; licence"})
    files = {
        "conda-meta/eigen-5.0.1-0.json": json.dumps({"link": {"source": str(folder / "cache")}}),
        "include/hdf5.h": "",
        "lib/cmake/hdf5/hdf5-config.cmake": HDF5_PACKAGE,
        "share/licenses/hdf5/COPYING": "HDF5's licence",
        "lib/node_modules/dygraphs/dist/dygraph.min.js": "npm's script",
        "lib/node_modules/dygraphs/LICENSE.txt": "dygraphs' licence",
    }
    lay_out(prefix, files | eigen("5.0.1"))
    call("cmake", "-S", root, "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=folder)
    return folder / "build"


def test_the_page_gets_the_dygraphs_of_npm(configured):
    assert "npm's script" in (configured / "generated/page_assets.cpp").read_text()


@pytest.mark.parametrize(
    ("library", "text"),
    [("Eigen", "Eigen's; licence"), ("HDF5", "HDF5's licence"), ("dygraphs", "dygraphs' licence")],
)
def test_a_notice_is_that_of_the_library_in_use(configured, library, text):
    assert (configured / f"notices/{library}.txt").read_text().strip() == text


def test_an_eigen_before_3_4_is_refused(root, call, tmp_path):
    lay_out(tmp_path, eigen("3.3.9"))
    output = call("cmake", root, f"-DCMAKE_PREFIX_PATH={tmp_path}", cwd=tmp_path, status=1)
    assert "libeigen3-dev" in output
