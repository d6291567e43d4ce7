# All that builds, runs and tests Moa, for users without root. docs/installing.md says how to use it.
name: moa
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - pkg-config
  - mpich
  - hdf5 >=1.14 mpi_mpich_*
  - fftw >=3.3 mpi_mpich_*
  - zlib
  - eigen >=3.4
  - libboost-devel >=1.74
  - xsimd >=8
  - nlohmann_json >=3.10
  - cli11 >=2.1
  - fmt >=8
  - python >=3.10
  - h5py
  - jinja2
  - matplotlib-base
  - numpy
  - pip
  # For the tests and benchmarks
  - benchmark
  - gtest
  - gmock
  - procps-ng
  - rapidcheck
  - strace
variables:
  # MPICH's UCX otherwise patches the C library at every start of Moa, which takes 0.2 s.
  UCX_MEM_EVENTS: "no"
