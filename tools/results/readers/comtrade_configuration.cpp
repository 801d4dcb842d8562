#include "tools/results/readers/comtrade_configuration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/time_cells.hpp"

namespace gridwave {
namespace {

using Configuration = ComtradeConfiguration;

/// The lines of a .cfg file in turn, with errors that name the line.
class ConfigurationLines {
public:
    explicit ConfigurationLines(const RecordPart& part)
        : text_(decode_text(part.bytes, part.file)),
          rest_(text_),
          file_(part.file),
          line_(part.first_line - 1) {}
    ConfigurationLines(const ConfigurationLines&) = delete;
    ConfigurationLines& operator=(const ConfigurationLines&) = delete;

    [[nodiscard]] bool at_end() const { return trim(rest_).empty(); }

    /// Moves to the line that gives `what`, which has from `fewest` to `most` fields.
    void next(const std::string& what, std::size_t fewest, std::size_t most) {
        std::string_view line;
        do {
            ++line_;
            if (at_end()) fail("the file ends before " + what);
            line = take_line(rest_);
        } while (fewest > 0 && trim(line).empty());
        split_fields(line, fields_);
        while (fields_.size() > fewest && fields_.back().empty()) fields_.pop_back();
        if (fields_.size() >= fewest && fields_.size() <= most) return;
        fail(fmt::format("this line should give {}, in {} field{}, but has {}{}", what,
                         fields_.size() < fewest ? fewest : most, most == 1 ? "" : "s",
                         fields_.size(),
                         fields_.size() > most
                             ? "; check the counts above it, and that no name or number has a comma"
                             : "; check the counts above it"));
    }

    [[nodiscard]] std::string text(std::size_t field) const {
        return std::string(field < fields_.size() ? fields_[field] : "");
    }

    [[nodiscard]] double number(std::size_t field, const char* name,
                                std::optional<double> if_empty = {}) const {
        const auto value = text(field).empty() ? if_empty : parse_number(text(field));
        if (!value) fail(fmt::format("{} is '{:.40}', which is not a number", name, text(field)));
        return *value;
    }

    /// A whole number, which may have `letter` after it.
    [[nodiscard]] std::size_t count(std::size_t field, const char* name, char letter = 0) const {
        std::string digits = lower_case(text(field));
        if (digits.ends_with(letter)) digits.pop_back();
        const auto value = parse_number(trim(digits));
        if (!value || *value < 0 || *value > 1e10 || *value != std::floor(*value)) {
            fail(fmt::format("{} is '{:.40}', which is not a count", name, text(field)));
        }
        return static_cast<std::size_t>(*value);
    }

