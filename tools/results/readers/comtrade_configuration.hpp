#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/results/readers/readers.hpp"

namespace gridwave {

/// What the .cfg file of a COMTRADE record says (IEEE C37.111, of 1991, 1999 or 2013).
struct ComtradeConfiguration {
    struct Analog {
        std::string name, phase, circuit, unit;
        double gain = 1, offset = 0;  ///< a value is gain · code + offset
        double skew = 0;              ///< seconds after the start of its sample
        double largest_code = 0;
        /// From the values to primary ones. Absent if they are secondary and it is not given.
        std::optional<double> to_primary = 1;
    };
    struct Digital {
        std::string name, circuit;
    };
    struct Rate {
        double hertz = 0;
        std::size_t last_sample = 0;  ///< counted from 1
    };
    enum class Format : std::uint8_t { ascii, binary, binary32, float32 };

    std::string station, device;
    std::vector<Analog> analog;
    std::vector<Digital> digital;
    double frequency = 0;
    std::vector<Rate> rates;  ///< at least one; with a rate of 0 the stamps give the time
    int count_line = 0;       ///< the line that gives the last sample
    /// Seconds since the year 2000 began, and from there to the trigger, if the dates can be read.
    std::optional<double> start, trigger;
    Format format = Format::ascii;
    double stamp_seconds = 1e-6;  ///< in one count of a time stamp

    [[nodiscard]] std::size_t samples() const { return rates.back().last_sample; }
};

/// Whether the bytes start like a .cfg file, with a second line such as `8,4A,4D`.
bool is_comtrade_configuration(std::string_view bytes);

ComtradeConfiguration read_comtrade_configuration(const RecordPart& part);

/// The trimmed fields of a line. The format has no quoting.
void split_fields(std::string_view line, std::vector<std::string_view>& fields);

/// Takes the first line off `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);

}  // namespace gridwave
