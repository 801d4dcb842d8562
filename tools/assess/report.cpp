#include "tools/assess/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "report_style.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/markup.hpp"
#include "version.hpp"

namespace gridwave::assess {
namespace {

std::string with_unit(double value, const std::string& unit, int digits = 4) {
    return fmt::format("{:.{}g}{}{}", value + 0.0, digits, unit.empty() ? "" : " ", unit);
}

std::string number_cell(double value) {
    return std::isfinite(value) ? fmt::format("{:.9g}", value + 0.0) : "";
}

std::string verdict_html(bool passed) {
    return passed ? R"(<span class="pass">✓ pass</span>)" : R"(<span class="fail">✗ fail</span>)";
}

std::string paragraph(std::string_view style, const std::string& text) {
    return text.empty() ? "" : fmt::format("<p class=\"{}\">{}</p>\n", style, escape_markup(text));
}

bool passes(const Bench& bench) { return std::ranges::all_of(bench.criteria, &Criterion::passed); }

std::string summary_html(const SuiteResult& suite, int& benches) {
    std::string html = fmt::format(
        "<h2>{}</h2>\n",
        escape_markup(suite.title.empty() ? suite.name : suite.name + ": " + suite.title));
    html += paragraph("quiet", suite.source.empty() ? "" : "Source: " + suite.source);
    for (const std::string& note : suite.notes) html += paragraph("quiet", note);
    html += paragraph("quiet", "Values: " + suite.values);
    html += "<table><thead><tr><th>Test<th>Verdict<th>Met<th>What it is, and what fails</thead>\n";
    for (const Bench& bench : suite.benches) {
        std::vector<std::string> failures;
        for (const Criterion& criterion : bench.criteria) {
            if (!criterion.passed) failures.push_back(escape_markup(criterion.name));
        }
        html +=
            fmt::format(R"(<tr><td><a href="#test{}">{}</a><td>{}<td class="count">{} of {}<td>{})",
                        ++benches, escape_markup(bench.name), verdict_html(failures.empty()),
                        bench.criteria.size() - failures.size(), bench.criteria.size(),
                        escape_markup(bench.title));
        if (!failures.empty())
            html += fmt::format("<br><b>Fails: {}</b>", fmt::join(failures, ", "));
        html += '\n';
    }
    return html + "</table>\n";
}

std::string criterion_html(const Criterion& criterion, const SuiteResult& suite) {
    std::string html = fmt::format(R"(<div class="criterion"><div>{} <b>{}</b>{}<dl>)",
                                   verdict_html(criterion.passed), escape_markup(criterion.name),
                                   paragraph("", criterion.title));
    if (criterion.plot.empty())
        return html + "</dl></div>" + paragraph("warning", criterion.note) + "</div>\n";
    for (const auto& [label, text] :
         {std::pair{"Measured", measured_text(criterion)},
          {"Limit", limit_text(criterion)},
          {"Source", criterion.source.empty() ? suite.name : criterion.source}}) {
        html += fmt::format("<dt>{}<dd>{}", label, escape_markup(text));
    }
    return fmt::format("{}</dl>{}</div><div>{}</div></div>\n", html,
                       paragraph("quiet", criterion.note), criterion.plot);
}

std::string bench_html(const Bench& bench, const SuiteResult& suite, int number) {
    std::string html = fmt::format("<section id=\"test{}\"><h3>{}, {} {}</h3>\n", number,
                                   escape_markup(suite.name), escape_markup(bench.name),
                                   verdict_html(passes(bench)));
    html +=
        paragraph("quiet", bench.title + (bench.values.empty() ? "" : " (" + bench.values + ")"));
    html += paragraph("quiet", suite.source);
    for (const std::string& finding : bench.findings) html += paragraph("warning", finding);
    for (const Criterion& criterion : bench.criteria) html += criterion_html(criterion, suite);
    for (const std::string& plot : bench.plots) {
        html += fmt::format(
            "<div class=\"criterion\"><p class=\"quiet\">Not judged</p><div>{}</div></div>\n",
            plot);
    }
    return html + "</section>\n";
}

}  // namespace

std::string measured_text(const Criterion& criterion) {
    if (!given(criterion.measured)) return "none";
    // A value that fails must not read as its limit.
    const double limit = criterion.is_held_from_below() ? criterion.at_least : criterion.at_most;
    const bool close =
        !criterion.passed && with_unit(criterion.measured, "") == with_unit(limit, "");
    return with_unit(criterion.measured, criterion.unit, close ? 10 : 4);
}

std::string limit_text(const Criterion& criterion) {
    const bool low = criterion.at_least > -unbounded, high = criterion.at_most < unbounded;
    if (low && high)
        return with_unit(criterion.at_least, "") + " to " +
               with_unit(criterion.at_most, criterion.unit);
    if (low) return "at least " + with_unit(criterion.at_least, criterion.unit);
    return high ? "at most " + with_unit(criterion.at_most, criterion.unit) : "";
}

std::string table_csv(const Assessment& assessment) {
    std::string text = "test,criterion,measured,limit,verdict,bound,unit,suite,source,note\n";
    for (const SuiteResult& suite : assessment.suites) {
        for (const Bench& bench : suite.benches) {
            for (const Criterion& own : bench.criteria) {
                const bool from_below = own.is_held_from_below();
                const std::string limit = number_cell(from_below ? own.at_least : own.at_most);
                const char* bound = from_below ? "at_least" : "at_most";
                text += fmt::format("{},{},{},{},{},{},{},{},{},{}\n", csv_cell(bench.name),
                                    csv_cell(own.name), number_cell(own.measured), limit,
                                    own.passed ? "pass" : "fail", limit.empty() ? "" : bound,
                                    csv_cell(own.unit), csv_cell(suite.name), csv_cell(own.source),
                                    csv_cell(own.note));
            }
        }
    }
    return text;
}

std::string report_html(const Assessment& assessment) {
    const std::string title =
        escape_markup(assessment.title.empty() ? assessment.file : assessment.title);
    std::string html = fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<title>{0}</title>\n<style>\n{1}</style></head><body>\n<h1>{0}</h1>\n",
        title, report_style);
    html += paragraph("quiet", fmt::format("{}: {}. Assessed by gridwave {}.", assessment.file,
                                           assessment.plant, version));
    if (!assessment.overrides.empty()) {
        html += paragraph("quiet", fmt::format("Changed from the file: {}",
                                               fmt::join(assessment.overrides, ", ")));
    }
    html += fmt::format("<p class=\"outcome\">{} {} of {} criteria are met.</p>\n",
                        verdict_html(assessment.failed == 0),
                        assessment.criteria - assessment.failed, assessment.criteria);
    html +=
        paragraph("notice",
                  "This is screening, and not a submission. It shows how this model of the plant "
                  "behaves on these benches, and does not replace the studies and the models that "
                  "the operator asks for.");
    for (const std::string& warning : assessment.warnings) html += paragraph("warning", warning);
    int benches = 0;
    for (const SuiteResult& suite : assessment.suites) html += summary_html(suite, benches);
    html += "<div class=\"details\">\n";
    benches = 0;
    for (const SuiteResult& suite : assessment.suites) {
        for (const Bench& bench : suite.benches) html += bench_html(bench, suite, ++benches);
    }
    return html + "</div></body></html>\n";
}

}  // namespace gridwave::assess
