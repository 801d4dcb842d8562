file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/version.hpp CONTENT
     "#pragma once\nnamespace gridwave {\ninline constexpr const char* version = \"${PROJECT_VERSION}\";\n}\n")

add_library(gridwave_results STATIC ${PROJECT_BINARY_DIR}/generated/version.hpp)
gridwave_sources(gridwave_results results results/hdf5 results/readers results/compare results/export
                 results/plot results/diagram)
include(results/plot/embed.cmake)
target_sources(gridwave_results PRIVATE ${PROJECT_BINARY_DIR}/generated/page_assets.cpp)
target_include_directories(gridwave_results SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(gridwave_results
                      PUBLIC gridwave_networks nlohmann_json::nlohmann_json
                      PRIVATE gridwave_hdf5 ${CMAKE_DL_LIBS})

add_library(gridwave_reference STATIC)
gridwave_sources(gridwave_reference reference)
target_link_libraries(gridwave_reference PUBLIC gridwave_networks PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(gridwave_reference PRIVATE -O0)

# The program carries the Dask driver, so that `sweep --scheduler` needs no Python package of ours.
file(READ python/gridwave/_dask_driver.py driver)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS python/gridwave/_dask_driver.py)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/dask_driver.hpp @ONLY CONTENT
     "#pragma once\ninline constexpr const char* dask_driver = R\"python(@driver@)python\";\n")
add_library(gridwave_studies STATIC)
gridwave_sources(gridwave_studies studies)
target_link_libraries(gridwave_studies PUBLIC gridwave_results)

include(assess/embed.cmake)
add_library(gridwave_assess STATIC)
gridwave_sources(gridwave_assess assess)
target_link_libraries(gridwave_assess PUBLIC gridwave_studies)

add_executable(gridwave)
gridwave_sources(gridwave cli)
target_link_libraries(gridwave PRIVATE gridwave_results CLI11::CLI11 gridwave_spdlog)
target_link_libraries(gridwave PRIVATE gridwave_assess gridwave_reference)
# Option parsing is slow to optimise, and no run spends its time there.
target_compile_options(gridwave PRIVATE -O0)
# The linker keeps the first copy of a template that it meets, so the optimised ones must come first.
set(optimised engine components networks results studies assess)
list(TRANSFORM optimised REPLACE ".+" "$<TARGET_FILE:gridwave_\\0>")
list(JOIN optimised "," optimised)
if(NOT APPLE)
    target_link_options(gridwave PRIVATE "LINKER:--whole-archive,${optimised},--no-whole-archive")
endif()
set_target_properties(gridwave PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(gridwave-bench)
gridwave_sources(gridwave-bench bench)
target_link_libraries(gridwave-bench PRIVATE gridwave_results)
set_target_properties(gridwave-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
