#pragma once

#include <functional>

#include "tools/studies/study.hpp"

namespace gridwave::studies {

/// A stretch of a study's scenarios, and how to run it.
struct Shift {
    std::int64_t first = 0, end = 0;  ///< indices from 0
    int jobs = 0;                     ///< 0 for a thread on each core
    std::filesystem::path waveform_folder;
    /// Is given the table's rows in order, by one thread at a time.
    std::function<void(std::string_view rows)> deliver;
    /// Is told how far the rows have come, ten times a second on the caller's thread. False stops.
    std::function<bool(std::int64_t delivered)> proceed;
};

/// Runs scenarios on threads. Whatever a thread or a callback throws stops them all, and is thrown
/// on from here.
void run_on_threads(const Study& study, const Shift& shift);

}  // namespace gridwave::studies
