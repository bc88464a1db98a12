# build/python holds the package, and build/portable the plugin with a copy of it. The targets wheel and
# portable_zip pack them into build/dist.
find_program(STRATA_PYTHON_PROGRAM python3 HINTS /usr/bin)
find_program(PATCHELF patchelf)
if(NOT STRATA_PYTHON_PROGRAM OR NOT PATCHELF)
  message(NOTICE "Without python3 and patchelf, the Python package and the portable plugin are left out.")
  return()
endif()

set(pack ${STRATA_PYTHON_PROGRAM} -B ${CMAKE_CURRENT_SOURCE_DIR}/packing/pack.py)
set(package ${PROJECT_BINARY_DIR}/python/strata)
set(portable ${PROJECT_BINARY_DIR}/portable)
file(GLOB modules CONFIGURE_DEPENDS strata/*.py strata/py.typed)
file(GLOB plugin CONFIGURE_DEPENDS strata_plugin/*.py)
set(xmls ${PROJECT_SOURCE_DIR}/xml/Displays.xml ${PROJECT_SOURCE_DIR}/xml/StrataMeshReader.xml)
add_panels(xmls SourceProxy)

add_custom_command(
  OUTPUT ${package}/lib/libstrata.so
  COMMAND ${CMAKE_COMMAND} -E env PATCHELF=${PATCHELF} ${pack} library $<TARGET_FILE:strata_shared> ${package}/lib
  DEPENDS strata_shared packing/pack.py)
add_custom_command(
  OUTPUT ${package}/__init__.py
  COMMAND ${CMAKE_COMMAND} -E copy ${modules} ${package}
  DEPENDS ${modules} ${package}/lib/libstrata.so)
add_custom_command(
  OUTPUT ${portable}/Strata.py
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${portable}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${portable}/strata_plugin
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${package} ${portable}/strata
  COMMAND ${CMAKE_COMMAND} -E copy ${plugin} ${xmls} ${portable}/strata_plugin
  COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/Strata.py ${portable}
  DEPENDS ${package}/__init__.py ${plugin} ${xmls} Strata.py)
add_custom_target(portable ALL DEPENDS ${portable}/Strata.py)

add_custom_target(wheel COMMAND ${pack} wheel ${package} ${PROJECT_BINARY_DIR}/dist ${PROJECT_VERSION})
add_custom_target(portable_zip COMMAND ${pack} zip ${portable} ${PROJECT_BINARY_DIR}/dist ${PROJECT_VERSION})
add_dependencies(wheel portable)
add_dependencies(portable_zip portable)
