#include "networks/analysis/response.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/analysis_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"

namespace gridwave::cli {
namespace {

struct ResponseOptions : AnalysisOptions {
    ResponseRequest request;
    std::vector<std::string> listed;
    std::optional<std::string> from;
    std::string to = "1 kHz";
    std::optional<int> points;

    [[nodiscard]] std::vector<double> frequencies(const Base& base) const {
        std::vector<double> values;
        for (const std::string& text : listed)
            values.push_back(parse_frequency(text, "--frequencies", base));
        if (!values.empty()) return values;
        const double low =
            parse_frequency(from.value_or(request.scan ? "1" : "0.1"), "--from", base);
        const double high = parse_frequency(to, "--to", base);
        if (!(low > 0 && low < high)) {
            throw InputError(fmt::format(
                "--from ({:g} Hz) must be above zero and below --to ({:g} Hz)", low, high));
        }
        return spaced(low, high, points.value_or(request.scan ? 31 : json ? 401 : 41), true);
    }
};

void print_response_json(const std::vector<double>& frequencies,
                         const std::vector<Response>& responses) {
    fmt::print("{{\"frequencies\": [{}],\n \"responses\": [", fmt::join(frequencies, ", "));
    for (const Response& response : responses) {
        std::vector<double> real, imag;
        for (const Complex value : response.values) {
            real.push_back(value.real());
            imag.push_back(value.imag());
        }
        fmt::print(
            "{}\n  {{\"input\": {}, \"output\": {}, \"method\": \"{}\",\n   \"real\": [{}],\n   "
            "\"imag\": [{}]}}",
            &response == responses.data() ? "" : ",", nlohmann::json(response.input).dump(),
            nlohmann::json(response.output).dump(), response.scanned ? "scan" : "linear",
            fmt::join(real, ", "), fmt::join(imag, ", "));
    }
    fmt::print("]}}\n");
}

void print_response_tables(const ResponseRequest& request, const std::vector<Response>& responses) {
    const std::size_t count = responses.size() / (request.scan ? 2 : 1);
    for (std::size_t k = 0; k < count; ++k) {
        fmt::print("{}{} → {}\n{:>12} {:>12} {:>10} {:>12}", k > 0 ? "\n" : "", responses[k].input,
                   responses[k].output, "f (Hz)", "gain", "gain (dB)", "phase (deg)");
        if (request.scan) fmt::print(" {:>12} {:>12}", "scanned gain", "phase (deg)");
        for (std::size_t tone = 0; tone < request.frequencies.size(); ++tone) {
            const Complex value = responses[k].values[tone];
            fmt::print("\n{:12.5g} {:12.5g} {:10.2f} {:12.2f}", request.frequencies[tone],
                       abs(value), 20 * std::log10(abs(value)), arg(value) / degree);
            if (!request.scan) continue;
            const Complex scanned = responses[count + k].values[tone];
            fmt::print(" {:12.5g} {:12.2f}", abs(scanned), arg(scanned) / degree);
        }
        fmt::print("\n");
    }
}

void add_frequency_options(CLI::App& command, ResponseOptions& options) {
    CLI::Option* from = command.add_option("--from", options.from,
                                           "The lowest frequency; 0.1 Hz, or 1 Hz in a scan");
    CLI::Option* to =
        command.add_option("--to", options.to, "The highest frequency; 1 kHz by default");
    CLI::Option* points = command.add_option("--points", options.points,
                                             "The number of frequencies, in equal ratios");
    points->check(CLI::Range(2, 100'000).description(""));
    add_list(command, "--frequencies", options.listed, "These frequencies, in place of a range")
        ->type_name("LIST")
        ->excludes(from->type_name("HZ"), to->type_name("HZ"), points);
}

}  // namespace

void add_response(CLI::App& app) {
    const auto options = std::make_shared<ResponseOptions>();
    ResponseRequest& request = options->request;
    CLI::App& command =
        *app.add_subcommand("response", "Find a frequency response, or a dq admittance");
    options->add_to(command);
    add_list(command, "--input", request.inputs, "Parameters, as in grid.voltage,grid.frequency");
    add_list(command, "--output", request.outputs, "Signals, as in inv.id,inv.iq");
    command
        .add_option("--admittance", request.admittance,
                    "In place of those, the admittance of a component or of all at a bus")
        ->type_name("NAME");
    add_list(command, "--without", request.without,
             "Components that a bus's admittance leaves out");
    add_frequency_options(command, *options);
    CLI::Option* scan =
        command.add_flag("--scan", request.scan, "Also measure it by injecting tones into the run");
    command
        .add_option("--amplitude", request.amplitude,
                    "Of the tones, as a share of the input; 1e-4 by default")
        ->type_name("SHARE")
        ->needs(scan);
    command.callback([options, &request] {
        const Case source = options->load_for_analysis();
        request.frequencies = options->frequencies(source.base);
        request.at = options->at(source);
        ProgressBar bar;
        const std::vector<Response> responses =
            find_response(source, request, [&](double share) { bar.show(share, "scan"); });
        bar.clear();
        if (options->json) return print_response_json(request.frequencies, responses);
        print_response_tables(request, responses);
    });
}

}  // namespace gridwave::cli
