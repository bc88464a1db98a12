find_package(Threads REQUIRED)

# For vtkc/world.cpp, which only the command uses.
if(TARGET VTK::ParallelMPI)
  target_compile_definitions(strata_vtkc PRIVATE STRATA_MPI)
  target_link_libraries(strata_vtkc PRIVATE VTK::ParallelMPI)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(strata_command ${sources})
set_target_properties(strata_command PROPERTIES OUTPUT_NAME strata RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                                INSTALL_RPATH "${paraview_rpath}")
target_link_libraries(strata_command PRIVATE strata_bridge Threads::Threads m)
target_link_options(strata_command PRIVATE LINKER:--as-needed)
install(TARGETS strata_command)
