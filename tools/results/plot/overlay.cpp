#include "tools/results/plot/overlay.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/error.hpp"
#include "tools/results/readers/headings.hpp"
#include "tools/results/readers/unit_names.hpp"
#include "tools/results/selection.hpp"

namespace gridwave {
namespace {

/// As in `compare`: other tools' files beside results, and among files of one kind all but the
/// first.
std::vector<bool> described_runs(const std::vector<Waveforms>& runs) {
    const auto foreign = static_cast<std::size_t>(std::ranges::count_if(runs, &Waveforms::foreign));
    const bool mixed = foreign > 0 && foreign < runs.size();
    std::vector<bool> described;
    for (std::size_t k = 0; k < runs.size(); ++k) {
        described.push_back(mixed ? runs[k].foreign : k > 0 || runs.size() == 1);
    }
    return described;
}

/// Keeps only the mapped columns, under the names of their signals.
void keep_mapped(Waveforms& run, const ForeignOptions& options) {
    std::vector<std::size_t> places;
    std::vector<std::string> names;
    std::vector<ChannelTraits> traits;
    for (const auto& [signal, column] : options.columns) {
        const auto place = signal == "time" ? std::nullopt : find_column(run.names, column);
        if (!place) continue;
        places.push_back(*place);
        names.push_back(signal);
        traits.push_back({.note = run.traits_of(*place).note});
    }
    run.names = std::move(names);
    run.traits = std::move(traits);
    run.info = [places, info = run.info](std::size_t k) { return info(places[k]); };
    run.values = [places, values = run.values](std::size_t k, Rows rows) {
        return values(places[k], rows);
    };
}

void check_time_column(const std::vector<Waveforms>& runs, const std::string& wanted) {
    const auto has_it = [&](const Waveforms& run) {
        return find_column({run.time_column}, wanted).has_value();
    };
    if (wanted.empty() || std::ranges::any_of(runs, has_it)) return;
    throw InputError("--map names the time column '" + wanted + "', which no input has");
}

/// A column need only be in one of the files. Returns the mapped signals.
std::vector<std::string> apply_map(std::vector<Waveforms>& runs, const std::vector<bool>& described,
                                   const ForeignOptions& options) {
    std::vector<std::string> signals;
    for (const auto& [signal, column] : options.columns) {
        if (signal == "time") continue;
        signals.push_back(signal);
        const Waveforms* last = nullptr;
        bool found = false;
        for (std::size_t k = 0; k < runs.size(); ++k) {
            if (!described[k]) continue;
            last = &runs[k];
            found = found || find_column(runs[k].names, column);
        }
        if (!found) refuse_mapped_column(*last, column);
    }
    for (std::size_t k = 0; k < runs.size() && !signals.empty(); ++k) {
        if (described[k]) keep_mapped(runs[k], options);
    }
    return signals;
}

/// The run that a channel takes its name and its unit from, and the signal there.
struct Model {
    const Waveforms* run = nullptr;
    std::size_t signal = 0;
};

std::vector<Model> find_models(const Waveforms& run, const std::vector<const Waveforms*>& others) {
    std::vector<Model> models(run.names.size());
    for (const Waveforms* other : others) {
        const auto found = namesakes(*other, run);
        for (std::size_t k = 0; k < found.size(); ++k) {
            const auto signal = found[k];
            if (signal && models[k].run == nullptr) models[k] = {other, *signal};
        }
    }
    return models;
}

void convert(Waveforms& run, const std::vector<Model>& models,
             const std::vector<SignalSetting>& scales) {
    run.traits.resize(run.names.size());
    std::vector<SignalInfo> infos;
    std::vector<double> factors;
    for (std::size_t k = 0; k < models.size(); ++k) {
        const auto& [other, signal] = models[k];
        ChannelTraits& traits = run.traits[k];
        SignalInfo info = run.info(k);
        if (other != nullptr) run.names[k] = other->names[signal];
        std::optional<double> factor = setting_for(run.names[k], scales);
        if (factor) traits.note.clear();
        if (other != nullptr) {
            traits.panel = other->traits_of(signal).panel;
            if (!factor) {
                const Conversion found = conversion(run, k, *other, signal, run.names[k]);
                factor = found.factor;
                if (!found.doubt.empty()) traits.note = found.doubt;
            }
            const SignalInfo model = other->info(signal);
            const bool has_own_base = !run.foreign && info.unit == model.unit;
            if (factor && !model.unit.empty() && !has_own_base) info = model;
        } else if (factor) {
            info = channel_info(run.names[k], "");
        } else if (run.foreign && !info.unit.empty() && !known_unit(info.unit)) {
            traits.note =
                fmt::format("{}: the unit '{}' is unknown, so its values are drawn as they are",
                            run.file, info.unit);
        }
        infos.push_back(std::move(info));
        factors.push_back(factor.value_or(1));
    }
    run.info = [infos](std::size_t k) { return infos[k]; };
    run.values = [factors, values = run.values](std::size_t k, Rows rows) {
        std::vector<double> scaled = values(k, rows);
        for (double& value : scaled) value *= factors[k];
        return scaled;
    };
}

}  // namespace

std::vector<std::string> overlay(std::vector<Waveforms>& runs, const PlotOptions& options) {
    const ForeignOptions& foreign = options.foreign;
    check_time_column(runs, foreign.time_column(true).name);
    const std::vector<bool> described = described_runs(runs);
    const std::vector<std::string> mapped = apply_map(runs, described, foreign);

    std::vector<const Waveforms*> settled;
    for (std::size_t k = 0; k < runs.size(); ++k) {
        if (described[k]) continue;
        if (runs[k].foreign) convert(runs[k], find_models(runs[k], {}), {});
        settled.push_back(&runs[k]);
    }
    // A mistyped signal would be drawn alone, and in its own unit.
    if (!settled.empty() && !settled[0]->foreign) {
        std::vector<std::string> names;
        for (const Waveforms* run : settled)
            names.insert(names.end(), run->names.begin(), run->names.end());
        for (const std::string& signal : mapped) {
            if (!find_column(names, signal)) select_signals(names, {signal}, settled[0]->file);
        }
    }
    std::vector<std::string> names;
    for (std::size_t k = 0; k < runs.size(); ++k) {
        if (!described[k]) continue;
        Waveforms& run = runs[k];
        run.shift(foreign.shift);
        if (run.foreign || !foreign.scale.empty())
            convert(run, find_models(run, settled), foreign.scale);
        names.insert(names.end(), run.names.begin(), run.names.end());
        if (run.foreign) settled.push_back(&run);
    }
    for (const SignalSetting& scale : foreign.scale) {
        if (!scale.pattern.empty()) select_signals(names, {scale.pattern}, "--scale");
    }
    return options.signals.empty() && !mapped.empty() ? names : options.signals;
}

}  // namespace gridwave
