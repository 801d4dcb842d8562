#include "tools/studies/sweep.hpp"

#include <fmt/format.h>

#include "networks/case/load.hpp"
#include "tools/studies/folder.hpp"
#include "tools/studies/limits.hpp"
#include "tools/studies/pool.hpp"
#include "tools/studies/scenario.hpp"

namespace gridwave::studies {

std::string SweepSummary::findings_text() const {
    std::string text;
    for (const auto& [kind, count] : findings) {
        text += fmt::format("{}{} in {} scenario{}", text.empty() ? "" : ", ", kind, count,
                            count == 1 ? "" : "s");
    }
    return text;
}

SweepSummary sweep(const Study& study, const std::filesystem::path& folder,
                   const SweepOptions& options) {
    if (options.jobs < 0 || options.jobs > limits::jobs) {
        throw InputError(fmt::format("the number of jobs must be from 0 to {}", limits::jobs));
    }
    SweepFolder output(study, folder, options.restart);
    run_on_threads(study, {output.done(), study.scenarios, options.jobs, output.waveforms(),
                           [&](std::string_view rows) { output.append(rows); },
                           [&](std::int64_t done) {
                               return !options.progress || options.progress(done, study.scenarios);
                           }});
    return output.finish();
}

std::string scenario_case(const Study& study, std::int64_t number) {
    if (number < 1 || number > study.scenarios) {
        throw InputError(
            fmt::format("there is no scenario {}; the study has 1 to {}", number, study.scenarios));
    }
    return resolved_yaml(ScenarioMaker(study).whole_case(study.values(number - 1)));
}

}  // namespace gridwave::studies
