file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB headers CONFIGURE_DEPENDS vtk*.h)

# Static, so that the plugin is one file that can be moved anywhere.
vtk_module_add_module(StrataFilters FORCE_STATIC SOURCES ${sources} HEADERS ${headers} NO_INSTALL)
vtk_module_link(StrataFilters PRIVATE strata_bridge)
