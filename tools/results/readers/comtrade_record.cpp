// From the parts of a COMTRADE record to waveforms in primary values.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/comtrade_samples.hpp"
#include "tools/results/readers/headings.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

/// Each sample comes one period of its own rate after the sample before it.
std::vector<double> time_from_rates(const ComtradeConfiguration& record, std::size_t count) {
    std::vector<double> time{0};
    for (const auto& rate : record.rates) {
        const std::size_t from = time.size() - 1;
        const std::size_t end = &rate == &record.rates.back() ? count : rate.last_sample;
        for (std::size_t k = from + 1; k < end; ++k) {
            time.push_back(time[from] + static_cast<double>(k - from) / rate.hertz);
        }
    }
    return time;
}

std::vector<double> time_from_stamps(const ComtradeConfiguration& record,
                                     const ComtradeSamples& samples) {
    std::vector<double> time;
    for (const double stamp : samples.stamps) {
        time.push_back((stamp - samples.stamps[0]) * record.stamp_seconds);
        const bool goes_back = time.size() > 1 && time.back() < time[time.size() - 2];
        if (!std::isnan(stamp) && !goes_back) continue;
        throw InputError(
            fmt::format("{}: the time stamp of sample {} {}, and the record has no sampling rate",
                        samples.file, time.size(), goes_back ? "goes back" : "is missing"));
    }
    if (time.size() > 1 && time.front() == time.back()) {
        throw InputError(samples.file +
                         ": the time stamps stand still, and the record has no sampling rate");
    }
    return time;
}

/// The standard prefers the rates, but only the stamps show where a recorder has paused, or on
/// which side of a sample it has changed its rate.
void check_against_stamps(Waveforms& waveforms, const ComtradeConfiguration& record,
                          const std::vector<double>& stamps) {
    if (!(stamps.back() > stamps.front())) return;
    auto& time = waveforms.time;
    const auto stamped = [&](std::size_t k) {
        return (stamps[k] - stamps[0]) * record.stamp_seconds;
    };
    const auto lead = [&](std::size_t k) { return stamped(k) - time[k]; };
    const double rounding = 2 * record.stamp_seconds;
    std::size_t worst = 0;
    bool beyond_rounding = false;  // a period of 260.4 us may be stamped as 260 throughout
    for (std::size_t k = 1; k < time.size(); ++k) {
        if (std::abs(lead(k)) > std::abs(lead(worst))) worst = k;
        beyond_rounding = beyond_rounding || std::abs(lead(k) - lead(k - 1)) > rounding;
    }
    const auto fastest =
        std::ranges::max(record.rates, {}, &ComtradeConfiguration::Rate::hertz).hertz;
    if (std::abs(lead(worst)) <= std::max(0.5 / fastest, rounding)) return;

    // Some recorders write anything for stamps. Sound ones rise, and start at the stated rate.
    const bool by_stamps =
        beyond_rounding && std::abs(lead(1)) < time[1] / 20 &&
        std::ranges::adjacent_find(stamps, std::not_fn(std::less{})) == stamps.end();
    waveforms.notes.push_back(fmt::format(
        "{}: sample {} is at {:.9g} s by the sampling rates and at {:.9g} s by the "
        "time stamps; the {} are used",
        waveforms.file, worst + 1, time[worst], stamped(worst), by_stamps ? "stamps" : "rates"));
    for (std::size_t k = 0; by_stamps && k < time.size(); ++k) time[k] = stamped(k);
}

void set_time(Waveforms& waveforms, const ComtradeConfiguration& record,
              const ComtradeSamples& samples) {
    const auto slowest =
        std::ranges::min(record.rates, {}, &ComtradeConfiguration::Rate::hertz).hertz;
    auto& time = waveforms.time;
    time = slowest > 0 ? time_from_rates(record, samples.stamps.size())
                       : time_from_stamps(record, samples);
    if (slowest > 0) check_against_stamps(waveforms, record, samples.stamps);
    if (!std::isfinite(time.back() - time.front())) {
        throw InputError(waveforms.file +
                         ": the sampling rate or the time stamps give no finite time");
    }
    // Recorders that count from 0 state one sample too few.
    if (samples.stamps.size() > record.samples() + 1) {
        waveforms.notes.push_back(
            fmt::format("{}: the record states {} samples and holds {}; all are read",
                        waveforms.file, record.samples(), samples.stamps.size()));
    }
}

/// Three channels in a row with one unit and the phases A, B and C share a panel.
void group_phases(Waveforms& waveforms, const ComtradeConfiguration& record) {
    const auto& analog = record.analog;
    const auto is_phase = [&](std::size_t k, const char* letter, const char* number) {
        const std::string phase = lower_case(analog[k].phase);
        return phase.empty() ? lower_case(analog[k].name).ends_with(letter)
                             : phase.starts_with(letter) || phase.ends_with(number);
    };
    for (std::size_t k = 0; k + 2 < analog.size(); ++k) {
        if (!is_phase(k, "a", "1") || !is_phase(k + 1, "b", "2") || !is_phase(k + 2, "c", "3"))
            continue;
        if (analog[k].unit != analog[k + 1].unit || analog[k].unit != analog[k + 2].unit) continue;
        const auto& names = waveforms.names;
        const std::string title = fmt::format("{}, {}, {}", names[k], names[k + 1], names[k + 2]);
        for (std::size_t phase = 0; phase < 3; ++phase) waveforms.traits[k + phase].panel = title;
    }
}

