#pragma once

#include "networks/case/load.hpp"
#include "networks/run/signal_info.hpp"
#include "tools/results/result.hpp"

namespace gridwave {

/// The header of the result that a case gives.
inline ResultHeader header_of(const Case& source) {
    const double rows =
        source.settings.stop / source.settings.step / static_cast<double>(source.record.every);
    return {signal_infos(source, source.record.signals), resolved_yaml(source), source.title,
            source.base.frequency, static_cast<std::uint64_t>(rows) + 2};
}

}  // namespace gridwave
