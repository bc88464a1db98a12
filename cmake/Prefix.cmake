# ParaView finds a plugin by itself only under its own prefix, so that is the default.
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
  file(REAL_PATH ${ParaView_PREFIX_PATH}/include headers)
  cmake_path(GET headers PARENT_PATH prefix)
  set_property(CACHE CMAKE_INSTALL_PREFIX PROPERTY VALUE ${prefix})
  include(GNUInstallDirs)
endif()
