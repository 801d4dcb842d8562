#include <fmt/format.h>

#include <cmath>
#include <unordered_set>

#include "networks/case/limits.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/units.hpp"

namespace gridwave {
namespace {

std::int64_t read_interval(const YamlNode& node, const Location& step_origin, const Case& source) {
    const double step = source.settings.step;
    const double steps = read_time(node, "record", source.base, positive) / step;
    const double whole = std::round(steps);
    if (whole >= 1 && std::abs(steps - whole) <= 1e-6 + 1e-14 * whole) return std::llround(whole);

    const std::string cause =
        fmt::format("'every' is {}, which is {} the step of {:g} s", node.text,
                    steps < 1 ? "shorter than" : "not a whole multiple of", step);
    const double fitting = std::max(whole, 1.0) * step;
    const bool overridden = step_origin.file && step_origin.line == 0;
    reject(node.where, "record",
           overridden ? fmt::format("{} from '{}'; override it too, as in record.every={:.9g}",
                                    cause, *step_origin.file, fitting)
                      : fmt::format("{}; make it a multiple, such as {:.9g} s", cause, fitting));
}

void refuse_too_many_signals(std::size_t count, const Location& where) {
    if (count <= limits::recorded_signals) return;
    reject(where, "record",
           fmt::format("the signals exceed the limit of {}; list fewer", limits::recorded_signals));
}

std::vector<SignalName> read_signal_list(const YamlNode& list, const CaseNames& names) {
    std::vector<SignalName> signals;
    std::unordered_set<std::string> seen;
    std::size_t searches = 0;
    std::size_t matched = 0;
    for (const YamlNode& item : one_or_many(list)) {
        const std::string& pattern = read_word(item, "record");
        if (pattern.find('*') < pattern.find('.') && ++searches > limits::signal_patterns) {
            reject(item.where, "record",
                   fmt::format("the patterns with '*' in the name exceed the limit of {}",
                               limits::signal_patterns));
        }
        std::vector<SignalName> found = resolve_signals(names, pattern, item.where, "record");
        matched += found.size();
        refuse_too_many_signals(matched, item.where);
        for (SignalName& signal : found) {
            if (seen.insert(names.source().name_of(signal)).second)
                signals.push_back(std::move(signal));
        }
    }
    return signals;
}

}  // namespace

void read_record(const YamlNode& section, const Location& step, const CaseNames& names,
                 Case& result) {
    const MapReader keys(section, "record", {"every", "signals"});
    Record& record = result.record;
    if (const YamlNode* every = keys.find("every"))
        record.every = read_interval(*every, step, result);
    const YamlNode* list = keys.find("signals");
    record.signals =
        list && list->has_value() ? read_signal_list(*list, names) : default_signals(result);

    refuse_too_many_signals(record.signals.size(), section.where);
    const double rows =
        result.settings.stop / result.settings.step / static_cast<double>(record.every);
    const double samples = rows * static_cast<double>(record.signals.size() + 1);
    if (samples > limits::recorded_samples) {
        reject(
            section.where, "record",
            fmt::format("{:.3g} samples would be recorded, and the limit is {:g}; lengthen 'every' "
                        "or list fewer 'signals'",
                        samples, limits::recorded_samples));
    }
}

}  // namespace gridwave
