if(NOT TARGET Strata)
  return()
endif()

find_program(PVPYTHON pvpython REQUIRED HINTS ${paraview_prefix}/bin)
find_program(XVFB_RUN xvfb-run REQUIRED)

# A CTest test on a display of its own, with the C++ plugin as `kind` paraview, or with the portable one. Further
# arguments are for its environment. A process that has started MPI cannot call mpirun.
function(add_paraview_test label kind script)
  set(plugin ${PROJECT_BINARY_DIR}/Strata.so)
  set(python_path ${PROJECT_BINARY_DIR}/python)
  if(kind STREQUAL portable)
    set(plugin ${PROJECT_BINARY_DIR}/portable/Strata.py)
    set(python_path ${PROJECT_SOURCE_DIR}/tests/paraview/startup)
  endif()
  get_property(tests GLOBAL PROPERTY paraview_tests)
  set_property(GLOBAL APPEND PROPERTY paraview_tests ${label})
  list(LENGTH tests count)
  math(EXPR display "100 + 10 * ${count}")
  add_test(NAME ${label} COMMAND ${XVFB_RUN} -n ${display} -a -s "-screen 0 1600x1000x24 -noreset" ${PVPYTHON} --dr
                                 --no-mpi ${script})
  set(settings STRATA_BUILD=${PROJECT_BINARY_DIR} STRATA_PLUGIN=${plugin} PYTHONPATH=${python_path}
               PYTHONDONTWRITEBYTECODE=1 OMP_WAIT_POLICY=passive ${ARGN})
  set_tests_properties(${label} PROPERTIES TIMEOUT 900 ENVIRONMENT "${settings}"
                                           ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${paraview_prefix}/bin)
endfunction()

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(script ${tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name ${script})
  add_paraview_test(paraview/${name} paraview ${script})
  # The others test no plugin, or only the C++ one.
  if(TARGET portable AND NOT name MATCHES "^(command|docs|grids|install|sweep)$")
    add_paraview_test(portable/${name} portable ${script})
  endif()
endforeach()
