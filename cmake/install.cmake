# What `cmake --install` and the Debian package hold. The wheel's rules are in tools/python.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS gridwave)
install(DIRECTORY cases DESTINATION ${CMAKE_INSTALL_DATADIR}/gridwave)
gridwave_install_examples(${CMAKE_INSTALL_DATADIR}/gridwave)
install(FILES docs/case.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/gridwave)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY ${notices_folder} DESTINATION ${CMAKE_INSTALL_DOCDIR})

# The library has no dependency that its users must find, so its targets file is its package.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gridwave)
install(TARGETS gridwave_library EXPORT gridwave INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY tools/api/include/ TYPE INCLUDE)
install(EXPORT gridwave NAMESPACE gridwave:: FILE gridwaveConfig.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(gridwaveConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/gridwaveConfigVersion.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_MONOLITHIC_INSTALL ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gridwave project")
set(CPACK_PACKAGE_DESCRIPTION
    "The gridwave command, with its example cases, its manual and its C++ library.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# LAPACK is loaded at its first use, so the search for linked libraries does not see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-serial | liblapack.so.3")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, librsvg2-bin, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
include(CPack)
