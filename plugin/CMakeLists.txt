# Naming the standard outright lets clang-tidy see it.
set(CMAKE_CXX_EXTENSIONS OFF)

file(GLOB vtkc CONFIGURE_DEPENDS vtkc/*.cpp)
set(modules VTK::CommonDataModel VTK::FiltersCore VTK::IOGeometry VTK::IOIOSS VTK::IOLegacy VTK::IOPLY
            VTK::IOXML VTK::ParallelCore VTK::utf8)
add_library(strata_vtkc STATIC ${vtkc})
target_include_directories(strata_vtkc PUBLIC .)
target_link_libraries(strata_vtkc PRIVATE ${modules})
target_link_options(strata_vtkc INTERFACE ${paraview_link_options})

file(GLOB bridge CONFIGURE_DEPENDS bridge/*.c)
add_library(strata_bridge STATIC ${bridge})
target_link_libraries(strata_bridge PUBLIC strata_core strata_vtkc PRIVATE m)
# For vtkCellType.h, which is plain C.
target_include_directories(strata_bridge SYSTEM
                           PRIVATE $<TARGET_PROPERTY:VTK::CommonDataModel,INTERFACE_INCLUDE_DIRECTORIES>)

set(BUILD_SHARED_LIBS ON)
paraview_plugin_scan(PLUGIN_FILES ${PROJECT_SOURCE_DIR}/xml/paraview.plugin PROVIDES_PLUGINS plugins
                     ENABLE_BY_DEFAULT ON HIDE_PLUGINS_FROM_CACHE ON)
paraview_plugin_build(PLUGINS ${plugins} LIBRARY_SUBDIRECTORY ${PARAVIEW_PLUGIN_SUBDIR} INSTALL_HEADERS OFF
                      ADD_INSTALL_RPATHS OFF)

# This turns off ParaView's install rules, which would also install static libraries of its wrapping.
set_property(DIRECTORY ${PROJECT_SOURCE_DIR}/xml PROPERTY EXCLUDE_FROM_ALL ON)
set_target_properties(Strata PROPERTIES EXCLUDE_FROM_ALL OFF LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# ParaView unloads plugins at exit, while OpenMP's idle threads still run code that would go with them.
target_link_options(Strata PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
                    LINKER:-z,nodelete LINKER:--no-undefined LINKER:--as-needed)
