# Two closure plug-ins, built against an installed Moa. docs/plugins.md is the tutorial.
cmake_minimum_required(VERSION 3.22)
project(closures LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(moa REQUIRED)
foreach(name IN ITEMS levermore traced_copy)
  add_library(${name} MODULE ${name}.cpp)
  target_link_libraries(${name} PRIVATE moa::closure)
  set_target_properties(${name} PROPERTIES PREFIX "")
endforeach()

# These let the compiler work on many cells at once, on this kind of processor.
target_compile_options(traced_copy PRIVATE -march=native -fno-math-errno)
