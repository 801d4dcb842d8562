#include "networks/text/text_file.hpp"
#include "tools/assess/assess.hpp"
#include "tools/python/bindings/bindings.hpp"
#include "tools/results/csv.hpp"
#include "tools/studies/limits.hpp"
#include "tools/studies/sweep.hpp"
#include "tools/studies/yaml_text.hpp"

namespace gridwave::python {
namespace {

using Texts = std::vector<std::string>;

/// The table's path, and the findings in words.
nb::tuple sweep_heeding_signals(const studies::Study& study, const std::filesystem::path& folder,
                                int jobs, bool restart) {
    const auto keep_going = [](std::int64_t /*done*/, std::int64_t /*scenarios*/) {
        return no_signal_handler_raised();
    };
    const studies::SweepSummary summary = compute_until_signal([&] {
        if (jobs < 0 || jobs > limits::jobs) {
            throw InputError("jobs must be from 0 to " + std::to_string(limits::jobs));
        }
        return studies::sweep(study, folder, {jobs, restart, keep_going});
    });
    return nb::make_tuple(summary.table, to_text(summary.findings_text()));
}

/// The warnings, and a tuple for each criterion.
nb::tuple assess_heeding_signals(const std::filesystem::path& plant,
                                 const std::filesystem::path& folder, const Texts& suites,
                                 const Texts& overrides, const Texts& values, bool allow_code) {
    const auto heed = [](double /*share*/, const std::string& /*bench*/) {
        if (!no_signal_handler_raised()) throw StoppedBySignal{};
    };
    const assess::Assessment result = compute_until_signal([&] {
        return assess::assess(plant, folder, {suites, overrides, values, allow_code, heed});
    });
    nb::list rows;
    for (const assess::SuiteResult& suite : result.suites) {
        for (const assess::Bench& bench : suite.benches) {
            for (const assess::Criterion& own : bench.criteria) {
                rows.append(nb::make_tuple(to_text(suite.name), to_text(bench.name),
                                           to_text(own.name), own.measured, own.at_least,
                                           own.at_most, to_text(own.unit), own.passed,
                                           to_text(own.source), to_text(own.note)));
            }
        }
    }
    return nb::make_tuple(to_texts(result.warnings), rows);
}

/// The cells of each row, without the empty ones at its end.
nb::list rows_in(const std::filesystem::path& table) {
    const std::string text = compute([&] { return read_text(table, max_csv_bytes); });
    nb::list rows;
    v1::with_public_errors([&] {
        for (CsvRows reader(text, table.string()); reader.next();) {
            rows.append(to_texts(reader.cells()));
        }
    });
    return rows;
}

}  // namespace

void bind_studies(nb::module_& module) {
    using studies::Study;
    nb::class_<Study>(module, "Study")
        .def_static(
            "load",
            [](const std::filesystem::path& path, const Texts& overrides, bool allow_code) {
                return compute([&] { return studies::load_study(path, overrides, allow_code); });
            })
        .def_static("parse",
                    [](const std::string& yaml, const std::string& name, const Texts& overrides,
                       bool allow_code) {
                        return compute([&] {
                            return studies::parse_study(yaml, name, overrides, allow_code);
                        });
                    })
        .def("warnings", [](const Study& self) { return to_texts(self.warnings); })
        .def("sweep", sweep_heeding_signals);
    module.def("assess", assess_heeding_signals);
    module.def("table_rows", rows_in);
    module.def("stated_yaml", [](const v1::Case& source) {
        return studies::flow_yaml(v1::Access::document(source).root);
    });
}

}  // namespace gridwave::python