void describe_analog(Waveforms& waveforms, const ComtradeConfiguration& record) {
    // Our own signals find their panels by their names.
    if (record.device != "gridwave") group_phases(waveforms, record);
    double skew = 0;
    for (std::size_t k = 0; k < record.analog.size(); ++k) {
        skew = std::max(skew, std::abs(record.analog[k].skew));
        if (record.analog[k].to_primary) continue;
        waveforms.traits[k].note = fmt::format(
            "{}: '{}' stays in secondary values, since its transformer's ratio is not given",
            waveforms.file, waveforms.names[k]);
    }
    if (skew <= 1e-6) return;
    waveforms.notes.push_back(fmt::format(
        "{}: the channels' skew, of up to {:g} us, is not corrected", waveforms.file, skew * 1e6));
}

/// The changes of the status channels become events.
void describe_status(Waveforms& waveforms, const ComtradeSamples& samples, std::size_t first) {
    constexpr int most_changes = 10;  // of a channel, which may be a clock
    for (std::size_t k = first; k < waveforms.names.size(); ++k) {
        int changes = 0;
        for (std::size_t row = 1; row < waveforms.time.size() && changes < most_changes; ++row) {
            const double state = samples.code(k, row);
            if (state + samples.code(k, row - 1) != 1) continue;
            waveforms.events.push_back(
                {waveforms.time[row],
                 fmt::format("{} goes to {}{}", waveforms.names[k], state,
                             ++changes == most_changes ? "; later changes are not listed" : "")});
        }
        waveforms.traits[k].panel = "Status channels";
        if (changes == 0) waveforms.traits[k].left_out = "its status never changes";
    }
}

/// The kind of section that a line such as `--- file type: DAT BINARY: 4214 ---` starts.
std::optional<std::string> section_started_by(std::string_view line) {
    if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    if (!trim(line).starts_with("--")) return {};
    std::string text = lower_case(std::string(line));
    std::erase_if(text,
                  [](char letter) { return letter == '-' || letter == ' ' || letter == '\r'; });
    constexpr std::string_view opening = "filetype:";
    if (!text.starts_with(opening)) return {};
    return text.substr(opening.size(), 3);
}

}  // namespace

Waveforms read_comtrade(const RecordPart& configuration, RecordPart data) {
    const auto record =
        std::make_shared<const ComtradeConfiguration>(read_comtrade_configuration(configuration));
    const ComtradeSamples samples =
        read_comtrade_samples(std::move(data), *record, configuration.file);
    Waveforms waveforms{.file = configuration.file,
                        .foreign = true,
                        .title = record->station,
                        .base_frequency = record->frequency};
    std::vector<std::string> circuits;
    const auto add_names = [&](const auto& channels) {
        for (const auto& channel : channels) {
            waveforms.names.push_back(channel.name);
            circuits.push_back(channel.circuit);
        }
    };
    add_names(record->analog);
    add_names(record->digital);
    make_names_differ(waveforms.names, circuits);
    waveforms.traits.resize(waveforms.names.size());

    set_time(waveforms, *record, samples);
    const double trigger = waveforms.time.front() + record->trigger.value_or(-1);
    if (trigger > waveforms.time.front() && trigger <= waveforms.time.back()) {
        waveforms.events.push_back({trigger, "trigger"});
    }
    describe_analog(waveforms, *record);
    describe_status(waveforms, samples, record->analog.size());
    // Our own export of a stretch of a run says by its date where that stretch began.
    if (record->device == "gridwave") waveforms.shift(record->start.value_or(0));

    waveforms.info = [record](std::size_t k) {
        if (k < record->analog.size())
            return channel_info(record->analog[k].name, record->analog[k].unit);
        return channel_info(record->digital[k - record->analog.size()].name, "");
    };
    waveforms.values = [record, code = samples.code](std::size_t k, Rows rows) {
        const auto channel =
            k < record->analog.size() ? record->analog[k] : ComtradeConfiguration::Analog{};
        std::vector<double> values(rows.count);
        for (std::size_t row = 0; row < rows.count; ++row) {
            values[row] = (channel.gain * code(k, rows.first + row) + channel.offset) *
                          channel.to_primary.value_or(1);
        }
        return values;
    };
    return waveforms;
}

Waveforms read_combined_comtrade(std::string_view bytes, const std::string& file) {
    // Only a file that is text throughout can have been saved in another encoding.
    const bool wide = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    const bool has_line_feeds = bytes.find('\n') != std::string_view::npos;
    const std::string decoded = wide || !has_line_feeds ? decode_text(bytes, file) : "";
    if (!decoded.empty()) bytes = decoded;

    RecordPart configuration{.file = file};
    std::string section;
    for (int number = 1; !bytes.empty(); ++number) {
        const std::string_view line = take_line(bytes);
        if (const auto started = section_started_by(line)) {
            section = *started;
            if (section == "cfg") configuration.first_line = number + 1;
            if (section != "dat") continue;
            if (configuration.bytes.empty()) break;
            return read_comtrade(configuration, {std::string(bytes), file, number + 1});
        }
        if (section == "cfg") configuration.bytes.append(line).push_back('\n');
    }
    throw InputError(file +
                     ": a combined COMTRADE file needs a line '--- file type: CFG ---', and "
                     "later one such as '--- file type: DAT ASCII ---'");
}

}  // namespace gridwave
