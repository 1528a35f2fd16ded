# For CMAKE_PROJECT_INCLUDE. With a sanitizer, optimising the tools takes far longer than it saves their tests.
function(setjoin_leave_tools_unoptimised)
  foreach(target IN ITEMS setjoin_command setjoin_command_core setjoin_common setjoin_worker setjoin_worker_core)
    target_compile_options(${target} PRIVATE -O0)
  endforeach()
endfunction()

cmake_language(DEFER CALL setjoin_leave_tools_unoptimised)
