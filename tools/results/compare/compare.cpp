#include "tools/results/compare/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/compare/case_differences.hpp"
#include "tools/results/compare/pairing.hpp"
#include "tools/results/compare/tolerances.hpp"
#include "tools/results/plot/thinning.hpp"
#include "tools/results/readers/unit_names.hpp"
#include "tools/results/result_reader.hpp"
#include "tools/results/selection.hpp"

namespace gridwave {
namespace {

constexpr std::size_t most_signals_drawn = 12;  // of each pair of files
constexpr std::size_t points_drawn = 8000;

/// One of the two files, with the samples that the comparison may need.
struct Side {
    Waveforms waveforms;
    Rows rows;

    void select(const Window& window, double margin) {
        const Rows inside =
            Window{window.from - margin, window.to + margin}.rows_of(waveforms.time);
        rows.first = inside.first > 0 ? inside.first - 1 : 0;  // one more, to interpolate from
        rows.count = std::min(inside.first + inside.count + 1, waveforms.time.size()) - rows.first;
    }
    [[nodiscard]] std::span<const double> time() const {
        return std::span(waveforms.time).subspan(rows.first, rows.count);
    }
};

/// A run falls short of an instant if it had room for one more sample on the way there. Less than
/// that is where its last interval happened to end, unless it is a hundredth of the whole.
void check_span(const Waveforms& run, const Window& span, std::vector<std::string>& failures) {
    const auto& time = run.time;
    const auto falls_short = [&](double gap, double interval) {
        return gap > 1e-9 && gap > std::min(interval * (1 - 1e-6), (span.to - span.from) / 100);
    };
    const std::size_t last = time.size() - 1;
    if (falls_short(time[0] - span.from, last > 0 ? time[1] - time[0] : 0)) {
        failures.push_back(fmt::format(
            "{} starts at {:g} s, later than {:g} s; use --from to compare the common part",
            run.file, time[0], span.from));
    }
    if (falls_short(span.to - time[last], last > 0 ? time[last] - time[last - 1] : 0)) {
        failures.push_back(fmt::format(
            "{} is shorter: it ends at {:g} s, not {:g} s; use --to to compare the common part",
            run.file, time[last], span.to));
    }
}

std::string base_in_words(const SignalInfo& signal) {
    if (signal.to_si >= 1e6) return fmt::format("{:.9g} M{}", signal.to_si / 1e6, signal.si_unit);
    if (signal.to_si >= 1e3) return fmt::format("{:.9g} k{}", signal.to_si / 1e3, signal.si_unit);
    return fmt::format("{:.6g} {}", signal.to_si, signal.si_unit);
}

class FileComparison {
public:
    FileComparison(const FilePair& files, const CompareOptions& options)
        : options_(options),
          foreign_is_reference_(!is_hdf5(files.reference) || is_hdf5(files.tested)),
          verdict_{files.tested.string(), files.reference.string()} {
        native_.waveforms = read_waveforms(foreign_is_reference_ ? files.tested : files.reference,
                                           options.foreign.time_column(false));
        foreign_.waveforms = read_waveforms(foreign_is_reference_ ? files.reference : files.tested,
                                            options.foreign.time_column(true));
        foreign_.waveforms.shift(options.foreign.shift);
        verdict_.differences = case_differences(files.tested, files.reference);
    }

    FileVerdict run() && {
        const auto pairs =
            pair_signals(native_.waveforms, foreign_.waveforms, foreign_is_reference_, options_);
        if (pairs.empty() && options_.signals.empty()) {
            verdict_.failures.emplace_back("there is no signal to compare");
        }
        collect_warnings(pairs);
        warn_of_bases(pairs);
        const bool have_samples = check_runs();
        for (const SignalPair& pair : pairs) {
            verdict_.signals.push_back(
                have_samples ? judge(pair) : SignalVerdict{pair.name, "", {}, "no samples"});
        }
        note_tolerances_used(pairs);
        if (options_.draw && have_samples) draw(pairs);
        return std::move(verdict_);
    }

private:
    struct Samples {
        std::vector<double> tested, reference;
        StatedTolerance absolute;  ///< whose unit they are in
        SiValue tested_si, reference_si, error_si;
    };

    /// Only a result states its bases. Per unit in any other file is taken to be on the result's.
    [[nodiscard]] bool bases_differ(std::size_t native, std::size_t foreign) const {
        if (foreign_.waveforms.foreign) return false;
        const SignalInfo a = native_.waveforms.info(native), b = foreign_.waveforms.info(foreign);
        return a.unit == "pu" && b.unit == "pu" &&
               (a.si_unit != b.si_unit || std::abs(a.to_si - b.to_si) > 1e-9 * std::abs(a.to_si));
    }

