#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "networks/analysis/locus.hpp"
#include "tools/cli/analysis_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"

namespace gridwave::cli {
namespace {

struct ModesOptions : AnalysisOptions {
    std::vector<std::string> parameters;
    std::string from, to;
    int points = 51;
    bool logarithmic = false;
};

/// The members "states" and "modes" of a JSON object, with a line for each mode.
void print_modes_members(const Modes& found) {
    std::vector<std::string> states;
    for (const std::string& state : found.states) states.push_back(nlohmann::json(state).dump());
    fmt::print("\"states\": [{}],\n \"modes\": [", fmt::join(states, ", "));
    for (const Mode& mode : found.modes) {
        std::vector<std::string> shares;
        for (const auto& [state, share] : mode.participation) {
            shares.push_back(fmt::format("{}: {:.6g}", states[state], share));
        }
        fmt::print(
            "{}\n  {{\"real\": {}, \"imag\": {}, \"frequency\": {}, \"damping\": {}, "
            "\"participation\": {{{}}}}}",
            &mode == found.modes.data() ? "" : ",", mode.eigenvalue.real(), mode.eigenvalue.imag(),
            mode.frequency(), mode.damping(), fmt::join(shares, ", "));
    }
    fmt::print("]");
}

void print_locus_json(const std::vector<std::string>& parameters, const Locus& locus) {
    nlohmann::ordered_json limits = nlohmann::ordered_json::array();
    for (const Locus::Limit& limit : locus.limits) {
        limits.push_back({{"value", limit.value},
                          {"real", limit.eigenvalue.real()},
                          {"imag", limit.eigenvalue.imag()},
                          {"stable_below", limit.stable_below},
                          {"loses_equilibrium", limit.loses_equilibrium}});
    }
    fmt::print(
        "{{\"parameters\": {},\n\"limits\": {},\n\"without_equilibrium\": [{}],\n\"locus\": [",
        nlohmann::json(parameters).dump(), limits.dump(),
        fmt::join(locus.without_equilibrium, ", "));
    for (const Locus::Point& point : locus.points) {
        fmt::print("{}\n{{\"value\": {}, \"stable\": {}, ",
                   &point == locus.points.data() ? "" : ",", point.value, point.modes.stable());
        print_modes_members(point.modes);
        fmt::print("}}");
    }
    fmt::print("]}}\n");
}

constexpr auto mode_headings =
    "   real (1/s)  imag (rad/s)        f (Hz)  damping (%)  leading states";

std::string mode_row(const Modes& found, const Mode& mode) {
    constexpr std::size_t most_states = 4;
    constexpr double least_shown = 0.05;
    std::vector<std::string> leading;
    for (const auto& [state, share] : mode.participation) {
        if (leading.size() == most_states || (share < least_shown && !leading.empty())) break;
        leading.push_back(fmt::format("{} {:.2f}", found.states[state], share));
    }
    const double imag = std::abs(mode.eigenvalue.imag());
    return fmt::format("{:13.4f} {:>13} {:13.4f} {:12.2f}  {}", mode.eigenvalue.real(),
                       imag == 0 ? "0" : fmt::format("±{:.4f}", imag), mode.frequency(),
                       100 * mode.damping(), fmt::join(leading, ", "));
}

void print_modes_table(const Modes& found) {
    if (found.modes.empty())
        return fmt::print("no modes: nothing in the case has a state that moves\n");
    fmt::print("{}\n", mode_headings);
    int growing = 0, undamped = 0;
    for (const Mode& mode : found.modes) {
        if (mode.eigenvalue.imag() >= 0) fmt::print("{}\n", mode_row(found, mode));
        growing += static_cast<int>(mode.eigenvalue.real() > 0);
        undamped += static_cast<int>(mode.eigenvalue.real() == 0);
    }
    fmt::print("\n{}: {} growing, {} undamped, {} decaying\n",
               found.stable() ? "stable" : "unstable", growing, undamped,
               std::ssize(found.modes) - growing - undamped);
}

void print_locus_table(const std::vector<std::string>& parameters, const Locus& locus) {
    const std::string name = fmt::format("{}", fmt::join(parameters, " = "));
    fmt::print("The rightmost mode for each value of {}\n\n{:>12} {}\n", name, "value",
               mode_headings);
    for (const auto& [value, found] : locus.points) {
        fmt::print("{:12.6g} {}\n", value,
                   found.modes.empty() ? "" : mode_row(found, found.modes[0]));
    }
    fmt::print("\n");
    for (const Locus::Limit& limit : locus.limits) {
        const double hertz = Mode{limit.eigenvalue}.frequency();
        const std::string crossing =
            hertz == 0 ? "a real mode crosses" : fmt::format("a mode at {:.5g} Hz crosses", hertz);
        fmt::print("stable {} {} = {:.6g}, where {}\n", limit.stable_below ? "below" : "above",
                   name, limit.value,
                   limit.loses_equilibrium ? "the equilibrium is lost" : crossing);
    }
    if (locus.limits.empty()) {
        fmt::print("{} at every value\n", locus.points[0].modes.stable() ? "stable" : "unstable");
    }
}

void trace_locus(const ModesOptions& options, const Case& source) {
    const double from = parameter_value(source, options.parameters.at(0), options.from);
    const double to = parameter_value(source, options.parameters.at(0), options.to);
    if (from == to) throw InputError("--from and --to are the same; give a range");
    if (options.logarithmic && !(from * to > 0)) {
        throw InputError("--log needs a range that does not reach zero");
    }
    ProgressBar bar;
    const Locus locus = find_locus(
        source, options.parameters, spaced(from, to, options.points, options.logarithmic),
        options.at(source), [&](double share) { bar.show(share, "root locus"); });
    bar.clear();
    if (const auto& missing = locus.without_equilibrium; !missing.empty()) {
        spdlog::warn("no equilibrium was found for {} of the values, between {:g} and {:g}",
                     missing.size(), missing.front(), missing.back());
    }
    (options.json ? print_locus_json : print_locus_table)(options.parameters, locus);
}

}  // namespace

void add_modes(CLI::App& app) {
    const auto options = std::make_shared<ModesOptions>();
    CLI::App& command =
        *app.add_subcommand("modes", "Find a case's eigenvalues, or their locus over a parameter");
    options->add_to(command);
    CLI::Option* vary = add_list(command, "--vary", options->parameters,
                                 "Parameters that move together, as in inv.eta1,inv.eta2");
    vary->needs(command.add_option("--from", options->from, "Their first value")
                    ->type_name("VALUE")
                    ->needs(vary));
    vary->needs(command.add_option("--to", options->to, "Their last value")
                    ->type_name("VALUE")
                    ->needs(vary));
    command.add_option("--points", options->points, "The number of values; 51 by default")
        ->check(CLI::Range(2, 10'000).description(""))
        ->needs(vary);
    command.add_flag("--log", options->logarithmic, "Space them in equal ratios")->needs(vary);
    command.callback([options, vary] {
        const Case source = options->load_for_analysis();
        if (vary->count() > 0) return trace_locus(*options, source);
        const Modes found = find_modes(source, options->at(source));
        const auto drifts = [](const Mode& mode) {
            return mode.eigenvalue.real() > 0 && mode.eigenvalue.imag() == 0;
        };
        if (std::ranges::any_of(found.modes, drifts)) {
            spdlog::warn(
                "a mode grows without oscillating, as on the far side of a power-angle curve; the "
                "case may have another equilibrium that is stable, which a run would show");
        }
        if (!options->json) return print_modes_table(found);
        fmt::print("{{\"stable\": {},\n ", found.stable());
        print_modes_members(found);
        fmt::print("}}\n");
    });
}

}  // namespace gridwave::cli
