# Naming the standard outright lets clang-tidy see it.
set(CMAKE_CXX_EXTENSIONS OFF)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(strata_command ${sources} ${PROJECT_SOURCE_DIR}/plugin/vtkc/mpi/world.cpp)
set_target_properties(strata_command PROPERTIES OUTPUT_NAME strata RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(strata_command PRIVATE strata_bridge VTK::ParallelCore Threads::Threads m)
if(TARGET VTK::ParallelMPI)
  target_compile_definitions(strata_command PRIVATE STRATA_MPI)
  target_link_libraries(strata_command PRIVATE VTK::ParallelMPI)
endif()
target_link_options(strata_command PRIVATE LINKER:--as-needed)
install(TARGETS strata_command)
