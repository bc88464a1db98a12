if(NOT TARGET Strata)
  return()
endif()

find_program(PVPYTHON pvpython REQUIRED)
find_program(XVFB_RUN xvfb-run REQUIRED)

# One CTest test for each test_*.py, on a display of its own. A process that has started MPI cannot call mpirun.
file(GLOB tests CONFIGURE_DEPENDS test_*.py)
set(display 100)
foreach(script ${tests})
  math(EXPR display "${display} + 10")
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ paraview/ label ${name})
  add_test(NAME ${label} COMMAND ${XVFB_RUN} -n ${display} -a -s "-screen 0 1600x1000x24 -noreset" ${PVPYTHON} --dr --no-mpi ${script})
  set_tests_properties(
    ${label} PROPERTIES TIMEOUT 900 ENVIRONMENT "STRATA_BUILD=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1;OMP_WAIT_POLICY=passive")
endforeach()
