find_package(Catch2 REQUIRED)

# A cross-compiler takes the host's Catch2 2, which is only headers, but must not see the C headers beside those.
if(CMAKE_CROSSCOMPILING AND Catch2_VERSION VERSION_LESS 3)
  get_target_property(catch_folder Catch2::Catch2 INTERFACE_INCLUDE_DIRECTORIES)
  file(COPY "${catch_folder}/catch2" DESTINATION include)
  set_target_properties(Catch2::Catch2 PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_BINARY_DIR}/include")
endif()

# What a Catch2 test program links. The tests are written for version 2, and run on version 3 through one header.
# A packaged main is built for the host's standard library.
if(Catch2_VERSION VERSION_LESS 3 AND (NOT TARGET Catch2::Catch2WithMain OR CMAKE_CROSSCOMPILING
                                      OR CMAKE_CXX_FLAGS MATCHES "-stdlib=|_GLIBCXX_DEBUG"))
  add_library(setjoin_catch_main STATIC catch_main.cpp)
  target_link_libraries(setjoin_catch_main PUBLIC Catch2::Catch2)
  target_compile_features(setjoin_catch_main PUBLIC cxx_std_20)
  setjoin_compile_quickly(setjoin_catch_main)
else()
  add_library(setjoin_catch_main INTERFACE)
  target_link_libraries(setjoin_catch_main INTERFACE Catch2::Catch2WithMain)
  if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
    target_include_directories(setjoin_catch_main SYSTEM INTERFACE catch3)
  endif()
endif()

add_library(setjoin_fuzz_replay STATIC fuzz_replay.cpp)
setjoin_strict(setjoin_fuzz_replay)

add_library(setjoin_test_support STATIC calls.cpp oracle.cpp samples.cpp text_oracle.cpp verify.cpp)
target_link_libraries(setjoin_test_support PUBLIC setjoin::compiled)
target_include_directories(setjoin_test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
setjoin_compile_as_one(setjoin_test_support)
setjoin_strict(setjoin_test_support)

add_library(setjoin_scarce_memory OBJECT scarce_memory.cpp)
target_link_libraries(setjoin_scarce_memory PUBLIC setjoin_test_support setjoin_catch_main)
setjoin_strict(setjoin_scarce_memory)
