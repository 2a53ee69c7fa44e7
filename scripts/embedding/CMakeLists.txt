# Builds the example against an installed Opial: cmake -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.20)
project(example LANGUAGES C)
find_package(opial REQUIRED)
add_executable(example example.c)
target_link_libraries(example PRIVATE opial::opial)
