moa_add_library(moa_comparison)
target_link_libraries(moa_comparison
  PUBLIC moa_core moa_theory moa_importers
  PRIVATE moa_moment_solver moa_pic_solver moa_fftw Boost::headers Eigen3::Eigen ZLIB::ZLIB)
