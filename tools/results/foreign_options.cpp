#include "tools/results/foreign_options.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/export/channel_names.hpp"
#include "tools/results/readers/headings.hpp"
#include "tools/results/readers/unit_names.hpp"
#include "tools/results/selection.hpp"

namespace gridwave {

std::optional<double> setting_for(const std::string& name,
                                  const std::vector<SignalSetting>& settings) {
    std::optional<double> general;
    std::optional<double> particular;
    for (const auto& [pattern, value, unit] : settings) {
        if (pattern.empty()) general = value;
        if (!pattern.empty() && matches(pattern, name)) particular = value;
    }
    return particular ? particular : general;
}

TimeColumn ForeignOptions::time_column(bool described) const {
    TimeColumn time{.required = described};
    for (const auto& [signal, column] : columns) {
        if (signal == "time") time.name = column;
    }
    return time;
}

std::vector<std::optional<std::size_t>> namesakes(const Waveforms& native,
                                                  const Waveforms& foreign) {
    std::vector<std::optional<std::size_t>> found(foreign.names.size());
    std::vector<bool> taken(native.names.size());
    const auto pair = [&](std::size_t channel, std::size_t signal) {
        if (found[channel] || taken[signal]) return;
        found[channel] = signal;
        taken[signal] = true;
    };
    const auto pair_exactly = [&](const std::vector<std::string>& names) {
        std::unordered_map<std::string_view, std::size_t> places;
        for (std::size_t k = 0; k < names.size(); ++k) places.emplace(names[k], k);
        for (std::size_t k = 0; k < found.size(); ++k) {
            if (const auto place = places.find(foreign.names[k]); place != places.end())
                pair(k, place->second);
        }
    };
    pair_exactly(native.names);
    if (!foreign.foreign) return found;
    // Our own COMTRADE export may have had to change a name.
    for (const bool ascii : {true, false})
        pair_exactly(comtrade_channel_names(native.names, ascii));
    for (std::size_t k = 0; k < found.size(); ++k) {
        if (found[k]) continue;
        if (const auto alike = find_column(native.names, foreign.names[k])) pair(k, *alike);
    }
    return found;
}

void refuse_mapped_column(const Waveforms& foreign, const std::string& column) {
    refuse_shared_name(foreign.names, column, foreign.file);
    throw InputError(fmt::format("{}: --map names the column '{}', which is not there{}",
                                 foreign.file, column, name_hint(column, foreign.names)));
}

Conversion conversion(const Waveforms& foreign, std::size_t channel, const Waveforms& native,
                      std::size_t signal, const std::string& name) {
    const std::string unit = foreign.info(channel).unit;
    SignalInfo info = native.info(signal);
    // In a result, no unit means a plain number, and not that the unit was left unsaid.
    if (info.unit.empty() && !native.foreign) info.unit = "pu";
    if (const auto factor = unit_factor(unit, info)) return {factor};

    // What is no known unit may be a label, as in `P [inv1]`.
    const auto is_label = [](const Waveforms& file, const std::string& text) {
        return file.foreign && !is_surely_unit(text);
    };
    const bool taken_alike = is_label(foreign, unit) || is_label(native, info.unit);
    return {taken_alike ? std::optional(1.0) : std::nullopt,
            fmt::format("{}: the unit of '{}' is '{}' here{} and '{}' in {}; {}give the factor "
                        "with --scale {}=FACTOR",
                        foreign.file, name, unit, known_unit(unit) ? "" : ", which is unknown,",
                        info.unit, native.file,
                        taken_alike ? "the values are not converted unless you " : "", name)};
}

}  // namespace gridwave
