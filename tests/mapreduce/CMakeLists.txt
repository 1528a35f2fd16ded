add_library(setjoin_test_jobs STATIC jobs.cpp)
target_link_libraries(setjoin_test_jobs PUBLIC setjoin_test_support)
setjoin_strict(setjoin_test_jobs)

add_executable(setjoin_mapreduce_tests job_test.cpp plan_test.cpp prefix_test.cpp)
add_executable(setjoin_mapreduce_allocation_tests allocation_test.cpp)
target_link_libraries(setjoin_mapreduce_allocation_tests PRIVATE setjoin_scarce_memory)
foreach(target IN ITEMS setjoin_mapreduce_tests setjoin_mapreduce_allocation_tests)
  target_link_libraries(${target} PRIVATE setjoin_test_jobs setjoin_catch_main)
  setjoin_strict(${target})
  setjoin_compile_quickly(${target})
endforeach()

function(setjoin_add_mapreduce_test name labels)
  add_test(NAME mapreduce.${name} COMMAND ${ARGN})
  set_tests_properties(mapreduce.${name} PROPERTIES LABELS "mapreduce;${labels}" ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

setjoin_add_mapreduce_test(job "" setjoin_mapreduce_tests "~[threads]")
setjoin_add_mapreduce_test(job_threads threads setjoin_mapreduce_tests "[threads]")
setjoin_add_mapreduce_test(allocation "" setjoin_mapreduce_allocation_tests)

if(TARGET setjoin_worker)
  target_sources(setjoin_mapreduce_tests PRIVATE worker_prefix_test.cpp worker_test.cpp)
  target_compile_definitions(setjoin_mapreduce_tests
                             PRIVATE SETJOIN_STORED_PLAN="${CMAKE_CURRENT_SOURCE_DIR}/format-3.plan")
  target_link_libraries(setjoin_mapreduce_tests PRIVATE setjoin_worker_core)
  if(SETJOIN_LINKS_STATICALLY AND NOT CMAKE_CROSSCOMPILING)
    setjoin_add_mapreduce_test(worker_program no-sanitizer "${CMAKE_CURRENT_SOURCE_DIR}/worker_program.sh"
                               $<TARGET_FILE:setjoin_worker>)
  endif()
endif()
