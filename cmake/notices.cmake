# Installs the licence notices of the libraries whose code goes into gridwave. They are those that
# came with the libraries, so that they match the versions in use.

# Sets RESULT to the files in which conda keeps the licence of the package NAME, if PREFIX has it.
function(gridwave_conda_licences result prefix name)
    set(files "")
    file(GLOB records "${prefix}/conda-meta/${name}-[0-9]*.json")
    if(records)
        file(READ "${records}" record)
        string(JSON unpacked ERROR_VARIABLE unknown GET "${record}" link source)
        file(GLOB_RECURSE files "${unpacked}/info/licenses/*")
    endif()
    set(${result} "${files}" PARENT_SCOPE)
endfunction()

# Sets RESULT to the licence files of the library that has a file or folder at PATH. They are sought
# in each folder above it, under the names of its package that follow.
function(gridwave_licences result path)
    set(files "")
    file(REAL_PATH "${path}" path)
    while(NOT files AND path MATCHES "^(/.+)/[^/]*$")
        set(path "${CMAKE_MATCH_1}")
        foreach(name IN LISTS ARGN)
            if(NOT files)
                file(GLOB files "${path}/share/doc/${name}/copyright" # Debian and Ubuntu
                                "${path}/share/licenses/${name}/*" # Fedora, SUSE and Arch
                                "${path}/node_modules/${name}/LICENSE*")
            endif()
            if(NOT files)
                gridwave_conda_licences(files "${path}" ${name})
            endif()
        endforeach()
    endwhile()
    set(${result} "${files}" PARENT_SCOPE)
endfunction()

set(notices_folder ${PROJECT_BINARY_DIR}/notices)
file(REMOVE_RECURSE ${notices_folder})
file(MAKE_DIRECTORY ${notices_folder})

# Joins the files that follow into the notice of LIBRARY.
function(gridwave_write_notice library)
    if(NOT ARGN)
        set(problem "The licence notice of ${library} was not found")
        if(GRIDWAVE_PORTABLE)
            message(FATAL_ERROR "${problem}, and a wheel for others must carry it.")
        endif()
        install(CODE "message(WARNING \"${problem}. Add it before you pass this build on.\")"
                ALL_COMPONENTS)
    endif()
    foreach(file IN LISTS ARGN)
        file(READ "${file}" text)
        file(APPEND ${notices_folder}/${library}.txt "${text}\n")
    endforeach()
endfunction()

# Makes the notice of LIBRARY, which is at PATH. The names of its package on each system follow.
function(gridwave_notice library path)
    gridwave_licences(files "${path}" ${ARGN})
    gridwave_write_notice(${library} ${files})
endfunction()

list(GET HDF5_INCLUDE_DIRS 0 hdf5_headers)
gridwave_notice(CLI11 "${CLI11_DIR}" libcli11-dev cli11 cli11-devel)
gridwave_notice(dygraphs "${DYGRAPHS_SCRIPT}" libjs-dygraphs dygraphs)
gridwave_notice(Eigen "${Eigen3_DIR}" libeigen3-dev eigen eigen3-devel)
gridwave_notice(fmt "${fmt_DIR}" libfmt-dev fmt)
gridwave_notice(HDF5 "${hdf5_headers}" libhdf5-dev hdf5)
gridwave_notice(nlohmann-json "${nlohmann_json_DIR}"
                nlohmann-json3-dev nlohmann_json nlohmann-json json-devel)
gridwave_notice(spdlog "${spdlog_DIR}" libspdlog-dev spdlog)
