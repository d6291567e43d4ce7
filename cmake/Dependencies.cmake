# Everything is sought before the configuration fails, so that one message names all that is missing.
set(missing_libraries "")
set(missing_packages "")

macro(moa_require found library packages)
  if(NOT ${found})
    string(APPEND missing_libraries "   ${library}: ${packages}\n")
    string(APPEND missing_packages " ${packages}")
  endif()
endmacro()

# An active conda environment comes first, if it was made for Moa.
if(DEFINED ENV{CONDA_PREFIX} AND EXISTS "$ENV{CONDA_PREFIX}/include/fftw3-mpi.h"
    AND EXISTS "$ENV{CONDA_PREFIX}/include/xsimd")
  list(APPEND CMAKE_PREFIX_PATH "$ENV{CONDA_PREFIX}")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS C)
moa_require(MPI_C_FOUND "MPI" "libopenmpi-dev")
find_package(OpenMP COMPONENTS CXX)
moa_require(OpenMP_CXX_FOUND "OpenMP for this compiler" "libomp-dev")
find_package(Boost 1.74 CONFIG QUIET)
moa_require(Boost_FOUND "Boost 1.74 or newer" "libboost-dev")
find_package(CLI11 2.1 QUIET)
moa_require(CLI11_FOUND "CLI11 2.1 or newer" "libcli11-dev")
# Asked for 3.4, the package of Eigen 5 would say that it does not fit.
find_package(Eigen3 NO_MODULE QUIET)
if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
  moa_require(FALSE "Eigen 3.4 or newer" "libeigen3-dev")
  unset(Eigen3_DIR CACHE)
endif()
find_package(fmt 8 QUIET)
moa_require(fmt_FOUND "fmt 8 or newer" "libfmt-dev")
find_package(nlohmann_json 3.10 QUIET)
moa_require(nlohmann_json_FOUND "nlohmann/json 3.10 or newer" "nlohmann-json3-dev")
find_package(ZLIB)
moa_require(ZLIB_FOUND "zlib" "zlib1g-dev")

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 COMPONENTS C)
# H5Pset_file_locking came with 1.10.7 and 1.12.1.
if(NOT (HDF5_FOUND AND HDF5_IS_PARALLEL)
    OR (HDF5_VERSION VERSION_GREATER_EQUAL 1.11 AND HDF5_VERSION VERSION_LESS 1.12.1))
  moa_require(FALSE "A parallel HDF5, 1.10.7 or newer but not 1.12.0" "libhdf5-openmpi-dev")
  # An unfit one must not be remembered once a better one is there.
  get_cmake_property(remembered CACHE_VARIABLES)
  list(FILTER remembered INCLUDE REGEX "^HDF5_(C_|DIR$)")
  foreach(variable IN LISTS remembered)
    unset(${variable} CACHE)
  endforeach()
endif()

set(fftw_hints HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES include lib lib64)
find_path(FFTW_INCLUDE_DIR fftw3-mpi.h ${fftw_hints})
find_library(FFTW_LIBRARY fftw3 ${fftw_hints})
find_library(FFTW_MPI_LIBRARY fftw3_mpi ${fftw_hints})
if(NOT (FFTW_INCLUDE_DIR AND FFTW_LIBRARY AND FFTW_MPI_LIBRARY))
  moa_require(FALSE "FFTW 3 with MPI" "libfftw3-dev libfftw3-mpi-dev")
endif()

# Debian's CMake package for xsimd asks for a library that does not exist. The headers are enough.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp)
set(xsimd_major "")
if(EXISTS "${XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp")
  file(STRINGS "${XSIMD_INCLUDE_DIR}/xsimd/config/xsimd_config.hpp" xsimd_major
    REGEX "define XSIMD_VERSION_MAJOR")
  string(REGEX MATCH "[0-9]+" xsimd_major "${xsimd_major}")
endif()
if(NOT xsimd_major GREATER_EQUAL 8)
  moa_require(FALSE "xsimd 8 or newer" "libxsimd-dev")
  unset(XSIMD_INCLUDE_DIR CACHE)
endif()

if(MOA_TESTS)
  find_package(GTest QUIET)
  if(NOT TARGET GTest::gmock)
    moa_require(FALSE "GoogleTest, unless MOA_TESTS=OFF" "libgtest-dev libgmock-dev")
  endif()
  find_package(rapidcheck QUIET)
  moa_require(rapidcheck_FOUND "RapidCheck, unless MOA_TESTS=OFF" "librapidcheck-dev")
endif()
if(MOA_BENCHMARKS)
  find_package(benchmark QUIET)
  moa_require(benchmark_FOUND "Google Benchmark, unless MOA_BENCHMARKS=OFF" "libbenchmark-dev")
endif()

if(missing_libraries)
  message(FATAL_ERROR
    "These libraries are missing or too old. After each is its Debian or Ubuntu package.\n${missing_libraries}"
    "To install them:\n   sudo apt install${missing_packages}\n"
    "Debian before 12 and Ubuntu before 24.04 have older ones. There, or without root, use the "
    "conda environment in environment.yml.\n"
    "For libraries in other places, set CMAKE_PREFIX_PATH, MPI_HOME, HDF5_ROOT or FFTW_ROOT.")
endif()

add_library(moa_xsimd INTERFACE)
target_include_directories(moa_xsimd SYSTEM INTERFACE "${XSIMD_INCLUDE_DIR}")

add_library(moa_mpi INTERFACE)
target_link_libraries(moa_mpi INTERFACE MPI::MPI_C)
target_compile_definitions(moa_mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

add_library(moa_fftw INTERFACE)
target_include_directories(moa_fftw SYSTEM INTERFACE "${FFTW_INCLUDE_DIR}")
target_link_libraries(moa_fftw INTERFACE "${FFTW_MPI_LIBRARY}" "${FFTW_LIBRARY}" moa_mpi)
