# The tests of each release's folder; see README.md.
file(GLOB headers CONFIGURE_DEPENDS */strata.h)
foreach(header ${headers})
  cmake_path(GET header PARENT_PATH folder)
  cmake_path(GET folder FILENAME release)

  # The header beside the program comes before today's.
  add_executable(program_${release} ${folder}/program.c)
  target_link_libraries(program_${release} PRIVATE strata_shared m)
  # AddressSanitizer ends a process that runs out of memory.
  target_compile_definitions(program_${release} PRIVATE SANITIZED=$<BOOL:${STRATA_SANITIZE}>)
  add_test(NAME release/${release}/library COMMAND program_${release} WORKING_DIRECTORY ${folder})

  if(TARGET Strata)
    set(script ${CMAKE_CURRENT_SOURCE_DIR}/test_release.py)
    add_paraview_test(release/${release}/paraview paraview ${script} STRATA_RELEASE=${folder})
    if(TARGET portable)
      add_paraview_test(release/${release}/portable portable ${script} STRATA_RELEASE=${folder})
    endif()
  endif()
endforeach()
