#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "tests/fuzz/fuzz.hpp"
#include "tools/results/readers/readers.hpp"

namespace gridwave::fuzz {

/// What is accepted has a finite time that never goes back, names that differ, and signals as long
/// as the time.
inline void check_waveforms(const Waveforms& read) {
    if (read.time.empty() || !std::ranges::is_sorted(read.time) ||
        !std::ranges::all_of(read.time, [](double time) { return std::isfinite(time); })) {
        report("the time is not finite and in order");
    }
    if (std::set(read.names.begin(), read.names.end()).size() != read.names.size()) {
        report("two signals share a name");
    }
    for (std::size_t k = 0; k < read.names.size(); ++k) {
        read.info(k);
        if (read.values(k, {0, read.time.size()}).size() != read.time.size()) {
            report("a signal is not as long as the time");
        }
    }
}

}  // namespace gridwave::fuzz
