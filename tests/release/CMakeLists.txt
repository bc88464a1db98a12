# Two tests for each release's folder; see README.md.
file(GLOB headers CONFIGURE_DEPENDS */strata.h)
set(display 500)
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
    math(EXPR display "${display} + 10")
    add_test(NAME release/${release}/paraview
             COMMAND ${XVFB_RUN} -n ${display} -a -s "-screen 0 1600x1000x24 -noreset" ${PVPYTHON} --dr --no-mpi
                     ${CMAKE_CURRENT_SOURCE_DIR}/test_release.py)
    set_tests_properties(
      release/${release}/paraview
      PROPERTIES TIMEOUT 900 ENVIRONMENT "STRATA_RELEASE=${folder};STRATA_BUILD=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1")
  endif()
endforeach()
