# A program that drives a solver, built against an installed Moa. docs/installing.md describes it.
cmake_minimum_required(VERSION 3.22)
project(driver LANGUAGES CXX)

find_package(moa 0.1 REQUIRED)
add_executable(driver driver.cpp)
target_link_libraries(driver PRIVATE moa::moa)
