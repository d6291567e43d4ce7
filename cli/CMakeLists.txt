file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(moa ${sources})
target_link_libraries(moa PRIVATE moa_options moa_comparison moa_importers CLI11::CLI11)
# Nothing here is hot, and optimising CLI11 takes longer than building a solver.
target_compile_options(moa PRIVATE -O0)

add_custom_target(case_reference
  COMMAND "${CMAKE_COMMAND}" "-DMOA=$<TARGET_FILE:moa>" "-DDOCS=${PROJECT_SOURCE_DIR}/docs"
    -P "${PROJECT_SOURCE_DIR}/cmake/WriteCaseReference.cmake"
  DEPENDS moa)
