# Stands in for the top-level project when a test builds the wheel, so that the wheel is made by
# the real install rules from what BUILT already holds, and nothing is compiled again.
cmake_minimum_required(VERSION 3.22)
project(prebuilt NONE)

add_custom_target(gridwave_python)
install(SCRIPT ${BUILT}/cmake_install.cmake COMPONENT python)
