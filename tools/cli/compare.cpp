#include <spdlog/spdlog.h>

#include <iostream>
#include <set>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/waveform_options.hpp"
#include "tools/results/compare/reports.hpp"
#include "tools/results/compare/tolerances.hpp"
#include "tools/results/file_kind.hpp"

namespace gridwave::cli {
namespace {

struct CompareArguments {
    std::string tested, reference;
    std::vector<std::string> absolute, relative, time;
    std::string json, junit, html;
    CompareOptions options;
};

CompareOptions compare_options(const CompareArguments& given) {
    CompareOptions options = given.options;
    for (const std::string_view text : given.absolute) {
        const std::size_t value = text.rfind('=') + 1;
        const std::string pattern(trim(text.substr(0, value > 0 ? value - 1 : 0)));
        options.absolute.push_back(parse_tolerance("--abs-tol", pattern, text.substr(value)));
    }
    options.relative = parse_settings("--rel-tol", given.relative);
    options.time = parse_settings("--time-tol", given.time, parse_seconds);
    options.draw = !given.html.empty();
    if (options.window.from > options.window.to) throw InputError("--from is later than --to");
    return options;
}

void check_reports(const CompareArguments& given) {
    std::set<std::filesystem::path> taken;
    for (const auto& [report, kind] :
         {std::pair(given.json, FileKind::json), std::pair(given.junit, FileKind::junit),
          std::pair(given.html, FileKind::page)}) {
        if (report.empty()) continue;
        check_report_name(report);
        for (const auto& input : {given.tested, given.reference})
            refuse_to_overwrite(input, report);
        check_replaceable(report, kind);
        if (std::filesystem::is_other(report) || standard_stream(report) != nullptr) continue;
        if (!taken.insert(weakly_canonical(absolute(link_target(report)))).second) {
            throw InputError(report + ": two reports cannot share one file");
        }
    }
}

void run_comparison(const CompareArguments& given, bool json_to_output) {
    check_reports(given);
    const auto verdicts = compare(given.tested, given.reference, compare_options(given));
    std::cout << (json_to_output ? json_report(verdicts) : text_report(verdicts));
    if (!given.json.empty()) write_text(given.json, json_report(verdicts));
    if (!given.junit.empty()) write_text(given.junit, junit_report(verdicts));
    if (!given.html.empty()) write_text(given.html, html_report(verdicts));
    for (const FileVerdict& verdict : verdicts) {
        for (const std::string& warning : verdict.warnings) spdlog::warn("{}", warning);
    }
    if (!all_pass(verdicts)) throw CLI::RuntimeError(1);
}

}  // namespace

void add_compare(CLI::App& app) {
    const auto given = std::make_shared<CompareArguments>();
    CLI::App& command = *app.add_subcommand("compare", "Check a result against a reference");
    command.add_option("A", given->tested, "A result, a CSV, COMTRADE or PSCAD file, or a folder")
        ->required();
    command.add_option("B", given->reference, "The reference, of any of those kinds")->required();
    const auto add_repeated = [&](const char* name, std::vector<std::string>& texts,
                                  const char* form, const char* help) {
        command.add_option(name, texts, help)->option_text(form)->allow_extra_args(false);
    };
    add_repeated("--abs-tol", given->absolute, "[SIGNAL=]VALUE",
                 "Absolute tolerance, like 1e-3 or 0.5MW (default 1e-6)");
    add_repeated("--rel-tol", given->relative, "[SIGNAL=]VALUE",
                 "Relative tolerance, as a fraction of |B| (default 0)");
    add_repeated("--time-tol", given->time, "[SIGNAL=]TIME", "Allowed shift in time (default 0)");
    add_waveform_options(command, given->options.signals, given->options.window);
    add_foreign_options(command, given->options.foreign);
    const CLI::Option* json =
        command.add_option("--json", given->json, "Report as JSON, to FILE or standard output")
            ->expected(0, 1)
            ->option_text("[FILE]");
    command.add_option("--junit", given->junit, "Write JUnit XML")->type_name("FILE");
    command.add_option("--html", given->html, "Write a page with overlays and errors")
        ->type_name("FILE");
    command.footer("SIGNAL may have * in it. The options that take one may be repeated.");
    command.callback(
        [given, json] { run_comparison(*given, json->count() > 0 && given->json.empty()); });
}

}  // namespace gridwave::cli
