# libmoa holds the static libraries, and shows only what include/moa/simulation.hpp declares.
add_library(moa_library SHARED simulation.cpp)
add_library(moa::moa ALIAS moa_library)
set_target_properties(moa_library PROPERTIES
  OUTPUT_NAME moa EXPORT_NAME moa VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
target_compile_features(moa_library INTERFACE cxx_std_17)
target_include_directories(moa_library PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(moa_library PRIVATE moa_options moa_simulation)
target_link_options(moa_library PRIVATE LINKER:--exclude-libs,ALL)

# What the Python package loads. It finds it at ../lib/moa from the executable, wherever that is.
file(GLOB sources CONFIGURE_DEPENDS python/*.cpp)
add_library(moa_python MODULE simulation.cpp ${sources})
set_target_properties(moa_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/moa")
target_include_directories(moa_python PRIVATE "${PROJECT_SOURCE_DIR}/include")
target_link_libraries(moa_python PRIVATE moa_options moa_studies)
target_link_options(moa_python PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/python/symbols.map")

# scripts/moa builds only the executable, and Python and `cmake --install` must work after it.
add_dependencies(moa moa_library moa_python)
