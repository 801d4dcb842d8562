execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
    message(FATAL_ERROR "The Python module needs nanobind. Run:\n"
                        "  ${Python_EXECUTABLE} -m pip install nanobind\n"
                        "or configure with -DGRIDWAVE_PYTHON=OFF.")
endif()

set(package ${PROJECT_BINARY_DIR}/python/gridwave)

# STABLE_ABI takes effect only in a wheel that asks for it, which then suits every later Python.
nanobind_add_module(gridwave_python_core STABLE_ABI NB_SUPPRESS_WARNINGS)
gridwave_sources(gridwave_python_core bindings)
target_link_libraries(gridwave_python_core PRIVATE gridwave_api gridwave_assess)
target_link_options(gridwave_python_core PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(gridwave_python_core PROPERTIES
                      OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
# The linter reads the compile commands, and nanobind's sources are not ours to lint.
if(TARGET nanobind-static)
    set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()

# Links make build/python hold the package as the wheel lays it out, with no step after an edit.
file(GLOB sources CONFIGURE_DEPENDS gridwave/*.py gridwave/*.pyi gridwave/py.typed)
file(MAKE_DIRECTORY ${package}/bin)
foreach(source IN LISTS sources ITEMS ${PROJECT_SOURCE_DIR}/cases
                                      ${PROJECT_SOURCE_DIR}/docs/case.schema.json)
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/_gridwave_command.py
     ${PROJECT_BINARY_DIR}/python/_gridwave_command.py SYMBOLIC)
file(CREATE_LINK ${PROJECT_BINARY_DIR}/gridwave ${package}/bin/gridwave SYMBOLIC)
add_custom_target(gridwave_python DEPENDS gridwave gridwave_python_core)

# The wheel. The program finds its libraries only from its place in the package, so the command is
# an entry point that starts it there.
set(wheel_only COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS gridwave_python_core DESTINATION gridwave ${wheel_only})
install(TARGETS gridwave DESTINATION gridwave/bin ${wheel_only})
install(FILES _gridwave_command.py DESTINATION . ${wheel_only})
if(GRIDWAVE_PORTABLE)
    include(${PROJECT_SOURCE_DIR}/tools/wheel/contents.cmake)
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cases DESTINATION gridwave ${wheel_only})
install(FILES ${PROJECT_SOURCE_DIR}/docs/case.schema.json DESTINATION gridwave ${wheel_only})
gridwave_install_examples(gridwave ${wheel_only})
file(GLOB nanobind_notice ${nanobind_ROOT}/../../nanobind-*.dist-info/licenses/LICENSE)
gridwave_write_notice(nanobind ${nanobind_notice})
# nanobind builds in a hash map, whose notice is the first comment of its header.
set(hash_map ${nanobind_ROOT}/../ext/robin_map/include/tsl/robin_map.h)
if(EXISTS ${hash_map})
    file(READ ${hash_map} header)
    string(REGEX REPLACE "\\*/.*" "*/\n" notice "${header}")
    file(WRITE ${notices_folder}/robin-map.txt "${notice}")
endif()
install(DIRECTORY ${notices_folder} DESTINATION gridwave ${wheel_only})
