# Joins the system's dygraphs and the files in page/ into generated/page_assets.cpp.

function(read_joined result)
    set(joined "")
    foreach(path IN LISTS ARGN)
        file(READ ${path} text)
        string(APPEND joined "${text}\n")
    endforeach()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
    string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" joined "${joined}")
    set(${result} "${joined}" PARENT_SCOPE)
endfunction()

set(page_scripts elements scales save charts cursors stack plane waveforms modes response sweep diagram main)
list(TRANSFORM page_scripts REPLACE "(.+)" "${CMAKE_CURRENT_LIST_DIR}/page/\\1.js")
read_joined(PAGE_SCRIPT ${DYGRAPHS_SCRIPT} ${page_scripts})
read_joined(PAGE_STYLE ${CMAKE_CURRENT_LIST_DIR}/page/style.css)
configure_file(${CMAKE_CURRENT_LIST_DIR}/assets.cpp.in
               ${PROJECT_BINARY_DIR}/generated/page_assets.cpp @ONLY)
