# What the command and the worker share, so that both read a file and a measure in the same way.
add_library(setjoin_common INTERFACE)
target_include_directories(setjoin_common INTERFACE .. "${PROJECT_SOURCE_DIR}/include")
