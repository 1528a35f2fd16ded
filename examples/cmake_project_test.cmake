# cmake -DBUILD=folder -DCONFIG=type -DCXX=compiler -P cmake_project_test.cmake: installs that build, builds
# cmake_project/ against the installation, and checks what it prints. It does not optimise, to be quick.
set(scratch "${BUILD}/examples/cmake_project_test")
file(REMOVE_RECURSE "${scratch}")

function(run_cmake)
  execute_process(COMMAND "${CMAKE_COMMAND}" ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

run_cmake(--install "${BUILD}" --config "${CONFIG}" --prefix "${scratch}/prefix")
run_cmake(-S "${CMAKE_CURRENT_LIST_DIR}/cmake_project" -B "${scratch}/build" "-DCMAKE_PREFIX_PATH=${scratch}/prefix"
          "-DCMAKE_CXX_COMPILER=${CXX}" -DCMAKE_CXX_FLAGS=-O0)
run_cmake(--build "${scratch}/build")

set(PROGRAM "${scratch}/build/recipes")
set(EXPECTED "${CMAKE_CURRENT_LIST_DIR}/cmake_project.txt")
include("${CMAKE_CURRENT_LIST_DIR}/../cmake/expect_output.cmake")
