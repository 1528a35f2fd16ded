# What the command, Python and the worker share, so that all read a value, a rule and a measure in the same way.
add_library(setjoin_common_headers INTERFACE)
target_include_directories(setjoin_common_headers INTERFACE .. "${PROJECT_SOURCE_DIR}/include")
target_compile_features(setjoin_common_headers INTERFACE cxx_std_20)

add_library(setjoin_common STATIC contamination.cpp questions.cpp same_values.cpp saved_index.cpp set_store.cpp
                                  spelling.cpp token_doubts.cpp token_sieve.cpp)
target_link_libraries(setjoin_common PUBLIC setjoin_common_headers setjoin::compiled)
set_target_properties(setjoin_common PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
setjoin_strict(setjoin_common)
setjoin_compile_as_one(setjoin_common)
