# Finds the system's libraries, and names all that are missing in one message.

set(missing_packages "")

# Notes the Debian PACKAGE as missing unless the variables that follow are all true.
function(gridwave_require package)
    foreach(variable IN LISTS ARGN)
        if(NOT ${variable})
            set(missing_packages ${missing_packages} ${package} PARENT_SCOPE)
        endif()
    endforeach()
endfunction()

find_package(Threads REQUIRED)
find_package(CLI11 QUIET)
gridwave_require(libcli11-dev CLI11_FOUND)
find_package(Eigen3 3.4 QUIET NO_MODULE)
gridwave_require(libeigen3-dev Eigen3_FOUND)
find_package(fmt QUIET)
gridwave_require(libfmt-dev fmt_FOUND)
find_package(HDF5 QUIET COMPONENTS C)
gridwave_require(libhdf5-dev HDF5_FOUND)
find_file(DYGRAPHS_SCRIPT dygraph.min.js
          PATHS /usr/share/javascript/dygraphs /usr/local/share/javascript/dygraphs
          DOC "dygraph.min.js, from the package libjs-dygraphs")
gridwave_require(libjs-dygraphs DYGRAPHS_SCRIPT)
find_path(MD_INCLUDE_DIR sha2.h)
find_library(MD_LIBRARY md)
gridwave_require(libmd-dev MD_INCLUDE_DIR MD_LIBRARY)
if(fmt_FOUND) # spdlog's own search for it fails outright
    find_package(spdlog QUIET)
endif()
gridwave_require(libspdlog-dev spdlog_FOUND)
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse)
find_library(KLU_LIBRARY klu)
gridwave_require(libsuitesparse-dev KLU_INCLUDE_DIR KLU_LIBRARY)
find_package(yaml-cpp QUIET)
gridwave_require(libyaml-cpp-dev yaml-cpp_FOUND)
find_package(nlohmann_json QUIET)
gridwave_require(nlohmann-json3-dev nlohmann_json_FOUND)
if(GRIDWAVE_PYTHON)
    find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
    gridwave_require(python3-dev Python_FOUND)
endif()

if(missing_packages)
    list(JOIN missing_packages " " names)
    message(FATAL_ERROR "gridwave needs system packages that were not found. "
                        "On Debian or Ubuntu, run:\n  sudo apt-get install ${names}\n"
                        "Elsewhere, install their equivalents; docs/install.md lists them.")
endif()

if(NOT TARGET yaml-cpp::yaml-cpp) # before 0.8
    add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

# Debian's shared HDF5 loads thirty more libraries for reading from the cloud, which is most of
# a short run's time. Programs take what they use from the archive, and the linker drops the rest.
add_library(gridwave_hdf5 INTERFACE)
cmake_path(GET HDF5_C_LIBRARY_hdf5 PARENT_PATH hdf5_folder)
if(GRIDWAVE_STATIC_HDF5 AND EXISTS "${hdf5_folder}/libhdf5.a")
    set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
    target_link_libraries(gridwave_hdf5 INTERFACE "$<${is_program}:${hdf5_folder}/libhdf5.a>")
    target_link_options(gridwave_hdf5 INTERFACE LINKER:--as-needed)
endif()
target_link_libraries(gridwave_hdf5 INTERFACE HDF5::HDF5)