    [[nodiscard]] StatedTolerance absolute_for(const std::string& name, std::size_t native) const {
        const SignalInfo info = native_.waveforms.info(native);
        return tolerance_for(name, info, options_.absolute)
            .value_or(StatedTolerance{Tolerance{}.absolute, info.unit});
    }

    void warn_of_bases(const std::vector<SignalPair>& pairs) {
        constexpr int most_named = 4;
        std::string list;
        int count = 0;
        for (const auto& [name, native, foreign] : pairs) {
            if (!native || !foreign || !bases_differ(*native, *foreign)) continue;
            if (absolute_for(name, *native).unit != "pu" || ++count > most_named) continue;
            list += fmt::format("{}{} ({} against {})", list.empty() ? "" : ", ", name,
                                base_in_words(native_.waveforms.info(*native)),
                                base_in_words(foreign_.waveforms.info(*foreign)));
        }
        if (count == 0) return;
        if (count > most_named) list += fmt::format(" and {} more", count - most_named);
        verdict_.warnings.push_back(fmt::format(
            "{} and {} are compared in per unit, but on different bases for {}; an absolute "
            "tolerance with a unit, such as 0.5MW, compares physical values",
            verdict_.tested, verdict_.reference, list));
    }

    void note_tolerances_used(const std::vector<SignalPair>& pairs) {
        for (std::size_t k = 0; k < options_.absolute.size(); ++k) {
            const auto takes_it = [&](const SignalPair& pair) {
                return pair.native &&
                       suits(options_.absolute[k], pair.name, native_.waveforms.info(*pair.native));
            };
            if (std::ranges::any_of(pairs, takes_it)) verdict_.tolerances_used.push_back(k);
        }
    }

    [[nodiscard]] const Side& tested() const { return foreign_is_reference_ ? native_ : foreign_; }
    [[nodiscard]] const Side& reference() const {
        return foreign_is_reference_ ? foreign_ : native_;
    }

    void collect_warnings(const std::vector<SignalPair>& pairs) {
        auto& warnings = verdict_.warnings;
        const auto add = [&](const std::string& text) {
            if (!text.empty() && std::ranges::count(warnings, text) == 0) warnings.push_back(text);
        };
        for (const Side* side : {&native_, &foreign_})
            std::ranges::for_each(side->waveforms.notes, add);
        for (const auto& [name, native, foreign] : pairs) {
            if (!native || !foreign || setting_for(name, options_.foreign.scale)) continue;
            add(native_.waveforms.traits_of(*native).note);
            add(foreign_.waveforms.traits_of(*foreign).note);
            if (!foreign_.waveforms.foreign) continue;
            add(conversion(foreign_.waveforms, *foreign, native_.waveforms, *native, name).doubt);
        }
    }

    /// Notes what is wrong with either run as a whole, and returns whether both have samples.
    bool check_runs() {
        const Window& window = options_.window;
        double margin = 0;
        for (const SignalSetting& setting : options_.time) margin = std::max(margin, setting.value);
        bool have_samples = true;
        for (Side* side : {&native_, &foreign_}) {
            const auto caveat = side->waveforms.caveat();
            if (caveat && std::isinf(window.to)) verdict_.failures.push_back(*caveat);
            side->select(window, margin);
            if (side->rows.count > 0) continue;
            verdict_.failures.push_back(side->waveforms.file + " has no samples");
            have_samples = false;
        }
        if (!have_samples) return false;
        const auto& a = native_.waveforms.time;
        const auto& b = foreign_.waveforms.time;
        const Window span{std::isinf(window.from) ? std::min(a.front(), b.front()) : window.from,
                          std::isinf(window.to) ? std::max(a.back(), b.back()) : window.to};
        check_span(native_.waveforms, span, verdict_.failures);
        check_span(foreign_.waveforms, span, verdict_.failures);
        return true;
    }

    [[nodiscard]] double foreign_factor(const std::string& name, std::size_t native,
                                        std::size_t foreign) const {
        if (const auto scale = setting_for(name, options_.foreign.scale)) return *scale;
        const auto found = conversion(foreign_.waveforms, foreign, native_.waveforms, native, name);
        if (!found.factor) throw InputError(found.doubt);
        return *found.factor;
    }

    /// From per unit of the second result's base to per unit of the first's.
    [[nodiscard]] double base_ratio(const std::string& name, std::size_t native,
                                    std::size_t foreign) const {
        const SignalInfo a = native_.waveforms.info(native), b = foreign_.waveforms.info(foreign);
        const bool has_base = !b.si_unit.empty() && b.si_unit != "pu";
        if (const auto factor = unit_factor(b.si_unit, a); factor && has_base)
            return *factor * b.to_si;
        throw InputError(fmt::format(
            "{}: what is paired with '{}' cannot be in {}; give its tolerance without a unit",
            foreign_.waveforms.file, name, a.si_unit));
    }

