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
find_package(Iconv QUIET) # part of glibc, but a library of its own in many conda environments
gridwave_require(libc6-dev Iconv_FOUND)
find_package(CLI11 QUIET)
gridwave_require(libcli11-dev CLI11_FOUND)
# Eigen 5 refuses a request for 3.4, and Eigen 3.4 refuses a range that reaches 5.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    set(Eigen3_FOUND FALSE)
endif()
gridwave_require(libeigen3-dev Eigen3_FOUND)
find_package(fmt QUIET)
gridwave_require(libfmt-dev fmt_FOUND)
find_package(HDF5 QUIET COMPONENTS C)
gridwave_require(libhdf5-dev HDF5_FOUND)
# A script suits any target, so it is sought outside a compiler's own root too.
find_file(DYGRAPHS_SCRIPT dygraph.min.js NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH
          PATHS ${CMAKE_PREFIX_PATH} ENV CMAKE_PREFIX_PATH ${CMAKE_SYSTEM_PREFIX_PATH}
          PATH_SUFFIXES share/javascript/dygraphs lib/node_modules/dygraphs/dist
          DOC "dygraph.min.js, from libjs-dygraphs or from npm's dygraphs")
gridwave_require(libjs-dygraphs DYGRAPHS_SCRIPT)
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
    find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module
                 ${SKBUILD_SABI_COMPONENT})
    gridwave_require(python3-dev Python_FOUND)
endif()

if(missing_packages)
    list(JOIN missing_packages " " names)
    message(FATAL_ERROR "gridwave needs system packages that were not found. "
                        "On Debian or Ubuntu, run:\n  sudo apt-get install ${names}\n"
                        "On other systems, see docs/install.md.")
endif()

if(NOT TARGET yaml-cpp::yaml-cpp) # before 0.8
    add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

if(GRIDWAVE_PORTABLE)
    set(lapack_file libgridwave_lapack.so) # see tools/wheel/lapack.c
    # The shared fmt and spdlog would need a newer C++ library than older systems have.
    add_library(gridwave_fmt ALIAS fmt::fmt-header-only)
    add_library(gridwave_spdlog ALIAS spdlog::spdlog_header_only)
    add_link_options(-static-libstdc++ LINKER:--as-needed)
else()
    set(lapack_file liblapack.so.3)
    add_library(gridwave_fmt ALIAS fmt::fmt)
    add_library(gridwave_spdlog ALIAS spdlog::spdlog)
endif()

# The shared HDF5 loads thirty more libraries for reading from the cloud, which is most of a short
# run's time. Programs take what they use from the archive, and the linker drops the rest.
# HDF5's own CMake package names no library file here, and is then linked as it prefers.
add_library(gridwave_hdf5 INTERFACE)
get_filename_component(hdf5_folder "${HDF5_C_LIBRARY_hdf5}" DIRECTORY)
if(GRIDWAVE_STATIC_HDF5 AND hdf5_folder AND EXISTS "${hdf5_folder}/libhdf5.a")
    # Debian's archive cannot go into a shared library; that of the portable build can.
    set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
    set(takes_archive "$<OR:${is_program},$<BOOL:${GRIDWAVE_PORTABLE}>>")
    target_link_libraries(gridwave_hdf5 INTERFACE "$<${takes_archive}:${hdf5_folder}/libhdf5.a>")
    target_link_options(gridwave_hdf5 INTERFACE LINKER:--as-needed)
endif()
target_link_libraries(gridwave_hdf5 INTERFACE HDF5::HDF5)
