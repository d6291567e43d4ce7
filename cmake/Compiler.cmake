# Refuses a compiler that would fail minutes into the build.
include(CheckCXXSourceCompiles)

set(oldest_GNU 12)  # for __builtin_shufflevector
set(oldest_Clang 16)  # for the ranges of GCC's library
set(oldest "${oldest_${CMAKE_CXX_COMPILER_ID}}")

# A new Clang may still use the standard library of an old GCC.
check_cxx_source_compiles([[
  #include <algorithm>
  #include <charconv>
  #include <ranges>
  #include <vector>
  struct Pair { int first; double second; };
  int main() {
    std::vector<Pair> pairs;
    pairs.emplace_back(1, 2.0);
    const char text[] = "1";
    std::from_chars(text, text + 1, pairs[0].second);
    return std::ranges::count(std::views::reverse(pairs), 2, &Pair::first);
  }]] MOA_COMPILER_HAS_CXX20)

if(NOT MOA_COMPILER_HAS_CXX20 OR (oldest AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS oldest))
  unset(MOA_COMPILER_HAS_CXX20 CACHE)
  message(FATAL_ERROR
    "The compiler is ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, but Moa needs "
    "GCC ${oldest_GNU} or Clang ${oldest_Clang} or newer, with a standard library of C++20. "
    "Name another with CXX=... in a new build folder, or use the conda environment in "
    "environment.yml.")
endif()
