# Builds and tests gridwave with conda-forge's current compilers and libraries: see docs/install.md.
name: gridwave
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc_linux-64
  - gxx_linux-64
  - cmake
  - ninja
  - cli11
  - eigen
  - fmt
  - graphviz # lays out diagrams
  - hdf5
  - liblapack
  - libmd
  - librsvg # makes PNG files
  - nlohmann_json
  - spdlog>=1.15 # older builds hide a second fmt
  - suitesparse
  - yaml-cpp
  - nodejs # conda-forge has no dygraphs: npm install --global dygraphs@2
  # The Python package
  - python>=3.11,<3.15 # some of the tests' packages lag behind a new Python
  - pip
  # The tests, whose Python packages are in tests/requirements.txt
  - doctest
  - rapidcheck
