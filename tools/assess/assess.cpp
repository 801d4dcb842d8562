#include "tools/assess/assess.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/case/map_reader.hpp"
#include "networks/case/overrides.hpp"
#include "networks/run/signal_info.hpp"
#include "networks/run/simulation.hpp"
#include "networks/run/step_warnings.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/text_file.hpp"
#include "tools/assess/record.hpp"
#include "tools/assess/report.hpp"
#include "tools/assess/suite.hpp"
#include "tools/studies/scenario.hpp"
#include "tools/studies/yaml_text.hpp"

namespace gridwave::assess {
namespace {

// Every bench has its plots in one page, and its samples in memory.
constexpr std::int64_t most_benches = 1'000;
constexpr double most_samples = 5e7;

/// A bench, and its case unless the plant makes none there.
struct PlannedBench {
    Bench bench;
    std::size_t suite = 0;
    std::optional<studies::Scenario> scenario;
};

Criterion failure_to_run(const Error& error) {
    // The remedies for a case, such as a start from zero, are not those for a plant.
    return {
        .name = "runs", .title = "The bench starts, and runs to its end", .note = error.cause()};
}

Bench named_bench(const Test& test, std::int64_t index, const studies::Values& values) {
    Bench bench{test.name, test.title};
    std::string label;
    bool only_rows = true;
    for (std::size_t k = 0; k < values.size(); ++k) {
        const studies::Variable& variable = test.study.variables[k];
        only_rows = only_rows && variable.axis == studies::Variable::Axis::rows;
        if (values[k].shape == YamlNode::Shape::blank) continue;
        const std::string text =
            values[k].is_scalar() ? values[k].text : studies::flow_yaml(values[k]);
        if (variable.name == "name") {
            label = text;
        } else {
            bench.values +=
                fmt::format("{}{} = {}", bench.values.empty() ? "" : ", ", variable.name, text);
        }
    }
    if (!label.empty()) bench.name += '-' + label;
    if (test.study.scenarios > 1 && (label.empty() || !only_rows))
        bench.name += fmt::format("-{}", index + 1);
    return bench;
}

void check_scenario(const studies::Scenario& scenario, const Test& test) {
    const Location& where = test.study.network.document.root.where;
    if (!scenario.gauges.has_limits()) {
        reject(where, shortened(test.name),
               "this test has no criterion; give a measure 'at_most' or 'at_least'");
    }
    const Case& source = *scenario.source;
    const double rows =
        source.settings.stop / source.settings.step / static_cast<double>(source.record.every);
    if (rows * static_cast<double>(source.record.signals.size() + 1) > most_samples) {
        reject(where, shortened(test.name),
               fmt::format("its samples exceed the limit of {:g}; lengthen 'record.every'",
                           most_samples));
    }
}

/// A mistake in the suite's own files is refused. One in the plant's fails only this bench.
void plan_benches(const Suite& suite, std::size_t number, std::vector<PlannedBench>& planned) {
    for (const Test& test : suite.tests) {
        if (std::ssize(planned) + test.study.scenarios > most_benches) {
            reject(test.study.network.document.root.where, shortened(test.name),
                   fmt::format("the benches exceed the limit of {}", most_benches));
        }
        studies::ScenarioMaker maker(test.study);
        for (std::int64_t index = 0; index < test.study.scenarios; ++index) {
            const studies::Values values = test.study.values(index);
            PlannedBench& plan =
                planned.emplace_back(PlannedBench{named_bench(test, index, values), number});
            try {
                plan.scenario = maker.make(values);
                check_scenario(*plan.scenario, test);
            } catch (const InputError& error) {
                const auto holds_it = [&](const std::string& file) {
                    return std::string_view(error.what()).starts_with(file + ':');
                };
                if (std::ranges::any_of(suite.files, holds_it) || holds_it(chosen_value_origin))
                    throw;
                plan.bench.criteria.push_back(failure_to_run(error));
            }
        }
    }
}

std::string unit_of(const studies::MeasureSpec& spec, const BenchRecord& record) {
    using enum studies::Statistic;
    const std::string& own = record.signals[spec.inputs[0].column - 1].unit;
    switch (spec.statistic) {
        case settling_time:
        case recovery_time:
        case time_outside:
        case rise_time:
        case response_time:
            return "s";
        case overshoot:
        case damping_ratio:
        case loss_of_synchronism:
        case trips:
            return "";
        case angle_spread:
            return "deg";
        case lost_power:
            return "MW";
        case rocof:
            return own + "/s";
        default:
            return own;
    }
}

std::string timed(const LoggedEvent& event) {
    return fmt::format("At {:.5g} s: {}", event.time, event.text);
}

void judge(const BenchRecord& record, Bench& bench) {
    const std::vector<double> values = record.gauges.values();
    for (std::size_t k = 0; k < values.size(); ++k) {
        const studies::MeasureSpec& spec = record.gauges.measures().measures[k];
        if (!spec.has_limit()) {
            bench.plots.push_back(measure_plot(record, k));
            continue;
        }
        Criterion criterion{spec.name,     spec.title,   spec.source,          values[k],
                            spec.at_least, spec.at_most, unit_of(spec, record)};
        criterion.passed = values[k] >= spec.at_least && values[k] <= spec.at_most;
        criterion.plot = measure_plot(record, k);
        if (!given(values[k]))
            criterion.note = fmt::format("It {}", studies::why_absent(spec.statistic));
        if (spec.statistic == studies::Statistic::margin)
            criterion.note = "The least distance inside the band";
        const auto trip = std::ranges::find(record.warnings, "trip", &LoggedEvent::kind);
        if (spec.statistic == studies::Statistic::trips && values[k] > 0)
            criterion.note = timed(*trip);
        bench.criteria.push_back(std::move(criterion));
    }
}

void run_bench(const studies::Scenario& scenario, Bench& bench,
               const std::function<void(double)>& progress) {
    const Case& source = *scenario.source;
    BenchRecord record(scenario.gauges, signal_infos(source, source.record.signals));
    try {
        Simulation run(scenario.source, [&] { progress(0); });
        while (run.step() < run.last_step()) {
            run.advance_to(std::min(run.last_step(), run.step() + 2048), record);
            progress(static_cast<double>(run.step()) / static_cast<double>(run.last_step()));
        }
        judge(record, bench);
    } catch (const Error& error) {
        bench.criteria = {failure_to_run(error)};
    }
    for (const LoggedEvent& warning : record.warnings) bench.findings.push_back(timed(warning));
}

void add_step_warnings(const Case& source, ControllerReview& review,
                       std::vector<std::string>& warnings) {
    try {
        warnings = step_warnings(source, review);
    } catch (const InputError&) {
        return;  // its bench says why it cannot be built
    }
}

void refuse_unknown_values(const std::vector<Suite>& suites, const Options& options) {
    std::vector<std::string> known;
    for (const Suite& suite : suites) {
        for (const std::string& name : suite.lets) {
            if (std::ranges::count(known, name) == 0) known.push_back(name);
        }
    }
    for (const std::string& assignment : options.values) {
        const std::string name = read_assignment(assignment).first;
        if (std::ranges::count(known, name) > 0) continue;
        throw InputError(
            fmt::format("no suite has '{}' under 'let'{}", shortened(name), hint(name, known)));
    }
}

void prepare_folder(const std::filesystem::path& folder, const Assessment& assessment,
                    std::vector<std::string> inputs) {
    inputs.push_back(assessment.file);
    for (const std::string& input : inputs) {
        refuse_to_overwrite(input, assessment.table);
        refuse_to_overwrite(input, assessment.report);
    }
    if (std::error_code none; exists(folder / "resolved.study.yaml", none)) {
        throw InputError(
            fmt::format("{} holds a sweep, whose table would be replaced; choose another folder",
                        folder.string()));
    }
    std::error_code failure;
    create_directories(folder, failure);
    if (failure)
        throw FileError(
            fmt::format("cannot create the folder {}: {}", folder.string(), failure.message()));
}

}  // namespace

Assessment assess(const std::filesystem::path& plant_file, const std::filesystem::path& folder,
                  const Options& options) {
    if (options.suites.empty()) throw InputError("name at least one suite, such as miso-gfm");
    const TestedPlant plant(plant_file, options);
    Assessment assessment{.file = plant_file.string(),
                          .title = plant.title,
                          .overrides = options.overrides,
                          .warnings = plant.warnings,
                          .table = folder / "table.csv",
                          .report = folder / "report.html"};
    assessment.plant =
        fmt::format("{:g} MW at {:g} kV and {:g} Hz, which {} charge", plant.rating / 1e6,
                    plant.voltage / 1e3, plant.frequency, plant.is_storage ? "can" : "cannot");
    std::vector<Suite> suites;
    for (const std::string& name : options.suites)
        suites.push_back(read_suite(name, plant, options));
    refuse_unknown_values(suites, options);
    std::vector<PlannedBench> planned;
    std::vector<std::string> inputs = plant.document().included;
    for (const Suite& suite : suites) {
        plan_benches(suite, assessment.suites.size(), planned);
        assessment.suites.push_back(suite.heading);
        inputs.insert(inputs.end(), suite.files.begin(), suite.files.end());
    }
    prepare_folder(folder, assessment, std::move(inputs));
    DraftFile table(assessment.table), report(assessment.report);

    ControllerReview controllers;
    std::vector<std::string> coarse;
    double done = 0;
    for (auto& [bench, suite, scenario] : planned) {
        const std::string name = bench.name;
        const auto progress = [&](double share) {
            if (options.progress)
                options.progress((done + share) / static_cast<double>(planned.size()), name);
        };
        if (scenario && coarse.empty()) add_step_warnings(*scenario->source, controllers, coarse);
        if (scenario) run_bench(*scenario, bench, progress);
        ++done;
        for (const Criterion& criterion : bench.criteria) {
            ++assessment.criteria;
            if (!criterion.passed) ++assessment.failed;
        }
        assessment.suites[suite].benches.push_back(std::move(bench));
    }
    assessment.warnings.insert(assessment.warnings.end(), coarse.begin(), coarse.end());
    table.write(table_csv(assessment));
    report.write(report_html(assessment));
    DraftFile::publish_together({&table, &report});
    return assessment;
}

}  // namespace gridwave::assess
