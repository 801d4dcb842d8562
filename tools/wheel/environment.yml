# What tools/wheel.sh builds with. The libraries are those that the wheels carry.
name: gridwave-wheel
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc_linux-64=14
  - gxx_linux-64=14
  - sysroot_linux-64=2.28 # the oldest glibc that the wheels run on
  - cmake
  - ninja
  - cli11
  - eigen
  - fmt
  - hdf5-static=*=nompi* # the shared library would bring curl and OpenSSL into the wheels
  - libklu
  - libmd
  - libopenblas=*=*pthreads*
  - nlohmann_json
  - resvg # makes PNG files, and unlike librsvg needs no other library
  - fonts-conda-forge # for DejaVu Sans
  - spdlog>=1.15 # older builds hide a second fmt
  - yaml-cpp-static
  - zlib
  - libxcrypt # only for its copy of the LGPL's text
  - nodejs # for dygraphs, where there is no apt
  - python=3.12
  - auditwheel
  - patchelf
  - bubblewrap # makes the bare root
