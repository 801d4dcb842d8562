#include "tools/results/compare/reports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/results/markup.hpp"
#include "tools/results/plot/page.hpp"

namespace gridwave {
namespace {

std::string heading(const FileVerdict& verdict) {
    return verdict.tested + " against " + verdict.reference;
}

Table signal_table(const FileVerdict& verdict) {
    Table table{{"signal", "worst error", "at (s)", "allowed", "unit", "verdict"}};
    for (const auto& [name, unit, worst, failure] : verdict.signals) {
        table.rows.push_back({name, worst ? fmt::format("{:.3e}", worst->error) : "-",
                              worst ? fmt::format("{:.9g}", worst->time) : "-",
                              worst ? fmt::format("{:.3e}", worst->allowed) : "-", unit,
                              failure.empty() ? "ok" : "FAIL: " + failure});
        table.failed.push_back(!failure.empty());
    }
    return table;
}

std::string aligned(const Table& table) {
    auto rows = table.rows;
    rows.insert(rows.begin(), table.columns);
    std::vector<std::size_t> widths(table.columns.size());
    for (const auto& row : rows) {
        for (std::size_t k = 0; k + 1 < row.size(); ++k)
            widths[k] = std::max(widths[k], row[k].size());
    }
    std::string text;
    for (const auto& row : rows) {
        for (std::size_t k = 0; k < row.size(); ++k)
            text += fmt::format("  {:<{}}", row[k], widths[k]);
        text += '\n';
    }
    return text;
}

/// The JSON report has them all.
std::vector<std::string> first_differences(const FileVerdict& verdict) {
    constexpr std::size_t most = 30;
    std::vector<std::string> lines = verdict.differences;
    if (lines.size() <= most) return lines;
    lines.resize(most);
    lines.push_back(fmt::format("and {} more", verdict.differences.size() - most));
    return lines;
}

std::string base_caveat(const FileVerdict& verdict) {
    if (std::ranges::count(verdict.signals, "pu", &SignalVerdict::unit) < 2) return {};
    return "Each error in pu is on its signal's own base.";
}

std::string conclusion(const std::vector<FileVerdict>& verdicts) {
    std::size_t signals = 0;
    std::size_t failures = 0;
    for (const FileVerdict& verdict : verdicts) {
        signals += verdict.signals.size();
        failures += verdict.failure_count();
    }
    const auto counted = [](std::size_t count, const char* noun) {
        return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
    };
    if (failures == 0) return "PASS: " + counted(signals, "signal") + " within tolerance";
    return "FAIL: " + counted(failures, "problem") + " in " + counted(signals, "signal");
}

std::string junit_case(const FileVerdict& verdict, const std::string& name,
                       const std::string& failure) {
    const std::string start = fmt::format(R"(    <testcase classname="{}" name="{}")",
                                          escape_markup(verdict.tested), escape_markup(name));
    if (failure.empty()) return start + "/>\n";
    return fmt::format("{}><failure message=\"{}\"/></testcase>\n", start, escape_markup(failure));
}

std::string junit_suite(const FileVerdict& verdict) {
    std::string text =
        fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
                    escape_markup(heading(verdict)),
                    verdict.signals.size() + verdict.failures.size(), verdict.failure_count());
    for (std::size_t k = 0; k < verdict.failures.size(); ++k) {
        text += junit_case(verdict, fmt::format("whole run {}", k + 1), verdict.failures[k]);
    }
    for (auto [name, unit, worst, failure] : verdict.signals) {
        if (worst && !failure.empty()) {
            failure += fmt::format(": {:.3e} {} at {:.9g} s, where {:.3e} is allowed", worst->error,
                                   unit, worst->time, worst->allowed);
        }
        text += junit_case(verdict, name, failure);
    }
    std::string warnings;
    for (const std::string& warning : verdict.warnings) warnings += escape_markup(warning) + '\n';
    if (!warnings.empty()) text += "    <system-err>" + warnings + "</system-err>\n";
    return text + "  </testsuite>\n";
}

}  // namespace

bool all_pass(const std::vector<FileVerdict>& verdicts) {
    return std::ranges::all_of(verdicts,
                               [](const FileVerdict& v) { return v.failure_count() == 0; });
}

std::string text_report(const std::vector<FileVerdict>& verdicts) {
    std::string text;
    for (const FileVerdict& verdict : verdicts) {
        text += heading(verdict) + "\n";
        if (!verdict.signals.empty()) text += aligned(signal_table(verdict));
        for (const std::string& failure : verdict.failures) text += "  FAIL: " + failure + "\n";
        if (const std::string caveat = base_caveat(verdict); !caveat.empty())
            text += "  " + caveat + "\n";
        if (!verdict.differences.empty()) text += "  The cases differ:\n";
        for (const std::string& line : first_differences(verdict)) text += "    " + line + "\n";
    }
    return text + conclusion(verdicts) + "\n";
}

std::string json_report(const std::vector<FileVerdict>& verdicts) {
    using Json = nlohmann::ordered_json;
    Json comparisons = Json::array();
    for (const FileVerdict& verdict : verdicts) {
        Json signals = Json::array();
        for (const auto& [name, unit, worst, failure] : verdict.signals) {
            Json& signal = signals.emplace_back();
            signal["name"] = name;
            signal["unit"] = unit;
            signal["passed"] = failure.empty();
            signal["error"] = worst ? Json(worst->error) : Json();
            signal["time"] = worst ? Json(worst->time) : Json();
            signal["allowed"] = worst ? Json(worst->allowed) : Json();
            signal["message"] = failure;
        }
        Json& comparison = comparisons.emplace_back();
        comparison["result"] = verdict.tested;
        comparison["reference"] = verdict.reference;
        comparison["passed"] = verdict.failure_count() == 0;
        comparison["messages"] = verdict.failures;
        comparison["warnings"] = verdict.warnings;
        comparison["differences"] = verdict.differences;
        comparison["signals"] = std::move(signals);
    }
    Json report;
    report["passed"] = all_pass(verdicts);
    report["comparisons"] = std::move(comparisons);
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string junit_report(const std::vector<FileVerdict>& verdicts) {
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"gridwave compare\">\n";
    for (const FileVerdict& verdict : verdicts) text += junit_suite(verdict);
    return text + "</testsuites>\n";
}

std::string html_report(const std::vector<FileVerdict>& verdicts) {
    Page page;
    for (const FileVerdict& verdict : verdicts) {
        std::vector<std::string> notes = verdict.failures;
        notes.insert(notes.end(), verdict.warnings.begin(), verdict.warnings.end());
        page.add_table(heading(verdict), signal_table(verdict), notes);
        Table differences{{"difference"}};
        for (const std::string& line : first_differences(verdict))
            differences.rows.push_back({line});
        if (!differences.rows.empty()) page.add_table("How the cases differ", differences, {});
        if (!verdict.figure.panels.empty()) page.add_figure(verdict.figure);
    }
    return page.html(conclusion(verdicts));
}

}  // namespace gridwave
