cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES CXX)

find_package(gridwave 1.0 REQUIRED)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE gridwave::gridwave)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wpedantic -Werror)
