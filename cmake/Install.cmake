# The shared library, its header and its CMake and pkg-config files; then the plugin's place, and the package.
include(CMakePackageConfigHelpers)

add_library(strata_shared SHARED $<TARGET_OBJECTS:strata_core>)
target_link_libraries(strata_shared PRIVATE strata_core)
target_include_directories(strata_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
target_link_options(strata_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
set_target_properties(
  strata_shared
  PROPERTIES OUTPUT_NAME strata EXPORT_NAME strata
             VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
             LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

set(CMAKE_INSTALL_DOCDIR ${CMAKE_INSTALL_DATAROOTDIR}/doc/strata)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Strata)
install(TARGETS strata_shared EXPORT Strata INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES core/include/strata.h TYPE INCLUDE)
install(EXPORT Strata NAMESPACE Strata:: FILE StrataConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(StrataConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/StrataConfigVersion.cmake DESTINATION ${package_folder})

# Paths relative to the file itself keep an installation working when it is moved.
file(RELATIVE_PATH pkgconfig_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/strata.pc.in strata.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/strata.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright) # where Debian's tools look

set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-serial | libopenblas0")

if(TARGET Strata)
  install(TARGETS Strata DESTINATION ${CMAKE_INSTALL_LIBDIR}/${PARAVIEW_PLUGIN_SUBDIR}/Strata)
  install(FILES data/paraview/strata_dashboard.py DESTINATION ${CMAKE_INSTALL_DATADIR}/strata)
  # The one folder from which ParaView loads plugins unasked is "plugins" beside its own programs.
  file(RELATIVE_PATH plugin ${CMAKE_INSTALL_FULL_BINDIR}/plugins
       ${CMAKE_INSTALL_FULL_LIBDIR}/${PARAVIEW_PLUGIN_SUBDIR}/Strata)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/cmake/link)
  file(CREATE_LINK ${plugin} ${PROJECT_BINARY_DIR}/cmake/link/Strata SYMBOLIC)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/cmake/link/ DESTINATION ${CMAKE_INSTALL_BINDIR}/plugins)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python3-paraview")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME strata)
set(CPACK_PACKAGE_CONTACT "The Strata authors")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A ParaView plugin, a command and a C library that solve
-div(K grad u) + c u = f to the accuracy asked for.")
include(CPack)