    [[nodiscard]] Samples read(const std::string& name, std::size_t native,
                               std::size_t foreign) const {
        Samples samples{native_.waveforms.values(native, native_.rows),
                        foreign_.waveforms.values(foreign, foreign_.rows)};
        samples.absolute = absolute_for(name, native);
        const bool per_unit = samples.absolute.unit == "pu";
        const bool two_bases = bases_differ(native, foreign);
        double factor = foreign_factor(name, native, foreign);
        if (two_bases && !per_unit) factor *= base_ratio(name, native, foreign);
        for (double& value : samples.reference) value *= factor;
        if (!foreign_is_reference_) samples.tested.swap(samples.reference);
        for (auto* values : {&samples.tested, &samples.reference}) {
            for (double& value : *values) value /= samples.absolute.size;
        }
        if (!per_unit) return samples;
        const SignalInfo info = native_.waveforms.info(native);
        const SignalInfo other = two_bases ? foreign_.waveforms.info(foreign) : info;
        samples.tested_si = {info.to_si, info.si_unit};
        samples.reference_si = {other.to_si, other.si_unit};
        // A difference between values on two bases has no physical size.
        if (!two_bases) samples.error_si = samples.tested_si;
        return samples;
    }

    [[nodiscard]] Deviation measure(const std::string& name, const Samples& samples) const {
        const Tolerance usual;
        return deviation({tested().time(), samples.tested}, {reference().time(), samples.reference},
                         {samples.absolute.value / samples.absolute.size,
                          setting_for(name, options_.relative).value_or(usual.relative),
                          setting_for(name, options_.time).value_or(usual.time)},
                         options_.window);
    }

    static std::string first_gap(const Side& side, const std::vector<double>& values) {
        const auto gap = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
        if (gap == values.end()) return {};
        return fmt::format("NaN, infinite or empty at {:.9g} s in {}",
                           side.time()[static_cast<std::size_t>(gap - values.begin())],
                           side.waveforms.file);
    }

    [[nodiscard]] SignalVerdict judge(const SignalPair& pair) const {
        SignalVerdict verdict{pair.name};
        if (!pair.native || !pair.foreign) {
            verdict.failure = "missing from " + (pair.native ? foreign_ : native_).waveforms.file;
            if (foreign_.waveforms.foreign && options_.foreign.columns.empty()) {
                verdict.failure += "; --map SIGNAL=COLUMN pairs different names";
            }
            return verdict;
        }
        const Samples samples = read(pair.name, *pair.native, *pair.foreign);
        verdict.unit = samples.absolute.unit;
        verdict.failure = first_gap(tested(), samples.tested);
        if (verdict.failure.empty()) verdict.failure = first_gap(reference(), samples.reference);
        if (!verdict.failure.empty()) return verdict;

        const Deviation found = measure(pair.name, samples);
        if (found.time.empty())
            return {pair.name, verdict.unit, {}, "no sample time to compare at"};
        const std::size_t row = found.worst();
        verdict.worst = {std::abs(found.error[row]), found.time[row], found.allowed[row]};
        if (!(verdict.worst->error <= verdict.worst->allowed)) verdict.failure = "out of tolerance";
        return verdict;
    }

    void draw_signal(const SignalVerdict& signal, const Samples& samples) {
        Figure& figure = verdict_.figure;
        figure.panels.push_back(
            {signal.name,
             signal.unit,
             {{verdict_.tested, 0, 0, thin_values(samples.tested, points_drawn), samples.tested_si},
              {verdict_.reference, 1, 1, thin_values(samples.reference, points_drawn),
               samples.reference_si}}});
        if (!signal.worst) return;
        Deviation found = measure(signal.name, samples);
        if (figure.axes.size() == 2) figure.axes.push_back(thin_time(found.time, points_drawn));
        for (double& error : found.error) error = std::abs(error);
        figure.panels.push_back(
            {signal.name + ": error",
             signal.unit,
             {{"error", 0, 2, thin_values(found.error, points_drawn), samples.error_si},
              {"allowed", 1, 2, thin_values(found.allowed, points_drawn), samples.error_si}}});
    }

