if(NOT TARGET portable)
  return()
endif()

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(script ${tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "python/\\1" label ${script})
  add_test(NAME ${label} COMMAND ${STRATA_PYTHON_PROGRAM} -B ${script} -v)
  set_tests_properties(
    ${label} PROPERTIES TIMEOUT 900 ENVIRONMENT "STRATA_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()
