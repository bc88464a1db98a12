# The programs that turn the table of options into ParaView's panels and into the manual's tables.
foreach(what panel page)
  add_executable(write_${what} ${what}.c)
  target_link_libraries(write_${what} PRIVATE strata_core)
endforeach()

set(page ${PROJECT_SOURCE_DIR}/docs/options.md)
add_custom_target(
  options_page
  COMMAND write_page < ${page} > options.md
  COMMAND ${CMAKE_COMMAND} -E copy_if_different options.md ${page})
