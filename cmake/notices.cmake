# Installs the licence notice of each library whose code is built into gridwave. The notices are
# the system's own, so that they match the versions in use. The arguments go to install().
function(gridwave_install_notices)
    set(libraries CLI11 dygraphs Eigen fmt HDF5 nlohmann-json spdlog)
    set(packages libcli11-dev libjs-dygraphs libeigen3-dev libfmt-dev libhdf5-dev
                 nlohmann-json3-dev libspdlog-dev)
    foreach(library package IN ZIP_LISTS libraries packages)
        file(REAL_PATH /usr/share/doc/${package}/copyright notice)
        install(FILES ${notice} RENAME ${library}.txt OPTIONAL ${ARGN})
    endforeach()
endfunction()
