# A project of your own that uses an installed setjoin. Copy this folder, and in it run:
#
#   cmake -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=~/.local && cmake --build build && build/recipes
cmake_minimum_required(VERSION 3.21)
project(recipes LANGUAGES CXX)

find_package(setjoin 1.0 REQUIRED)

add_executable(recipes main.cpp)
# This builds the engine once, so that your own files compile quickly. setjoin::setjoin is the headers alone.
target_link_libraries(recipes PRIVATE setjoin::compiled)
