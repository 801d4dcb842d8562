#include "tools/results/plot/waveform_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "engine/error.hpp"
#include "tools/results/plot/overlay.hpp"
#include "tools/results/plot/panels.hpp"
#include "tools/results/plot/thinning.hpp"
#include "tools/results/selection.hpp"

namespace gridwave {
namespace {

constexpr std::size_t points_on_page = 1'200'000;  // about 6 MB
constexpr std::size_t most_points = 200'000;       // of a curve
constexpr std::size_t fewest_points = 2000;
constexpr std::size_t most_panels = 40;
constexpr std::size_t most_curves_in_panel = 120;

struct Pick {
    std::size_t run;
    std::size_t signal;
    std::size_t x = 0;  ///< the signal along the horizontal axis of a trajectory
};

struct Group {
    std::string title;
    std::size_t rank;
    std::vector<Pick> picks;
};

/// The signal that `name` is drawn against: the only one that fits `pattern`, or else the one of
/// its own device.
std::optional<std::size_t> x_signal(const Waveforms& run, const std::string& pattern,
                                    const std::string& name) {
    const auto fitting = select_signals(run.names, {pattern}, run.file);
    if (fitting.size() == 1) return fitting[0];
    const std::string owner = name.substr(0, name.find('.')) + ".";
    std::optional<std::size_t> own;
    for (const std::size_t k : fitting) {
        if (!run.names[k].starts_with(owner)) continue;
        if (own) {
            throw InputError(fmt::format("--x: '{}' fits both '{}' and '{}'; name one quantity",
                                         pattern, run.names[*own], run.names[k]));
        }
        own = k;
    }
    return own;
}

/// A pattern need only fit in one of the runs.
std::vector<Pick> pick_signals(const std::vector<Waveforms>& runs, const PlotOptions& options) {
    std::vector<Pick> all;
    std::vector<std::string> names;
    for (std::size_t run = 0; run < runs.size(); ++run) {
        for (std::size_t k = 0; k < runs[run].names.size(); ++k) all.push_back({run, k});
        names.insert(names.end(), runs[run].names.begin(), runs[run].names.end());
    }
    std::vector<Pick> picks;
    for (const std::size_t k : select_signals(names, options.signals, runs[0].file)) {
        Pick pick = all[k];
        if (options.signals.empty() && !runs[pick.run].traits_of(pick.signal).left_out.empty())
            continue;
        if (!options.x.empty()) {
            pick.x = x_signal(runs[pick.run], options.x, names[k]).value_or(pick.signal);
            if (pick.x == pick.signal) continue;
        }
        picks.push_back(pick);
    }
    if (!picks.empty()) return picks;
    // Reading a column of text says best what is wrong with it.
    if (!all.empty()) runs[all[0].run].values(all[0].signal, {});
    throw InputError(runs[0].file + ": there is no signal to draw");
}

std::vector<Group> group_by_quantity(const std::vector<Waveforms>& runs,
                                     const std::vector<Pick>& picks) {
    std::vector<std::set<std::string>> drawn(runs.size());
    for (const Pick& pick : picks) drawn[pick.run].insert(runs[pick.run].names[pick.signal]);
    std::vector<Group> groups;
    for (const Pick& pick : picks) {
        const Waveforms& run = runs[pick.run];
        const auto [title, rank] =
            run.foreign ? panel_of_channel(run.names[pick.signal], run.traits_of(pick.signal).panel,
                                           drawn[pick.run])
                        : panel_of(run.names[pick.signal], drawn[pick.run]);
        auto group = std::ranges::find(groups, title, &Group::title);
        if (group == groups.end()) {
            if (groups.size() == most_panels) continue;
            group = groups.insert(group, {title, rank, {}});
        }
        if (group->picks.size() < most_curves_in_panel) group->picks.push_back(pick);
    }
    std::ranges::stable_sort(groups, {}, &Group::rank);
    return groups;
}

/// The files' names, with their folders if that is needed to tell them apart.
std::vector<std::string> run_labels(const std::vector<Waveforms>& runs) {
    std::vector<std::string> labels;
    labels.reserve(runs.size());
    for (const Waveforms& run : runs)
        labels.push_back(std::filesystem::path(run.file).stem().string());
    if (std::set(labels.begin(), labels.end()).size() == labels.size()) return labels;
    std::ranges::transform(runs, labels.begin(), &Waveforms::file);
    return labels;
}

class FigureBuilder {
public:
    FigureBuilder(const std::vector<Waveforms>& runs, const PlotOptions& options)
        : runs_(runs), options_(options), labels_(run_labels(runs)) {}

    Figure build() && {
        const auto picks = pick_signals(runs_, options_);
        const auto groups = group_by_quantity(runs_, picks);
        std::size_t drawn = 0;
        for (const Group& group : groups) drawn += group.picks.size();
        // A trajectory has its own x values, in double precision.
        const std::size_t cost = options_.x.empty() ? drawn + 2 * runs_.size() : 3 * drawn;
        points_ = std::clamp(points_on_page / cost, fewest_points, most_points);
        for (std::size_t run = 0; run < runs_.size(); ++run) add_run(run);
        for (const Group& group : groups) add_group(group);
        if (options_.signals.empty())
            std::ranges::for_each(runs_, [&](auto& run) { note_left_out(run); });
        if (drawn < picks.size()) {
            figure_.notes.push_back(
                fmt::format("{} of the {} signals are drawn; choose others with --signals", drawn,
                            picks.size()));
        }
        return std::move(figure_);
    }

private:
    struct Column {
        std::string unit;
        std::vector<double> values;
        SiValue si;
    };

