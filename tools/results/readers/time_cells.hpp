#pragma once

#include <chrono>
#include <optional>
#include <string_view>

// Times that are not written as plain numbers.
namespace gridwave {

/// The seconds in `hh:mm:ss.ssssss`.
std::optional<double> clock_seconds(std::string_view text);

/// Nothing if there is no such day.
std::optional<std::chrono::sys_days> calendar_day(std::string_view year, std::string_view month,
                                                  std::string_view day);

struct CellTime {
    double seconds = 0;
    std::optional<std::chrono::sys_days> day;
};

/// Reads `2 ms`, `00:00:00.002` and `2024-05-31 14:00:00.002`.
std::optional<CellTime> time_in_cell(std::string_view cell);

}  // namespace gridwave
