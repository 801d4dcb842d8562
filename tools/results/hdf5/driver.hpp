#pragma once

#include "tools/results/hdf5/library.hpp"
#include "tools/results/hdf5/staged_file.hpp"

namespace gridwave::hdf5 {

/// File access properties that send all of HDF5's reads and writes to `file`.
Handle access_through(StagedFile& file);

}  // namespace gridwave::hdf5
