add_c_tests()

# A locale with a decimal comma, which the machine need not have installed.
set(locale ${CMAKE_CURRENT_BINARY_DIR}/locale/de_DE.ISO-8859-1)
add_custom_command(
  OUTPUT ${locale}/LC_NUMERIC
  COMMAND ${CMAKE_COMMAND} -E make_directory ${locale}
  COMMAND localedef -i de_DE -f ISO-8859-1 ${locale})
target_sources(test_text_locale PRIVATE ${locale}/LC_NUMERIC)
target_compile_definitions(test_text_locale PRIVATE LOCALE_FOLDER="${CMAKE_CURRENT_BINARY_DIR}/locale")

target_compile_definitions(test_docs PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_run_memory PRIVATE suitesparseconfig)

find_package(OpenMP COMPONENTS C)
if(OpenMP_C_FOUND)
  target_link_libraries(test_host PRIVATE OpenMP::OpenMP_C)
else()
  set_target_properties(test_host PROPERTIES EXCLUDE_FROM_ALL ON)
  set_tests_properties(core/host PROPERTIES DISABLED ON)
endif()

add_test(NAME core/options_page
         COMMAND sh -c "\"$0\" <\"$1\" | diff \"$1\" - || ! echo 'Stale: build the target options_page.'"
                 $<TARGET_FILE:write_page> ${PROJECT_SOURCE_DIR}/docs/options.md)
