# The headers of closure plug-ins.
add_library(moa_closure INTERFACE)
add_library(moa::closure ALIAS moa_closure)
set_target_properties(moa_closure PROPERTIES EXPORT_NAME closure)
target_compile_features(moa_closure INTERFACE cxx_std_17)
target_include_directories(moa_closure INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")

moa_add_library(moa_moment_solver)
target_link_libraries(moa_moment_solver PUBLIC moa_core PRIVATE moa_io moa_closure Eigen3::Eigen ZLIB::ZLIB ${CMAKE_DL_LIBS})
moa_add_kernels(moa_moment_solver)
