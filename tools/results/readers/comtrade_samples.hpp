#pragma once

#include <functional>
#include <vector>

#include "tools/results/readers/comtrade_configuration.hpp"

namespace gridwave {

/// The .dat file of a COMTRADE record, as it was written. A missing value is NaN.
struct ComtradeSamples {
    std::string file;
    std::vector<double> stamps;  ///< one for each sample
    /// The code of a channel in a sample. Status channels follow the analog ones.
    std::function<double(std::size_t channel, std::size_t sample)> code;
};

/// Throws InputError if the data do not fit the configuration, which `file` holds.
ComtradeSamples read_comtrade_samples(RecordPart data, const ComtradeConfiguration& record,
                                      const std::string& file);

}  // namespace gridwave
