add_library(gridwave_api STATIC)
gridwave_sources(gridwave_api .)
target_include_directories(gridwave_api PUBLIC include)
target_compile_definitions(gridwave_api PUBLIC GRIDWAVE_INTERNAL)
target_link_libraries(gridwave_api PUBLIC gridwave_results)

# libgridwave.so is linked from the objects that the program has, and exports its header alone.
add_library(gridwave_library SHARED $<TARGET_OBJECTS:gridwave_api>)
add_library(gridwave::gridwave ALIAS gridwave_library)
target_include_directories(gridwave_library INTERFACE
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(gridwave_library INTERFACE cxx_std_17)
target_link_libraries(gridwave_library PRIVATE gridwave_results)
target_link_options(gridwave_library PRIVATE LINKER:--no-undefined
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(gridwave_library PROPERTIES
                      OUTPUT_NAME gridwave EXPORT_NAME gridwave LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
