# Everything is sought before the configuration fails, so that one message names all that is missing.
set(missing_libraries "")
set(missing_packages "")

macro(moa_require found library packages)
  if(NOT ${found})
    string(APPEND missing_libraries "   ${library}: ${packages}\n")
    string(APPEND missing_packages " ${packages}")
  endif()
endmacro()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS C)
moa_require(MPI_C_FOUND "MPI" "libopenmpi-dev")
find_package(OpenMP COMPONENTS CXX)
moa_require(OpenMP_CXX_FOUND "OpenMP for this compiler" "libomp-dev")
find_package(Boost 1.74 CONFIG QUIET)
moa_require(Boost_FOUND "Boost 1.74 or newer" "libboost-dev")
find_package(CLI11 2.1 QUIET)
moa_require(CLI11_FOUND "CLI11 2.1 or newer" "libcli11-dev")
find_package(Eigen3 3.4 NO_MODULE QUIET)
moa_require(Eigen3_FOUND "Eigen 3.4" "libeigen3-dev")
find_package(fmt 8 QUIET)
moa_require(fmt_FOUND "fmt 8 or newer" "libfmt-dev")
find_package(nlohmann_json 3.10 QUIET)
moa_require(nlohmann_json_FOUND "nlohmann/json 3.10 or newer" "nlohmann-json3-dev")
find_package(ZLIB)
moa_require(ZLIB_FOUND "zlib" "zlib1g-dev")

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.7 COMPONENTS C)
if(NOT (HDF5_FOUND AND HDF5_IS_PARALLEL))
  moa_require(FALSE "A parallel HDF5, 1.10.7 or newer" "libhdf5-openmpi-dev")
  # A serial one must not be remembered once the parallel one is there.
  get_cmake_property(remembered CACHE_VARIABLES)
  list(FILTER remembered INCLUDE REGEX "^HDF5_(C_|DIR$)")
  foreach(variable IN LISTS remembered)
    unset(${variable} CACHE)
  endforeach()
endif()

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
moa_require(RANDOM123_INCLUDE_DIR "Random123" "librandom123-dev")

set(fftw_hints HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES include lib lib64)
find_path(FFTW_INCLUDE_DIR fftw3-mpi.h ${fftw_hints})
find_library(FFTW_LIBRARY fftw3 ${fftw_hints})
find_library(FFTW_MPI_LIBRARY fftw3_mpi ${fftw_hints})
if(NOT (FFTW_INCLUDE_DIR AND FFTW_LIBRARY AND FFTW_MPI_LIBRARY))
  moa_require(FALSE "FFTW 3 with MPI" "libfftw3-dev libfftw3-mpi-dev")
endif()

# Debian's CMake package for xsimd asks for a library that does not exist. The headers are enough.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp)
moa_require(XSIMD_INCLUDE_DIR "xsimd" "libxsimd-dev")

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
    "These libraries are missing. After each is its Debian or Ubuntu package.\n${missing_libraries}"
    "To install them:\n   sudo apt install${missing_packages}\n"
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
