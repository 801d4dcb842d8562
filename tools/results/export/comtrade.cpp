#include "tools/results/export/comtrade.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iterator>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/text_file.hpp"
#include "tools/results/export/channel_names.hpp"
#include "tools/results/file_kind.hpp"

namespace gridwave {
namespace {

constexpr double largest_code = 99998;  // of a sample in text data
constexpr long missing_code = 99999;
constexpr const char* header_opening = "Simulated with gridwave. ";

struct Channel {
    double low = std::numeric_limits<double>::infinity();
    double high = -std::numeric_limits<double>::infinity();

    // A value is gain · code + offset.
    [[nodiscard]] double gain() const { return high > low ? (high - low) / (2 * largest_code) : 1; }
    [[nodiscard]] double offset() const { return high >= low ? (high + low) / 2 : 0; }
    [[nodiscard]] long code(double value) const {
        if (!std::isfinite(value)) return missing_code;
        return std::lround(std::clamp((value - offset()) / gain(), -largest_code, largest_code));
    }
};

std::vector<Channel> measure_channels(const Extract& extract) {
    std::vector<Channel> channels(extract.signals().size());
    extract.for_each_row([&](std::size_t, std::span<const double> values) {
        for (std::size_t k = 0; k < values.size(); ++k) {
            if (!std::isfinite(values[k])) continue;
            channels[k] = {std::min(channels[k].low, values[k]),
                           std::max(channels[k].high, values[k])};
        }
    });
    return channels;
}

struct Sampling {
    double rate = 0;  ///< Hz, or 0 if the samples are not evenly spaced
    double tick = 1;  ///< the microseconds in one count of a time stamp
};

Sampling measure_sampling(const Extract& extract) {
    const double duration = extract.time(extract.size() - 1) - extract.time(0);
    if (duration <= 0) return {};
    const double interval = duration / static_cast<double>(extract.size() - 1);
    bool even = true;
    bool whole_microseconds = true;
    for (std::size_t row = 0; row < extract.size(); ++row) {
        const double elapsed = extract.time(row) - extract.time(0);
        even = even && std::abs(elapsed / interval - static_cast<double>(row)) < 1e-4;
        whole_microseconds =
            whole_microseconds && std::abs(std::remainder(elapsed * 1e6, 1)) < 1e-4;
    }
    constexpr double most_ticks = 2e9;  // a stamp has 32 bits
    const double finest_tick = std::pow(10, std::ceil(std::log10(duration * 1e6 / most_ticks)));
    return {even ? 1 / interval : 0, whole_microseconds ? std::max(1.0, finest_tick) : finest_tick};
}

/// A run has no date, so its time zero is the start of the year 2000.
std::string date_field(double seconds) {
    using namespace std::chrono;
    const auto instant =
        sys_days(2000y / January / 1) + round<microseconds>(duration<double>(seconds));
    const year_month_day date(floor<days>(instant));
    const hh_mm_ss clock(instant - floor<days>(instant));
    return fmt::format("{:02}/{:02}/{},{:02}:{:02}:{:02}.{:06}", static_cast<unsigned>(date.day()),
                       static_cast<unsigned>(date.month()), static_cast<int>(date.year()),
                       clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                       clock.subseconds().count());
}

std::string channel_line(std::size_t number, const std::string& name, const SignalInfo& signal,
                         const Channel& channel, bool binary) {
    std::string phase;
    const std::string& quantity = signal.quantity;
    if (quantity.size() == 2 && (quantity[0] == 'v' || quantity[0] == 'i') && quantity[1] >= 'a' &&
        quantity[1] <= 'c') {
        phase = static_cast<char>(quantity[1] - 'a' + 'A');
    }
    const double limit = binary ? 3.4e38 : largest_code;
    return fmt::format("{},{},{},{},{},{},{},0,{},{},1,1,P\r\n", number, name, phase,
                       comtrade_field(signal.owner, !binary),
                       signal.unit.empty() ? "NONE" : comtrade_field(signal.unit, !binary, 32),
                       binary ? 1 : channel.gain(), binary ? 0 : channel.offset(), -limit, limit);
}

double trigger_time(const Extract& extract) {
    for (const LoggedEvent& event : extract.source().events) {
        if (event.time >= extract.time(0) && event.time <= extract.time(extract.size() - 1)) {
            return event.time;
        }
    }
    return extract.time(0);
}

std::string configuration_text(const Extract& extract, const std::vector<Channel>& channels,
                               const Sampling& sampling, bool binary) {
    const Waveforms& source = extract.source();
    const std::string station =
        source.title.empty() ? std::filesystem::path(source.file).stem().string() : source.title;
    std::string text =
        fmt::format("{},gridwave,{}\r\n", comtrade_field(station, !binary), binary ? 2013 : 1999);
    text += fmt::format("{0},{0}A,0D\r\n", channels.size());
    const auto names = comtrade_channel_names(source.names, !binary);
    for (std::size_t k = 0; k < channels.size(); ++k) {
        text += channel_line(k + 1, names[extract.places()[k]], extract.signals()[k], channels[k],
                             binary);
    }
    text += fmt::format("{}\r\n{}\r\n{:.13g},{}\r\n", source.base_frequency,
                        sampling.rate > 0 ? 1 : 0, sampling.rate, extract.size());
    text += date_field(extract.time(0)) + "\r\n" + date_field(trigger_time(extract)) + "\r\n";
    text += fmt::format("{}\r\n{:g}\r\n", binary ? "FLOAT32" : "ASCII", sampling.tick);
    // The time is UTC, from a clock that is locked and has no leap seconds.
    return binary ? text + "0,0\r\n0,0\r\n" : text;
}

std::string header_text(const Waveforms& source) {
    std::string text = header_opening + source.title + "\r\n";
    for (const LoggedEvent& event : source.events) {
        text += fmt::format("{:.6f} s: {}\r\n", event.time, event.text);
    }
    return ascii_text(text);
}

void append_word(std::string& bytes, std::uint32_t word) {
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
}

void write_samples(DraftFile& file, const Extract& extract, const std::vector<Channel>& channels,
                   const Sampling& sampling, bool binary) {
    std::string record;
    extract.for_each_row([&](std::size_t row, std::span<const double> values) {
        const double elapsed = extract.time(row) - extract.time(0);
        const auto stamp = static_cast<std::uint32_t>(std::lround(elapsed * 1e6 / sampling.tick));
        record.clear();
        if (binary) {
            append_word(record, static_cast<std::uint32_t>(row + 1));
            append_word(record, stamp);
            for (const double value : values) {
                append_word(record, std::bit_cast<std::uint32_t>(static_cast<float>(value)));
            }
        } else {
            fmt::format_to(std::back_inserter(record), "{},{}", row + 1, stamp);
            for (std::size_t k = 0; k < values.size(); ++k) {
                fmt::format_to(std::back_inserter(record), ",{}", channels[k].code(values[k]));
            }
            record += "\r\n";
        }
        file.write(record);
    });
    if (!binary) file.write("\x1A");  // the standard's end-of-file mark
}

/// Many programs write .dat and .hdr files, and the user has named neither.
void refuse_strangers(const std::filesystem::path& configuration, const std::filesystem::path& data,
                      const std::filesystem::path& header) {
    check_replaceable(configuration, FileKind::comtrade);
    std::string opening;
    std::getline(std::ifstream(header), opening);
    const bool in_record =
        kind_by_content(configuration) == FileKind::comtrade || opening.starts_with(header_opening);
    for (const auto& part : {data, header}) {
        if (!is_regular_file(part) || file_size(part) == 0) continue;
        if (in_record && kind_by_content(part) == FileKind::unknown) continue;
        throw InputError(fmt::format(
            "writing the record '{}' would overwrite '{}', which is no part of a COMTRADE record; "
            "choose another name, or remove that file",
            configuration.string(), part.string()));
    }
}

}  // namespace

void write_comtrade(const Extract& extract, const std::filesystem::path& configuration,
                    bool binary) {
    const bool capitals = configuration.extension() == ".CFG";
    const auto data =
        std::filesystem::path(configuration).replace_extension(capitals ? "DAT" : "dat");
    const auto header = std::filesystem::path(data).replace_extension(capitals ? "HDR" : "hdr");
    refuse_to_overwrite(extract.source().file, data);
    refuse_to_overwrite(extract.source().file, header);
    refuse_strangers(configuration, data, header);
    DraftFile samples(data);
    DraftFile description(configuration);
    DraftFile remarks(header);

    const auto channels =
        binary ? std::vector<Channel>(extract.signals().size()) : measure_channels(extract);
    const Sampling sampling = measure_sampling(extract);
    write_samples(samples, extract, channels, sampling, binary);
    description.write(configuration_text(extract, channels, sampling, binary));
    remarks.write(header_text(extract.source()));
    DraftFile::publish_together({&samples, &remarks, &description});
}

}  // namespace gridwave
