#pragma once

#include <filesystem>

#include "tools/results/export/extract.hpp"

namespace gridwave {

/// Writes a COMTRADE record (IEEE C37.111): `configuration`, and the .dat and .hdr files beside
/// it. Text data follow the revision of 1999, and binary data are the FLOAT32 of 2013.
void write_comtrade(const Extract& extract, const std::filesystem::path& configuration,
                    bool binary);

}  // namespace gridwave
