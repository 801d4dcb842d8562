cmake_minimum_required(VERSION 3.22)
project(gridwave VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Electromagnetic-transient simulator for power networks full of inverters")

option(GRIDWAVE_TESTS "Build the tests" OFF)
option(GRIDWAVE_PYTHON "Build the Python package, in python/" ${GRIDWAVE_TESTS})
option(GRIDWAVE_STATIC_HDF5 "Link HDF5 into the program, which then starts sooner" ON)
option(GRIDWAVE_PORTABLE "Build for a wheel that carries its libraries; tools/wheel.sh sets it" OFF)
option(GRIDWAVE_UNITY "Compile each folder as one unit, which makes a full build quicker" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wno-psabi -Wno-missing-field-initializers
                    -fno-math-errno -ffp-contract=fast)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    # It suspects every lookup that takes a temporary key and returns a reference.
    add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-dangling-reference>)
endif()

include(cmake/dependencies.cmake)
include(cmake/examples.cmake)
include(cmake/notices.cmake)

# Gives TARGET every source file in the folders that follow; a folder is one unity group.
function(gridwave_sources target)
    foreach(folder IN LISTS ARGN)
        file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp)
        string(MAKE_C_IDENTIFIER ${folder} group)
        set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
        target_sources(${target} PRIVATE ${sources})
    endforeach()
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX
                          UNITY_BUILD ${GRIDWAVE_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

add_library(gridwave_engine STATIC)
gridwave_sources(gridwave_engine
                 engine engine/network engine/control engine/stepping engine/meters engine/steady
                 engine/linear)
target_include_directories(gridwave_engine PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(gridwave_engine SYSTEM PUBLIC ${KLU_INCLUDE_DIR})
target_link_libraries(gridwave_engine PUBLIC Eigen3::Eigen gridwave_fmt Threads::Threads
                      ${KLU_LIBRARY})
target_link_libraries(gridwave_engine PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(gridwave_engine PRIVATE GRIDWAVE_LAPACK="${lapack_file}")

add_library(gridwave_components STATIC)
gridwave_sources(gridwave_components
                 components components/network components/inverters components/machines
                 components/exciters components/governors components/equations)
gridwave_sources(gridwave_components components/external components/stabilisers)
gridwave_sources(gridwave_components components/wecc)
gridwave_sources(gridwave_components components/protection)
target_include_directories(gridwave_components SYSTEM PRIVATE ${MD_INCLUDE_DIR})
target_link_libraries(gridwave_components PUBLIC gridwave_engine PRIVATE ${MD_LIBRARY})

# Kernels view arrays of doubles as registers of lanes, and as a model's named values.
target_compile_options(gridwave_engine PRIVATE -fno-strict-aliasing)
target_compile_options(gridwave_components PRIVATE -fno-strict-aliasing)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    # Clang fuses products into sums differently for each shape of a kernel. A scenario would then
    # round differently in a sweep and alone.
    target_compile_options(gridwave_engine PRIVATE -ffp-contract=off)
    target_compile_options(gridwave_components PRIVATE -ffp-contract=off)
endif()

add_library(gridwave_networks STATIC)
gridwave_sources(gridwave_networks
                 networks/text networks/case networks/import networks/run networks/run/watch
                 networks/analysis networks/equations)
target_link_libraries(gridwave_networks PUBLIC gridwave_components
                      PRIVATE yaml-cpp::yaml-cpp Iconv::Iconv)

add_subdirectory(tools)
add_subdirectory(tools/api)
if(GRIDWAVE_PYTHON)
    add_subdirectory(tools/python)
endif()
include(cmake/install.cmake)

if(GRIDWAVE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
