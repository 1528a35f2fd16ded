find_package(Threads REQUIRED)

add_executable(setjoin_index_tests file_test.cpp join_test.cpp records_test.cpp save_test.cpp strategy_test.cpp
                                   update_test.cpp)
target_compile_definitions(setjoin_index_tests PRIVATE "SETJOIN_SAVED_FILES=\"${CMAKE_CURRENT_SOURCE_DIR}/files\"")
add_executable(setjoin_index_allocation_tests allocation_test.cpp)
target_link_libraries(setjoin_index_allocation_tests PRIVATE setjoin_scarce_memory)

foreach(target IN ITEMS setjoin_index_tests setjoin_index_allocation_tests)
  target_link_libraries(${target} PRIVATE setjoin_test_support setjoin_catch_main Threads::Threads)
  setjoin_strict(${target})
  setjoin_compile_quickly(${target})
endforeach()
target_include_directories(setjoin_index_tests PRIVATE "${PROJECT_SOURCE_DIR}/tools")

add_test(NAME index.small COMMAND setjoin_index_tests "~[threads]")
add_test(NAME index.threads COMMAND setjoin_index_tests "[threads]")
add_test(NAME index.allocation COMMAND setjoin_index_allocation_tests)
set_tests_properties(index.small index.threads index.allocation PROPERTIES LABELS library
                                                                           ENVIRONMENT OMP_WAIT_POLICY=passive)
set_tests_properties(index.threads PROPERTIES LABELS "library;threads")
