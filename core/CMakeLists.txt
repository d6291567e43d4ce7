moa_add_library(moa_core)
target_link_libraries(moa_core PRIVATE moa_mpi Eigen3::Eigen Boost::headers)

set(version_file "${CMAKE_CURRENT_BINARY_DIR}/version.cpp")
add_custom_target(moa_version
  COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}"
    "-DOUTPUT=${version_file}" -P "${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake"
  BYPRODUCTS "${version_file}")
add_dependencies(moa_core moa_version)
target_sources(moa_core PRIVATE "${version_file}")
set_source_files_properties("${version_file}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
