# setjoin_example(NAME [ARGUMENT...]): NAME.cpp is a whole program, and NAME.txt is what it prints with these arguments.
function(setjoin_example name)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE setjoin::compiled)
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
  setjoin_strict(example_${name})
  setjoin_compile_quickly(example_${name})
  if(SETJOIN_BUILD_TESTS)
    add_test(NAME example.${name}
             COMMAND "${CMAKE_COMMAND}" "-DPROGRAM=${CMAKE_CROSSCOMPILING_EMULATOR};$<TARGET_FILE:example_${name}>;${ARGN}"
                     "-DEXPECTED=${CMAKE_CURRENT_SOURCE_DIR}/${name}.txt"
                     -P "${PROJECT_SOURCE_DIR}/cmake/expect_output.cmake")
    set_tests_properties(example.${name} PROPERTIES LABELS example)
  endif()
endfunction()

set(data "${CMAKE_CURRENT_SOURCE_DIR}/data")
setjoin_example(fingerprints "${data}/molecules.fps")
setjoin_example(large_file "${data}/notices.txt")
setjoin_example(lookup_service)
setjoin_example(mapreduce_plan)
setjoin_example(match_names "${data}/payees.txt" "${data}/suppliers.txt")
setjoin_example(near_duplicates "${data}/notices.txt")
setjoin_example(paper_trees)
setjoin_example(tversky_policy)

# cmake_project/ is built against an installation of this build. The target, which is never built, is for the linter.
add_library(example_cmake_project OBJECT EXCLUDE_FROM_ALL cmake_project/main.cpp)
target_link_libraries(example_cmake_project PRIVATE setjoin::compiled)
if(SETJOIN_BUILD_TESTS AND SETJOIN_INSTALL AND UNIX AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME example.cmake_project
           COMMAND "${CMAKE_COMMAND}" "-DBUILD=${PROJECT_BINARY_DIR}" "-DCONFIG=$<CONFIG>" "-DCXX=${CMAKE_CXX_COMPILER}"
                   -P "${CMAKE_CURRENT_SOURCE_DIR}/cmake_project_test.cmake")
  set_tests_properties(example.cmake_project PROPERTIES LABELS "example;package")
endif()
