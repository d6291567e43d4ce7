moa_add_library(moa_pic_solver)
target_link_libraries(moa_pic_solver PUBLIC moa_core)
# Loops with a square root use vectors only if it need not set errno.
target_compile_options(moa_pic_solver PRIVATE -fno-math-errno)
moa_add_kernels(moa_pic_solver)