    [[nodiscard]] Column read(const Pick& pick) const {
        const Waveforms& run = runs_[pick.run];
        const SignalInfo info = run.info(pick.signal);
        Column column{options_.si ? info.si_unit : info.unit,
                      run.values(pick.signal, run.rows_in(options_.window))};
        for (double& value : column.values) value *= options_.si ? info.to_si : 1;
        if (column.unit == "pu") column.si = {info.to_si, info.si_unit};
        return column;
    }

    void add_note(const std::string& note) {
        if (!note.empty() && std::ranges::count(figure_.notes, note) == 0)
            figure_.notes.push_back(note);
    }

    void note_left_out(const Waveforms& run) {
        std::map<std::string, std::vector<std::string_view>> by_reason;
        for (std::size_t k = 0; k < run.traits.size(); ++k) {
            if (!run.traits[k].left_out.empty())
                by_reason[run.traits[k].left_out].push_back(run.names[k]);
        }
        for (const auto& [reason, names] : by_reason) {
            add_note(fmt::format("{}: '{}' is not drawn, since {}{}", run.file, names[0], reason,
                                 names.size() > 1
                                     ? fmt::format("; the same holds for {} more", names.size() - 1)
                                     : ""));
        }
    }

    /// Also those outside the window, since they bear on all that follows them.
    void note_findings(std::size_t place) {
        constexpr int most_notes = 5;
        const std::string label = runs_.size() > 1 ? labels_[place] + ": " : "";
        int count = 0;
        for (const LoggedEvent& event : runs_[place].events) {
            if (!event.warning || ++count > most_notes) continue;
            figure_.notes.push_back(
                fmt::format("{}At {:.6g} s: {}.", label, event.time, event.text));
        }
        if (count <= most_notes) return;
        figure_.notes.push_back(fmt::format("{}The run has {} warnings in all.", label, count));
    }

    void add_run(std::size_t place) {
        const Waveforms& run = runs_[place];
        const Rows rows = run.rows_in(options_.window);
        if (const auto caveat = run.caveat()) figure_.notes.push_back(*caveat);
        for (const std::string& note : run.notes) add_note(note);
        note_findings(place);
        figure_.thinned = figure_.thinned || rows.count > points_;
        if (!options_.x.empty()) return;
        figure_.axes.push_back(
            thin_time(std::span(run.time).subspan(rows.first, rows.count), points_));
        for (const LoggedEvent& event : run.events) {
            const bool inside =
                event.time >= options_.window.from && event.time <= options_.window.to;
            const bool is_new = seen_events_.emplace(event.time, event.text).second;
            if (inside && is_new) figure_.events.push_back(event);
        }
    }

    Curve make_curve(const Pick& pick, const Column& column) {
        const std::vector<double>& values = column.values;
        Curve curve{runs_[pick.run].names[pick.signal], pick.run, pick.run, {}, column.si};
        if (runs_.size() > 1) curve.name += " (" + labels_[pick.run] + ")";
        if (options_.x.empty()) {
            curve.values = thin_values(values, points_);
            return curve;
        }
        const Column x = read({pick.run, pick.x});
        figure_.x_label = options_.x.substr(options_.x.starts_with("*.") ? 2 : 0);
        figure_.x_unit = x.unit;
        curve.x_si = x.si;
        curve.axis = figure_.axes.size();
        std::vector<double>& axis = figure_.axes.emplace_back();
        for (const std::size_t row : thin_trajectory(x.values, values, points_)) {
            axis.push_back(x.values[row]);
            curve.values.push_back(values[row]);
        }
        return curve;
    }

    /// One panel, unless the units differ. A CSV column without a unit joins any.
    void add_group(const Group& group) {
        std::vector<Panel> panels;
        for (const Pick& pick : group.picks) {
            const Column column = read(pick);
            add_note(runs_[pick.run].traits_of(pick.signal).note);
            auto panel = std::ranges::find_if(panels, [&](const Panel& other) {
                return other.unit == column.unit || other.unit.empty() || column.unit.empty();
            });
            if (panel == panels.end()) panel = panels.insert(panel, {group.title, column.unit, {}});
            if (panel->unit.empty()) panel->unit = column.unit;
            panel->curves.push_back(make_curve(pick, column));
        }
        std::ranges::move(panels, std::back_inserter(figure_.panels));
    }

    const std::vector<Waveforms>& runs_;
    const PlotOptions& options_;
    std::vector<std::string> labels_;
    std::size_t points_ = 0;
    std::set<std::pair<double, std::string>> seen_events_;
    Figure figure_;
};

}  // namespace

Figure waveform_figure(std::vector<Waveforms>& runs, PlotOptions options) {
    options.signals = overlay(runs, options);
    return FigureBuilder(runs, options).build();
}

}  // namespace gridwave
