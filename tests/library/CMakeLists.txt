find_package(Threads REQUIRED)

# These reach the library through tests/support, so the engine that they run is built as the build type says.
add_executable(
  setjoin_library_tests
  best_test.cpp choice_test.cpp control_test.cpp fork_test.cpp groups_test.cpp large_test.cpp one_to_one_test.cpp
  packed_test.cpp policy_test.cpp probe_test.cpp random_test.cpp representatives_test.cpp screen_test.cpp
  semantics_test.cpp stats_test.cpp weights_test.cpp)
add_executable(setjoin_allocation_tests allocation_test.cpp external_test.cpp)
target_link_libraries(setjoin_allocation_tests PRIVATE setjoin_scarce_memory)
# These call it themselves, with many types, and so try it without optimisation too.
add_executable(
  setjoin_interface_tests
  blocks_test.cpp hash_kernels_test.cpp input_test.cpp interface_test.cpp paper_test.cpp promise_test.cpp
  settings_test.cpp text_kernels_test.cpp text_test.cpp tree_test.cpp)

foreach(target IN ITEMS setjoin_library_tests setjoin_allocation_tests setjoin_interface_tests)
  target_link_libraries(${target} PRIVATE setjoin_test_support setjoin_catch_main Threads::Threads)
  setjoin_strict(${target})
  setjoin_compile_quickly(${target})
endforeach()

# The tests start more threads than there are cores, so idle ones must sleep, not spin.
function(setjoin_add_library_test name labels)
  add_test(NAME library.${name} COMMAND ${ARGN})
  set_tests_properties(library.${name} PROPERTIES LABELS "library;${labels}" ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

setjoin_add_library_test(small "" setjoin_library_tests "~[large]~[lengthy]~[threads]")
setjoin_add_library_test(lengthy "large;no-sanitizer" setjoin_library_tests "[lengthy]")
setjoin_add_library_test(small_threads threads setjoin_library_tests "[threads]~[large]")
setjoin_add_library_test(large large setjoin_library_tests "[large]~[threads]~[slow]")
setjoin_add_library_test(large_threads "large;threads" setjoin_library_tests "[large][threads]")
setjoin_add_library_test(slow "large;no-sanitizer" setjoin_library_tests "[slow]")
setjoin_add_library_test(allocation "" setjoin_allocation_tests "~[large]")
setjoin_add_library_test(budget "large;no-sanitizer" setjoin_allocation_tests "[large]~[threads]")
setjoin_add_library_test(budget_threads large setjoin_allocation_tests "[large][threads]")
setjoin_add_library_test(interface "" setjoin_interface_tests "~[threads]")
setjoin_add_library_test(interface_threads threads setjoin_interface_tests "[threads]")
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)
  setjoin_add_library_test(limits_under_memory_cap no-sanitizer
                           sh -c "ulimit -v 262144 && exec \"$0\" '[limits]'" $<TARGET_FILE:setjoin_interface_tests>)
endif()