    [[nodiscard]] std::size_t size() const { return fields_.size(); }
    [[nodiscard]] int line() const { return line_; }
    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(Location::in(file_, line_), cause);
    }

private:
    std::string text_;
    std::string_view rest_;
    std::string file_;
    int line_;
    std::vector<std::string_view> fields_;
};

/// `An,ch_id,ph,ccbm,uu,a,b,skew,min,max`, and since 1999 `primary,secondary,PS`.
Configuration::Analog read_analog(ConfigurationLines& lines, std::size_t number) {
    lines.next(fmt::format("analog channel {}", number), 10, 13);
    Configuration::Analog channel{.name = lines.text(1),
                                  .phase = lines.text(2),
                                  .circuit = lines.text(3),
                                  .unit = lines.text(4),
                                  .gain = lines.number(5, "the multiplier"),
                                  .offset = lines.number(6, "the offset", 0),
                                  .skew = lines.number(7, "the skew", 0) * 1e-6,
                                  .largest_code = lines.number(9, "the largest value", 0)};
    if (channel.name.empty()) channel.name = fmt::format("A{}", number);
    const std::string side = lower_case(lines.text(12));
    if (side == "s") {
        const double ratio =
            lines.number(10, "the primary rating", 0) / lines.number(11, "the secondary rating", 0);
        channel.to_primary = std::isnormal(ratio) ? std::optional(ratio) : std::nullopt;
    } else if (side != "p" && !side.empty()) {
        lines.fail(
            fmt::format("the last field is '{:.40}'; it must be P for primary values or S "
                        "for secondary ones",
                        lines.text(12)));
    }
    return channel;
}

/// `Dn,ch_id,ph,ccbm,y`, or in 1991 `Dn,ch_id,y`.
Configuration::Digital read_digital(ConfigurationLines& lines, std::size_t number) {
    lines.next(fmt::format("status channel {}", number), 2, 5);
    return {lines.text(1).empty() ? fmt::format("D{}", number) : lines.text(1), lines.text(3)};
}

void read_channels(ConfigurationLines& lines, Configuration& record) {
    lines.next("the numbers of channels, as in 8,4A,4D", 3, 3);
    const std::size_t total = lines.count(0, "the number of channels");
    const std::size_t analog = lines.count(1, "the number of analog channels", 'a');
    const std::size_t digital = lines.count(2, "the number of status channels", 'd');
    if (total != analog + digital) {
        lines.fail(
            fmt::format("{} analog and {} status channels do not make {}", analog, digital, total));
    }
    for (std::size_t k = 1; k <= analog; ++k) record.analog.push_back(read_analog(lines, k));
    for (std::size_t k = 1; k <= digital; ++k) record.digital.push_back(read_digital(lines, k));
}

void read_rates(ConfigurationLines& lines, Configuration& record) {
    lines.next("the number of sampling rates", 1, 1);
    const std::size_t count = lines.count(0, "the number of sampling rates");
    for (std::size_t k = 0; k < std::max<std::size_t>(count, 1); ++k) {
        lines.next("a sampling rate and its last sample", 2, 2);
        const Configuration::Rate rate{count == 0 ? 0 : lines.number(0, "the sampling rate"),
                                       lines.count(1, "the last sample")};
        if (rate.hertz < 0) lines.fail("the sampling rate is negative");
        if (k > 0 && rate.last_sample < record.samples()) {
            lines.fail(
                fmt::format("the last sample at this rate, {}, comes before that of the rate "
                            "above; samples count from the start of the record",
                            rate.last_sample));
        }
        record.rates.push_back(rate);
    }
    record.count_line = lines.line();
}

struct RecordInstant {
    std::optional<std::chrono::sys_days> day;
    std::optional<double> seconds;
    bool in_nanoseconds = false;
};

/// `dd/mm/yyyy,hh:mm:ss.ssssss`, or in 1991 `mm/dd/yy`. Recorders with no clock write anything.
RecordInstant read_instant(ConfigurationLines& lines, const char* what, bool month_first) {
    lines.next(what, 2, 2);
    std::string date = lines.text(0);
    std::ranges::replace(date, '/', ',');
    std::vector<std::string_view> parts;
    split_fields(date, parts);
    parts.resize(3);
    if (month_first) std::swap(parts[0], parts[1]);
    const std::string clock = lines.text(1);
    const auto point = clock.find('.');
    return {calendar_day(parts[2], parts[1], parts[0]), clock_seconds(clock),
            point != std::string::npos && clock.size() - point > 7};
}

std::optional<double> seconds_between(const RecordInstant& from, const RecordInstant& to) {
    if (!from.day || !to.day || !from.seconds || !to.seconds) return {};
    const std::chrono::duration<double> days = *to.day - *from.day;
    return std::round((days.count() + (*to.seconds - *from.seconds)) * 1e9) / 1e9;
}

Configuration::Format read_format(ConfigurationLines& lines) {
    lines.next("the type of the data", 1, 1);
    constexpr std::array names{"ASCII", "BINARY", "BINARY32", "FLOAT32"};
    for (std::size_t k = 0; k < names.size(); ++k) {
        if (same_word(names[k], lines.text(0))) return static_cast<Configuration::Format>(k);
    }
    lines.fail(
        fmt::format("the type of the data is '{:.40}'; it must be ASCII, BINARY, BINARY32 "
                    "or FLOAT32",
                    lines.text(0)));
}

}  // namespace

void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
    fields.clear();
    for (std::size_t start = 0; start <= line.size();) {
        const std::size_t end = std::min(line.find(',', start), line.size());
        fields.push_back(trim(line.substr(start, end - start)));
        start = end + 1;
    }
}

std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

bool is_comtrade_configuration(std::string_view bytes) {
    std::string shape;
    for (const char letter : bytes.substr(std::min(bytes.find_first_of("\r\n"), bytes.size()))) {
        if (letter == '\r' || letter == '\n') {
            if (!shape.empty()) break;
        } else if (!is_digit(letter) && letter != ' ' && letter != 0) {
            shape += letter;
        }
    }
    while (shape.ends_with(',')) shape.pop_back();
    return same_word(shape, ",A,D");
}

ComtradeConfiguration read_comtrade_configuration(const RecordPart& part) {
    using namespace std::chrono;
    ConfigurationLines lines(part);
    Configuration record;
    lines.next("the station, the recorder and the year of the standard", 1, 99);
    record.station = lines.text(0);
    record.device = lines.text(1);
    const bool of_1991 = lines.size() < 3 || lines.text(2) == "1991";
    read_channels(lines, record);
    lines.next("the line frequency", 0, 1);
    record.frequency = lines.number(0, "the line frequency", 0);
    read_rates(lines, record);
    const RecordInstant first =
        read_instant(lines, "the date and time of the first sample", of_1991);
    const RecordInstant trigger = read_instant(lines, "the date and time of the trigger", of_1991);
    record.start = seconds_between({sys_days(2000y / January / 1), 0}, first);
    record.trigger = seconds_between(first, trigger);
    record.format = read_format(lines);
    if (first.in_nanoseconds) record.stamp_seconds = 1e-9;
    if (!of_1991 && !lines.at_end()) {
        lines.next("the factor of the time stamps", 0, 1);
        record.stamp_seconds *= lines.number(0, "the factor of the time stamps", 1);
    }
    return record;
}

}  // namespace gridwave
