find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)

# The baseline alone is built for this very CPU; the library gets no CPU flag, as in a user's build. It is a shared
# library, bound to its own symbols, so that neither side runs the other's copy of a template from the standard library.
add_library(setjoin_bench_baseline SHARED ppjoin.cpp)
target_compile_options(setjoin_bench_baseline PRIVATE -march=native -fno-semantic-interposition)
target_link_options(setjoin_bench_baseline PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)

add_library(setjoin_bench_collections STATIC collections.cpp generator.cpp)

add_executable(setjoin_bench choice.cpp harness.cpp joins.cpp main.cpp trees.cpp)
target_link_libraries(setjoin_bench PRIVATE setjoin_bench_baseline)
setjoin_compile_as_one(setjoin_bench)

add_executable(setjoin_bench_partitions partitions.cpp)

foreach(program IN ITEMS call cost_samples)
  add_executable(setjoin_bench_${program} ${program}.cpp)
  target_link_libraries(setjoin_bench_${program} PRIVATE setjoin::compiled setjoin_bench_collections)
  setjoin_strict(setjoin_bench_${program})
endforeach()

foreach(program IN ITEMS setjoin_bench setjoin_bench_partitions)
  target_link_libraries(${program} PRIVATE setjoin::compiled setjoin_bench_collections benchmark::benchmark CLI11::CLI11)
endforeach()
foreach(target IN ITEMS setjoin_bench setjoin_bench_baseline setjoin_bench_collections setjoin_bench_partitions)
  setjoin_strict(${target})
endforeach()
