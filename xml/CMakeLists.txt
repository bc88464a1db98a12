# ParaView's help pages follow neither base proxies nor proxy classes of a plugin's own. So Shared.xml is pasted
# into each solving proxy, and the proxy is defined twice: as a SourceProxy for the help page, and then again
# with its real class, which replaces the first definition when the plugin loads.
set_property(DIRECTORY PROPERTY CMAKE_CONFIGURE_DEPENDS Shared.xml AdaptiveFEMSolve.xml AdaptiveFEMGallery.xml)
file(READ Shared.xml shared)
string(REGEX REPLACE ".*<Shared>(.*)</Shared>.*" "\\1" shared "${shared}")

set(xmls Displays.xml StrataMeshReader.xml)
foreach(proxy AdaptiveFEMSolve AdaptiveFEMGallery)
  file(READ ${proxy}.xml documented)
  string(REPLACE "<Shared/>" "${shared}" documented "${documented}")
  string(REPLACE SourceProxy AdaptiveFEMProxy real "${documented}")
  foreach(form documented real)
    file(CONFIGURE OUTPUT ${proxy}_${form}.xml CONTENT "@${form}@" @ONLY)
    list(APPEND xmls ${CMAKE_CURRENT_BINARY_DIR}/${proxy}_${form}.xml)
  endforeach()
endforeach()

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
