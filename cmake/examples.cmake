# Installs examples/ under FOLDER, with the header in place of the link to it. Further arguments go
# to install().
function(gridwave_install_examples folder)
    set(example examples/compiled-controller)
    install(FILES ${PROJECT_SOURCE_DIR}/${example}/case.yaml
                  ${PROJECT_SOURCE_DIR}/${example}/grid_forming.c
                  ${PROJECT_SOURCE_DIR}/components/external/ieee_cigre.h
            DESTINATION ${folder}/${example} ${ARGN})
endfunction()
