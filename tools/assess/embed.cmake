# The program carries its suites and its report's style sheet.

file(GLOB suites CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/suites/*.yaml)
set(entries "")
foreach(path IN LISTS suites)
    read_joined(text ${path})
    string(STRIP "${text}" text)
    get_filename_component(name ${path} NAME_WE)
    string(APPEND entries "{\"${name}\", R\"yaml(${text}\n)yaml\"},\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/built_in_suites.hpp @ONLY CONTENT
     "#pragma once\n#include <string_view>\n#include <utility>
inline constexpr std::pair<std::string_view, std::string_view> built_in_suites[] = {\n@entries@};\n")

read_joined(style ${CMAKE_CURRENT_LIST_DIR}/report.css)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/report_style.hpp @ONLY CONTENT
     "#pragma once\ninline constexpr const char* report_style = R\"css(@style@)css\";\n")
