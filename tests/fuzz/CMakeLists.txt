setjoin_add_fuzzer(fuzz_oracle SOURCES oracle/oracle_fuzzer.cpp LIBRARIES setjoin_test_support SEEDS oracle/seeds)
setjoin_add_fuzzer(fuzz_index SOURCES index/index_fuzzer.cpp LIBRARIES setjoin::compiled SEEDS ../index/files)
target_include_directories(fuzz_index PRIVATE "${PROJECT_SOURCE_DIR}/tools")
