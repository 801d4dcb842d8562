#include "networks/run/flow.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"

namespace gridwave::cli {
namespace {

/// Entries are printed one by one, since an ordered JSON object takes quadratic time to fill.
void print_flow_json(const Case& source, const Flow& flow) {
    using Json = nlohmann::ordered_json;
    const auto print_entry = [](std::size_t index, const std::string& name, const Json& entry) {
        fmt::print("{}\n    {}: {}", index > 0 ? "," : "", Json(name).dump(), entry.dump());
    };
    fmt::print("{{\n  \"buses\": {{");
    for (std::size_t k = 0; k < flow.buses.size(); ++k) {
        const auto& [v, angle, frequency] = flow.buses[k];
        print_entry(k, source.buses[k].name, {{"v", v}, {"angle", angle}, {"f", frequency}});
    }
    fmt::print("\n  }},\n  \"units\": {{");
    for (std::size_t k = 0; k < flow.units.size(); ++k) {
        const Flow::OfUnit& unit = flow.units[k];
        Json entry{{"p", unit.power.real()}, {"q", unit.power.imag()}};
        for (const auto& [name, value] : unit.signals) entry[name] = value;
        entry["p_bus"] = unit.power.real();
        entry["q_bus"] = unit.power.imag();
        entry["references"] = Json::object();
        for (const auto& [key, value] : unit.references) entry["references"][key] = value;
        print_entry(k, source.components[unit.component].name, entry);
    }
    fmt::print("\n  }}\n}}\n");
}

void print_flow_table(const Case& source, const Flow& flow) {
    std::size_t width = 4;
    for (const Bus& bus : source.buses) width = std::max(width, bus.name.size());
    for (const Flow::OfUnit& unit : flow.units) {
        width = std::max(width, source.components[unit.component].name.size());
    }
    fmt::print("{:<{}} {:>11} {:>11} {:>11}\n", "bus", width, "v (pu)", "angle (deg)", "f (Hz)");
    for (std::size_t k = 0; k < flow.buses.size(); ++k) {
        const auto& [v, angle, frequency] = flow.buses[k];
        fmt::print("{:<{}} {:11.6f} {:11.4f} {:11.5f}\n", source.buses[k].name, width, v, angle,
                   frequency);
    }
    fmt::print("\n{:<{}} {:>11} {:>11}  {}\n", "unit", width, "p_bus (pu)", "q_bus (pu)",
               "solved references");
    for (const Flow::OfUnit& unit : flow.units) {
        fmt::print("{:<{}} {:11.6f} {:11.6f}", source.components[unit.component].name, width,
                   unit.power.real(), unit.power.imag());
        for (const auto& [name, value] : unit.signals) {
            if (name == "speed") fmt::print("  speed = {:.6g}", value);
        }
        for (const auto& [key, value] : unit.references) fmt::print("  {} = {:.6g}", key, value);
        fmt::print("\n");
    }
}

}  // namespace

void add_flow(CLI::App& app) {
    struct Options {
        CaseOptions input;
        bool json = false;
    };
    const auto options = std::make_shared<Options>();
    CLI::App& command = *app.add_subcommand("flow", "Solve a case's power flow");
    options->input.add_to(command);
    command.add_flag("--json", options->json, "Print JSON in place of the tables");
    command.callback([options] {
        const Case source = options->input.load();
        const Flow flow = solve_flow(source);
        for (const Finding& finding : flow.findings) spdlog::warn("{}", finding.text);
        (options->json ? print_flow_json : print_flow_table)(source, flow);
    });
}

}  // namespace gridwave::cli
