find_library(CMOCKA_LIBRARY cmocka REQUIRED)

# One program and one CTest test for each test_*.c of the calling folder.
function(add_c_tests)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB tests CONFIGURE_DEPENDS test_*.c)
  foreach(source ${tests})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
    if(name MATCHES _memory$) # see support/faults.h
      target_link_options(${name} PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=_Znwm)
    endif()
    string(REPLACE test_ ${folder}/ label ${name})
    add_test(NAME ${label} COMMAND ${name})
  endforeach()
endfunction()

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/core)
target_link_libraries(test_support PUBLIC strata_core ${CMOCKA_LIBRARY} m)

add_subdirectory(core)
add_subdirectory(papers)
add_subdirectory(fuzz)
add_subdirectory(bench)
add_subdirectory(paraview)
add_subdirectory(release)
