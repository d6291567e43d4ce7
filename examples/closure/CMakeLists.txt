# A closure plug-in, built against an installed Moa. docs/plugins.md is the tutorial.
cmake_minimum_required(VERSION 3.22)
project(levermore LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(moa REQUIRED)
add_library(levermore MODULE levermore.cpp)
target_link_libraries(levermore PRIVATE moa::closure)
set_target_properties(levermore PROPERTIES PREFIX "")
