#pragma once

#include <optional>

#include "networks/analysis/modes.hpp"
#include "networks/case/units.hpp"
#include "tools/cli/case_options.hpp"

namespace gridwave::cli {

/// What `modes` and `response` share.
struct AnalysisOptions : CaseOptions {
    std::optional<std::string> time;
    bool json = false;

    void add_to(CLI::App& command) {
        CaseOptions::add_to(command);
        command.add_option("--at", time, "Analyse the system as its events have left it by then")
            ->type_name("TIME");
        command.add_flag("--json", json, "Print JSON, which 'gridwave plot' draws");
    }

    [[nodiscard]] Case load_for_analysis() const {
        Case source = load();
        for (const std::string& text : approximations(source)) spdlog::warn("{}", text);
        return source;
    }
    [[nodiscard]] std::optional<double> at(const Case& source) const {
        if (!time) return std::nullopt;
        return parse_time(*time, "--at", source.base);
    }
};

/// Adds an option that takes a list, separated by commas or repeated.
inline CLI::Option* add_list(CLI::App& command, const std::string& name,
                             std::vector<std::string>& list, const std::string& help) {
    return command.add_option(name, list, help)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("NAMES");
}

}  // namespace gridwave::cli
