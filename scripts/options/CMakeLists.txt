# The programs that turn the table of options into ParaView's panels and into the manual's tables.
foreach(what panel page)
  add_executable(write_${what} ${what}.c)
  target_link_libraries(write_${what} PRIVATE strata_core)
endforeach()

# Appends to `list` the XML files of the filter and of the gallery, as proxies of each kind that follows. Shared.xml
# is pasted into them, because ParaView's help pages do not follow base proxies.
function(add_panels list)
  set(templates ${PROJECT_SOURCE_DIR}/xml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${templates}/Shared.xml)
  file(READ ${templates}/Shared.xml parts)
  foreach(panel Solve Gallery)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${templates}/AdaptiveFEM${panel}.xml)
    file(READ ${templates}/AdaptiveFEM${panel}.xml template)
    foreach(name Results Shared)
      string(REGEX REPLACE ".*<${name}>(.*)</${name}>.*" "\\1" part "${parts}")
      string(REPLACE "<${name}/>" "${part}" template "${template}")
    endforeach()
    foreach(kind ${ARGN})
      string(REPLACE SourceProxy ${kind} text "${template}")
      set(xml ${CMAKE_CURRENT_BINARY_DIR}/${panel}_${kind}.xml)
      file(CONFIGURE OUTPUT ${xml}.in CONTENT "@text@" @ONLY)
      # The generator is linked anew after any change to the core, which need not make the help again.
      add_custom_command(
        OUTPUT ${xml}
        COMMAND write_panel ${panel} < ${xml}.in > ${xml}.new
        COMMAND ${CMAKE_COMMAND} -E copy_if_different ${xml}.new ${xml}
        DEPENDS write_panel ${xml}.in)
      list(APPEND ${list} ${xml})
    endforeach()
  endforeach()
  set(${list} ${${list}} PARENT_SCOPE)
endfunction()

set(page ${PROJECT_SOURCE_DIR}/docs/options.md)
add_custom_target(
  options_page
  COMMAND write_page < ${page} > options.md
  COMMAND ${CMAKE_COMMAND} -E copy_if_different options.md ${page})
