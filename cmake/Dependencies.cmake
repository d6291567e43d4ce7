set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(ZLIB REQUIRED)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "Moa needs a parallel HDF5 (Debian: libhdf5-openmpi-dev). Set HDF5_ROOT to one.")
endif()

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3-mpi.h HINTS ENV FFTW_ROOT PATH_SUFFIXES include REQUIRED)
find_library(FFTW_LIBRARY fftw3 HINTS ENV FFTW_ROOT PATH_SUFFIXES lib lib64 REQUIRED)
find_library(FFTW_MPI_LIBRARY fftw3_mpi HINTS ENV FFTW_ROOT PATH_SUFFIXES lib lib64 REQUIRED)

# Debian's CMake package for xsimd asks for a library that does not exist. The headers are enough.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
add_library(moa_xsimd INTERFACE)
target_include_directories(moa_xsimd SYSTEM INTERFACE "${XSIMD_INCLUDE_DIR}")

add_library(moa_mpi INTERFACE)
target_link_libraries(moa_mpi INTERFACE MPI::MPI_C)
target_compile_definitions(moa_mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

add_library(moa_fftw INTERFACE)
target_include_directories(moa_fftw SYSTEM INTERFACE "${FFTW_INCLUDE_DIR}")
target_link_libraries(moa_fftw INTERFACE "${FFTW_MPI_LIBRARY}" "${FFTW_LIBRARY}" moa_mpi)
