include(CheckCXXSourceCompiles)
find_package(CLI11 2.1 REQUIRED)

# The steps, apart from the program so that tests and fuzzers can link them. They take the compiled engine's
# code and not its target, which would bring OpenMP: a task gets one core, and LLVM's runtime cannot be linked statically.
add_library(setjoin_worker_core STATIC map.cpp plan_file.cpp prefix_steps.cpp records.cpp reduce.cpp sizes.cpp
                                       token_numbers.cpp $<TARGET_OBJECTS:setjoin_engine>)
target_compile_definitions(setjoin_worker_core PUBLIC SETJOIN_COMPILED)
target_link_libraries(setjoin_worker_core PUBLIC setjoin_common_headers)
setjoin_strict(setjoin_worker_core)
setjoin_compile_as_one(setjoin_worker_core)

add_executable(setjoin_worker main.cpp task.cpp)
target_link_libraries(setjoin_worker PRIVATE setjoin_worker_core CLI11::CLI11)
set_target_properties(setjoin_worker PROPERTIES OUTPUT_NAME setjoin-worker
                                                RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
setjoin_strict(setjoin_worker)

# Linked statically, it runs on a node that has nothing installed. The sanitizers cannot be linked so.
get_directory_property(link_options LINK_OPTIONS)
if(NOT "${CMAKE_CXX_FLAGS} ${link_options}" MATCHES "-fsanitize")
  set(CMAKE_REQUIRED_LINK_OPTIONS -static)
  check_cxx_source_compiles("#include <iostream>\nint main() { std::cout << 1; }" SETJOIN_LINKS_STATICALLY)
  if(SETJOIN_LINKS_STATICALLY)
    target_link_options(setjoin_worker PRIVATE -static)
  else()
    message(WARNING "This toolchain cannot link statically, so setjoin-worker will need its C++ runtime on every node")
  endif()
endif()

if(SETJOIN_INSTALL)
  install(TARGETS setjoin_worker)
endif()
