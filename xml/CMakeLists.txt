# ParaView's help pages follow neither base proxies nor proxy classes of a plugin's own. So Shared.xml is pasted
# into each solving proxy, and the proxy is defined twice: as a SourceProxy for the help page, and then again
# with its real class, which replaces the first definition when the plugin loads.
set_property(DIRECTORY PROPERTY CMAKE_CONFIGURE_DEPENDS Shared.xml AdaptiveFEMSolve.xml AdaptiveFEMGallery.xml)
file(READ Shared.xml shared)
string(REGEX REPLACE ".*<Shared>(.*)</Shared>.*" "\\1" shared "${shared}")

set(xmls Displays.xml StrataMeshReader.xml)
foreach(panel Solve Gallery)
  file(READ AdaptiveFEM${panel}.xml documented)
  string(REPLACE "<Shared/>" "${shared}" documented "${documented}")
  string(REPLACE SourceProxy AdaptiveFEMProxy real "${documented}")
  foreach(form documented real)
    set(xml ${CMAKE_CURRENT_BINARY_DIR}/AdaptiveFEM${panel}_${form}.xml)
    file(CONFIGURE OUTPUT ${xml}.in CONTENT "@${form}@" @ONLY)
    # The generator is linked anew after any change to the core, which need not make the help again.
    add_custom_command(
      OUTPUT ${xml}
      COMMAND write_panel ${panel} < ${xml}.in > ${xml}.new
      COMMAND ${CMAKE_COMMAND} -E copy_if_different ${xml}.new ${xml}
      DEPENDS write_panel ${xml}.in)
    list(APPEND xmls ${xml})
  endforeach()
endforeach()
add_custom_target(Strata_panels DEPENDS ${xmls})

# VTK's wrapping cannot take definitions that depend on the language.
set_property(DIRECTORY PROPERTY COMPILE_DEFINITIONS)

paraview_add_plugin(
  Strata
  VERSION ${PROJECT_VERSION}
  REQUIRED_ON_CLIENT REQUIRED_ON_SERVER
  MODULES StrataFilters
  MODULE_FILES ${PROJECT_SOURCE_DIR}/plugin/filters/vtk.module
  SERVER_MANAGER_XML ${xmls})

# ParaView's own rules do not make the help again when the XML changes.
foreach(help Strata_doc.xslt Strata.qch)
  add_custom_command(OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/paraview_help/${help} APPEND DEPENDS ${xmls})
endforeach()
# With Make, two targets that need one generated file would both write it.
add_dependencies(Strata_doc Strata_panels)
add_dependencies(Strata_server_manager_xml_content Strata_panels)
