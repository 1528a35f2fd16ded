# The system's pytest comes first: it is the one that tools/run installs.
find_program(SETJOIN_PYTEST NAMES pytest-3 pytest REQUIRED)

add_executable(setjoin_memory_probe available_memory.cpp)
target_link_libraries(setjoin_memory_probe PRIVATE setjoin_common)
setjoin_strict(setjoin_memory_probe)
setjoin_compile_quickly(setjoin_memory_probe)

function(add_command_test name markers)
  add_test(NAME ${name} COMMAND ${SETJOIN_PYTEST} -q -p no:cacheprovider -m "${markers}"
           WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "SETJOIN_COMMAND=$<TARGET_FILE:setjoin_command>;PYTHONDONTWRITEBYTECODE=1")
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT "SETJOIN_MEMORY_PROBE=$<TARGET_FILE:setjoin_memory_probe>")
endfunction()

add_command_test(command "not caps_memory")
add_command_test(command_under_memory_cap caps_memory)
set_tests_properties(command_under_memory_cap PROPERTIES LABELS no-sanitizer)
