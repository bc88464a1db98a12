if(NOT TARGET strata_bridge)
  return()
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
add_library(bridge_support STATIC plate.c objects.cpp)
target_link_libraries(bridge_support PUBLIC strata_bridge test_support PRIVATE VTK::CommonDataModel)
# VTK would otherwise use our copies of std::vector's code, and it does not survive a failure in there.
target_link_options(bridge_support INTERFACE LINKER:--exclude-libs,ALL)
if(NOT STRATA_SANITIZE)
  target_link_options(bridge_support INTERFACE -fsanitize=leak)
endif()

foreach(name bridge_memory command_memory ranks_memory input_memory)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE bridge_support wrapped_allocations)
endforeach()
target_sources(test_command_memory PRIVATE $<TARGET_OBJECTS:strata_command>)
target_link_options(test_command_memory PRIVATE LINKER:--wrap=main)

add_test(NAME bridge/bridge_memory COMMAND test_bridge_memory)
add_test(NAME bridge/input_memory COMMAND test_input_memory)
add_test(NAME bridge/command_memory COMMAND test_command_memory)
if(TARGET VTK::ParallelMPI)
  find_program(MPIRUN mpirun REQUIRED)
  add_test(NAME bridge/ranks_memory COMMAND ${MPIRUN} --allow-run-as-root --oversubscribe --bind-to none -np 2
                                            $<TARGET_FILE:test_ranks_memory>)
  set_tests_properties(bridge/ranks_memory PROPERTIES TIMEOUT 120) # a rank may wait for ever for another
endif()
