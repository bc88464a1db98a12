# Finds ParaView, and holds all that the build knows of the differences between its versions and packages.
set(STRATA_PARAVIEW_PREFIX "$ENV{STRATA_PARAVIEW_PREFIX}" CACHE PATH "The ParaView to use, if not the system's")
list(PREPEND CMAKE_PREFIX_PATH ${STRATA_PARAVIEW_PREFIX})

# Debian 13's package has its Python modules under other names than its CMake files check for. We link none of them.
macro(skip_python_modules)
  list(FILTER _cmake_import_check_targets EXCLUDE REGEX "Python$")
endmacro()
variable_watch(_cmake_import_check_targets skip_python_modules)

if(STRATA_PARAVIEW_PREFIX)
  find_package(ParaView 5.11 REQUIRED NO_DEFAULT_PATH PATHS ${STRATA_PARAVIEW_PREFIX})
else()
  find_package(ParaView 5.11 QUIET)
endif()
if(NOT ParaView_FOUND)
  message(NOTICE "No ParaView with its SDK was found, so the C++ plugin and the command are left out.")
  return()
endif()

file(REAL_PATH ${ParaView_PREFIX_PATH}/include headers)
cmake_path(GET headers PARENT_PATH paraview_prefix)

# ParaView finds a plugin by itself only under its own prefix, so that is the default.
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
  set_property(CACHE CMAKE_INSTALL_PREFIX PROPERTY VALUE ${paraview_prefix})
  include(GNUInstallDirs)
endif()

# The installed command must find the libraries of a ParaView that is not the system's.
if(STRATA_PARAVIEW_PREFIX)
  get_target_property(library VTK::CommonCore LOCATION)
  cmake_path(GET library PARENT_PATH paraview_rpath)
endif()

# conda's needs its own C++ runtime, which is newer than the compiler's.
if(EXISTS ${paraview_prefix}/lib/libstdc++.so)
  set(paraview_link_options -L${paraview_prefix}/lib)
endif()

# ParaView 5.11 does not make a plugin's help again when its XML changes.
function(remake_help_after)
  if(ParaView_VERSION VERSION_LESS 5.12)
    foreach(help Strata_doc.xslt Strata.qch)
      add_custom_command(OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/paraview_help/${help} APPEND DEPENDS ${ARGN})
    endforeach()
  endif()
endfunction()
