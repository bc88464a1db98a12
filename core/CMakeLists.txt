find_package(OpenMP COMPONENTS C)
find_path(CHOLMOD_INCLUDE cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(LAPACK_LIBRARY lapack REQUIRED)
find_path(DXFLIB_INCLUDE dl_dxf.h PATH_SUFFIXES dxflib REQUIRED)
find_library(DXFLIB_LIBRARY dxflib REQUIRED)

include(embed.cmake)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cpp)

# The plugin, the command and the tests link this; C programs link the shared library made from it.
add_library(strata_core STATIC ${sources})
target_include_directories(strata_core PUBLIC include PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(strata_core SYSTEM PRIVATE ${CHOLMOD_INCLUDE} ${DXFLIB_INCLUDE})
target_compile_definitions(strata_core PRIVATE STRATA_VERSION="${PROJECT_VERSION}"
                                               $<$<BOOL:${STRATA_PORTABLE}>:STRATA_PORTABLE>)
# These let loops be vectorised and keep NaN and infinity meaningful, which -ffast-math would not.
target_compile_options(
  strata_core PRIVATE "$<$<COMPILE_LANGUAGE:C>:-ffp-contract=fast;-fno-math-errno;-fno-trapping-math;-fopenmp-simd>"
                      $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-frounding-math>)
target_link_libraries(strata_core PRIVATE ${CHOLMOD_LIBRARY} ${UMFPACK_LIBRARY} ${LAPACK_LIBRARY} ${DXFLIB_LIBRARY} m)
if(OpenMP_C_FOUND)
  target_link_libraries(strata_core PRIVATE OpenMP::OpenMP_C)
else()
  target_compile_options(strata_core PRIVATE -Wno-unknown-pragmas)
endif()

# CGAL's check of the rounding mode runs when the library is loaded, and ends any program under Valgrind.
set_source_files_properties(domain/mesher.cpp PROPERTIES COMPILE_DEFINITIONS CGAL_DISABLE_ROUNDING_MATH_CHECK)
