# ParaView's help pages do not follow proxy classes of a plugin's own. So each solving proxy is defined twice: as a
# SourceProxy for the help page, and then with its real class, which replaces the first when the plugin loads.
set(xmls Displays.xml StrataMeshReader.xml)
add_panels(xmls SourceProxy AdaptiveFEMProxy)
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

# With Make, two targets that need one generated file would both write it.
add_dependencies(Strata_server_manager_xml_content Strata_panels)
if(TARGET Strata_doc)
  add_dependencies(Strata_doc Strata_panels)
  remake_help_after(${xmls})
endif()
