find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)

# The baseline alone is built for this very CPU; the library gets no CPU flag, as in a user's build. It is a shared
# library, bound to its own symbols, so that neither side runs the other's copy of a template from the standard library.
add_library(setjoin_bench_baseline SHARED ppjoin.cpp)
target_compile_options(setjoin_bench_baseline PRIVATE -march=native -fno-semantic-interposition)
target_link_options(setjoin_bench_baseline PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)

add_library(setjoin_bench_collections STATIC collections.cpp generator.cpp)

add_library(setjoin_bench_suites STATIC choice.cpp harness.cpp joins.cpp trees.cpp)
target_link_libraries(setjoin_bench_suites PUBLIC setjoin::compiled setjoin_bench_baseline setjoin_bench_collections
                                                  benchmark::benchmark)

add_executable(setjoin_bench main.cpp)
add_executable(setjoin_bench_paper paper/jobs.cpp paper/joins.cpp paper/main.cpp)
foreach(target IN ITEMS setjoin_bench_suites setjoin_bench_paper)
  setjoin_compile_as_one(${target})
endforeach()
foreach(program IN ITEMS setjoin_bench setjoin_bench_paper)
  target_link_libraries(${program} PRIVATE setjoin_bench_suites CLI11::CLI11)
endforeach()

add_executable(setjoin_bench_partitions partitions.cpp)
target_link_libraries(setjoin_bench_partitions PRIVATE setjoin::compiled setjoin_bench_collections benchmark::benchmark
                                                       CLI11::CLI11)

foreach(program IN ITEMS call cost_samples)
  add_executable(setjoin_bench_${program} ${program}.cpp)
  target_link_libraries(setjoin_bench_${program} PRIVATE setjoin::compiled setjoin_bench_collections)
  setjoin_strict(setjoin_bench_${program})
endforeach()

foreach(part IN ITEMS "" _baseline _collections _paper _partitions _suites)
  setjoin_strict(setjoin_bench${part})
endforeach()
