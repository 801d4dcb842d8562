# Nothing is listed here. The *_test.cpp files of a folder make one doctest program (that of
# networks/text is the target test_networks_text), and its test_*.py files make one pytest run.

find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(Python REQUIRED COMPONENTS Interpreter)

add_library(gridwave_test_main STATIC main.cpp)
target_link_libraries(gridwave_test_main PUBLIC doctest::doctest rapidcheck gridwave_studies)
target_compile_definitions(gridwave_test_main PUBLIC GRIDWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(gridwave_test_main PUBLIC -O0)

# Sets RESULT to the folders under this one that hold a file matching PATTERN.
function(folders_with pattern result)
    file(GLOB_RECURSE paths CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${pattern})
    list(TRANSFORM paths REPLACE "/[^/]*$" "")
    list(REMOVE_DUPLICATES paths)
    set(${result} ${paths} PARENT_SCOPE)
endfunction()

folders_with(*_test.cpp folders)
foreach(folder IN LISTS folders)
    string(MAKE_C_IDENTIFIER test_${folder} program)
    add_executable(${program})
    gridwave_sources(${program} ${folder})
    target_link_libraries(${program} PRIVATE gridwave_test_main)
    add_test(NAME doctest/${folder} COMMAND ${program})
    set_tests_properties(doctest/${folder} PROPERTIES ENVIRONMENT RC_PARAMS=seed=1)
endforeach()

folders_with(test_*.py folders)
foreach(folder IN LISTS folders)
    file(GLOB modules ${folder}/test_*.py)
    add_test(NAME pytest/${folder} COMMAND Python::Interpreter -m pytest ${modules}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(pytest/${folder} PROPERTIES ENVIRONMENT
                         "GRIDWAVE=$<TARGET_FILE:gridwave>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()