    /// Failed signals come first, and then those with the largest errors.
    void draw(const std::vector<SignalPair>& pairs) {
        std::vector<std::size_t> order;
        for (std::size_t k = 0; k < pairs.size(); ++k) {
            if (pairs[k].native && pairs[k].foreign) order.push_back(k);
        }
        std::ranges::stable_sort(order, std::greater{}, [&](std::size_t k) {
            const SignalVerdict& signal = verdict_.signals[k];
            return std::pair(!signal.failure.empty(), signal.worst ? signal.worst->error : 0);
        });
        Figure& figure = verdict_.figure;
        if (order.size() > most_signals_drawn) {
            figure.notes.push_back(fmt::format("The worst {} of {} signals are drawn.",
                                               most_signals_drawn, order.size()));
            order.resize(most_signals_drawn);
        }
        figure.axes = {thin_time(tested().time(), points_drawn),
                       thin_time(reference().time(), points_drawn)};
        figure.comparison = true;
        figure.events = native_.waveforms.events;
        for (const std::size_t k : order) {
            const auto& [name, native, foreign] = pairs[k];
            if (native && foreign) draw_signal(verdict_.signals[k], read(name, *native, *foreign));
        }
    }

    const CompareOptions& options_;
    bool foreign_is_reference_;
    Side native_, foreign_;
    FileVerdict verdict_;
};

/// In a folder, a file that is missing or unreadable is one failure among the others.
FileVerdict compare_in_folder(const FilePair& files, const CompareOptions& options) {
    FileVerdict failed{files.tested.string(), files.reference.string()};
    try {
        if (files.tested_found && files.reference_found)
            return FileComparison(files, options).run();
        failed.failures = {(files.tested_found ? failed.reference : failed.tested) + " is missing"};
    } catch (const Error& error) {
        failed.failures = {error.what()};
    }
    return failed;
}

/// Records without a partner only give a warning, unless there is nothing else.
std::vector<FileVerdict> compare_folders(const std::filesystem::path& tested,
                                         const std::filesystem::path& reference,
                                         const CompareOptions& options) {
    const auto pairs = pair_files(tested, reference);
    const bool any_other = !std::ranges::all_of(pairs, &FilePair::is_lone_record);
    std::vector<FileVerdict> verdicts;
    std::vector<std::string> passed_over;
    for (const FilePair& files : pairs) {
        if (any_other && files.is_lone_record()) {
            passed_over.push_back((files.tested_found ? files.tested : files.reference).string() +
                                  " is not compared, since it has no partner");
        } else {
            verdicts.push_back(compare_in_folder(files, options));
        }
    }
    std::ranges::move(passed_over, std::back_inserter(verdicts.back().warnings));
    return verdicts;
}

/// A mistyped name would otherwise leave a signal unchecked, or checked more loosely.
void check_patterns_fit(const std::vector<FileVerdict>& verdicts, const CompareOptions& options) {
    std::vector<std::string> names;
    for (const FileVerdict& verdict : verdicts) {
        if (verdict.signals.empty() && !verdict.failures.empty()) return;
        for (const SignalVerdict& signal : verdict.signals) names.push_back(signal.name);
    }
    std::vector<std::string> patterns = options.signals;
    for (const auto* settings :
         {&options.absolute, &options.relative, &options.time, &options.foreign.scale}) {
        for (const SignalSetting& setting : *settings) {
            if (!setting.pattern.empty()) patterns.push_back(setting.pattern);
        }
    }
    select_signals(names, patterns, "the comparison");
    for (std::size_t k = 0; k < options.absolute.size(); ++k) {
        const auto& [pattern, value, unit] = options.absolute[k];
        const auto uses_it = [&](const FileVerdict& verdict) {
            return std::ranges::count(verdict.tolerances_used, k) > 0;
        };
        if (unit.empty() || std::ranges::any_of(verdicts, uses_it)) continue;
        throw InputError(
            fmt::format("--abs-tol: no signal{} can be in {}; give {:g} another unit, or none",
                        pattern.empty() ? "" : " that fits '" + pattern + "'", unit, value));
    }
}

}  // namespace

std::size_t FileVerdict::failure_count() const {
    const auto failed = [](const SignalVerdict& signal) { return !signal.failure.empty(); };
    return failures.size() + static_cast<std::size_t>(std::ranges::count_if(signals, failed));
}

std::vector<FileVerdict> compare(const std::filesystem::path& tested,
                                 const std::filesystem::path& reference,
                                 const CompareOptions& options) {
    std::vector<FileVerdict> verdicts;
    if (is_directory(tested) && is_directory(reference)) {
        verdicts = compare_folders(tested, reference, options);
    } else if (is_directory(tested) || is_directory(reference)) {
        for (const auto& path : {tested, reference}) {
            if (!exists(path)) throw FileError(path.string() + ": there is no such folder");
        }
        throw InputError("cannot compare a folder with a file; give two folders or two files");
    } else {
        verdicts.push_back(FileComparison({tested, reference}, options).run());
    }
    check_patterns_fit(verdicts, options);
    return verdicts;
}

}  // namespace gridwave
