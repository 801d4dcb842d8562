# What a portable wheel holds beyond an ordinary one. auditwheel then adds the shared libraries.

find_library(OPENBLAS_LIBRARY libopenblas.so.0 REQUIRED)
add_library(gridwave_lapack MODULE ${CMAKE_CURRENT_LIST_DIR}/lapack.c)
target_link_libraries(gridwave_lapack PRIVATE ${OPENBLAS_LIBRARY})
add_dependencies(gridwave_python gridwave_lapack)
# auditwheel gives the program and the module this folder to look for libraries in.
install(TARGETS gridwave_lapack DESTINATION gridwave.libs ${wheel_only})

# A bare system has neither a rasteriser nor a font. See tools/results/plot/image.cpp.
find_program(RESVG_PROGRAM resvg REQUIRED)
set(font $ENV{CONDA_PREFIX}/fonts/DejaVuSans.ttf)
install(PROGRAMS ${RESVG_PROGRAM} DESTINATION gridwave/bin/carried ${wheel_only})
install(FILES ${font} DESTINATION gridwave/bin/carried ${wheel_only})

gridwave_notice(resvg ${RESVG_PROGRAM} resvg)
gridwave_notice(DejaVu ${font} font-ttf-dejavu-sans-mono)
gridwave_notice(AMD ${KLU_LIBRARY} libamd)
gridwave_notice(BTF ${KLU_LIBRARY} libbtf)
gridwave_notice(COLAMD ${KLU_LIBRARY} libcolamd)
gridwave_notice(KLU ${KLU_LIBRARY} libklu)
gridwave_notice(SuiteSparse_config ${KLU_LIBRARY} libsuitesparseconfig)
gridwave_notice(OpenBLAS ${OPENBLAS_LIBRARY} libopenblas)
gridwave_notice(libaec ${hdf5_headers} libaec)
gridwave_notice(libmd ${MD_LIBRARY} libmd)
gridwave_notice(yaml-cpp ${yaml-cpp_DIR} yaml-cpp-static)
gridwave_notice(GCC-runtime ${OPENBLAS_LIBRARY} libstdc++)

# Those notices refer to the GNU licences, whose full texts come with other packages.
gridwave_licences(texts ${OPENBLAS_LIBRARY} binutils_impl_linux-64)
list(FILTER texts INCLUDE REGEX "/COPYING3$")
gridwave_write_notice(GPL-3.0 ${texts})
gridwave_licences(texts ${OPENBLAS_LIBRARY} libxcrypt)
list(FILTER texts INCLUDE REGEX "/COPYING.LIB$")
gridwave_write_notice(LGPL-2.1 ${texts})

# The index of the notices, with the exact version of each library.
set(versions "")
foreach(name IN ITEMS cli11 eigen fmt hdf5-static libaec libamd libbtf libcolamd libgfortran5 libgomp
                      libklu libmd libopenblas libstdcxx-devel_linux-64 libsuitesparseconfig
                      nlohmann_json resvg spdlog yaml-cpp-static)
    file(GLOB record $ENV{CONDA_PREFIX}/conda-meta/${name}-[0-9]*.json)
    cmake_path(GET record STEM LAST_ONLY package)
    string(APPEND versions "    ${package}\n")
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/notices.txt.in ${notices_folder}/README.txt @ONLY)
