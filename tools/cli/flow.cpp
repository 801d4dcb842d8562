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
        const auto& [v, angle, frequency, kv] = flow.buses[k];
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
    const auto print_section = [&](const char* name, const auto& members, const auto& entry_of) {
        fmt::print("\n  }},\n  \"{}\": {{", name);
        for (std::size_t k = 0; k < members.size(); ++k)
            print_entry(k, source.components[members[k].component].name, entry_of(members[k]));
    };
    const auto power_at = [&](int bus, Complex power) {
        return Json{{"bus", source.buses[bus].name}, {"mw", power.real()}, {"mvar", power.imag()}};
    };
    fmt::print("\n  }},\n  \"kv\": {{");
    for (std::size_t k = 0; k < flow.buses.size(); ++k)
        print_entry(k, source.buses[k].name, flow.buses[k].kv);
    print_section("generation", flow.units, [&](const Flow::OfUnit& unit) {
        Json entry = power_at(unit.bus, unit.mva());
        entry["rating_mva"] = unit.rating;
        return entry;
    });
    print_section("loads", flow.loads, [&](const Flow::OfPassive& load) {
        return power_at(load.ends[0].bus, load.ends[0].power);
    });
    print_section("branches", flow.branches, [&](const Flow::OfPassive& branch) {
        constexpr std::array names{"from", "to", "tertiary"};
        Json entry;
        for (std::size_t k = 0; k < branch.ends.size(); ++k)
            entry[names.at(k)] = power_at(branch.ends[k].bus, branch.ends[k].power);
        entry["loss"] = {{"mw", branch.loss().real()}, {"mvar", branch.loss().imag()}};
        entry["closed"] = branch.closed;
        return entry;
    });
    fmt::print("\n  }}\n}}\n");
}

/// The tables in MW, Mvar and kV.
class SiTables {
public:
    SiTables(const Case& source, const Flow& flow) : source_(source), flow_(flow) {
        for (const Bus& bus : source.buses) width_ = std::max(width_, bus.name.size());
        for (const Component& component : source.components) {
            if (component.host < 0) width_ = std::max(width_, component.name.size());
        }
        decimals_ =
            std::clamp(5 - static_cast<int>(std::floor(std::log10(source.base.power / 1e6))), 3, 9);
    }

    void print() const {
        row("\n", {"bus"}, {"v (kV)", "base (kV)"});
        for (std::size_t k = 0; k < flow_.buses.size(); ++k) {
            row("", {source_.buses[k].name},
                {fmt::format("{:.4f}", flow_.buses[k].kv),
                 fmt::format("{:.6g}", source_.buses[k].voltage / 1e3)});
        }
        Complex generation, demand, loss;
        row("\n", {"unit", "bus"}, {"gives (MW)", "(Mvar)", "rating (MVA)"});
        for (const Flow::OfUnit& unit : flow_.units) {
            row("", {name(unit), bus(unit.bus)},
                {mw(unit.mva()), mvar(unit.mva()), fmt::format("{:.6g}", unit.rating)});
            generation += unit.mva();
        }
        if (!flow_.loads.empty()) row("\n", {"load", "bus"}, {"draws (MW)", "(Mvar)"});
        for (const Flow::OfPassive& load : flow_.loads) {
            const auto& [at, power] = load.ends[0];
            row("", {name(load), bus(at)}, {mw(power), mvar(power)}, load.closed);
            demand += power;
        }
        if (!flow_.branches.empty()) {
            row("\n", {"branch", "from", "to"},
                {"from (MW)", "(Mvar)", "to (MW)", "(Mvar)", "loss (MW)"});
        }
        for (const Flow::OfPassive& branch : flow_.branches) {
            const auto &from = branch.ends[0], &to = branch.ends[1];
            row("", {name(branch), bus(from.bus), bus(to.bus)},
                {mw(from.power), mvar(from.power), mw(to.power), mvar(to.power), mw(branch.loss())},
                branch.closed);
            if (branch.ends.size() > 2) {
                const auto& [at, power] = branch.ends[2];
                row("", {name(branch), "-", bus(at)}, {"-", "-", mw(power), mvar(power), "-"},
                    branch.closed);
            }
            loss += branch.loss();
        }
        if (!flow_.branches.empty()) fmt::print("A branch's power counts into it at each end.\n");
        fmt::print("\nThe units give {} MW, the loads draw {} MW, and the branches lose {} MW.\n",
                   mw(generation), mw(demand), mw(loss));
    }

private:
    using Cells = std::initializer_list<std::string>;

    void row(std::string text, Cells names, Cells numbers, bool closed = true) const {
        for (const std::string& cell : names) text += fmt::format("{:<{}} ", cell, width_);
        for (const std::string& cell : numbers) text += fmt::format(" {:>12}", cell);
        fmt::print("{}{}\n", text, closed ? "" : "  open");
    }
    template <class Member>
    [[nodiscard]] const std::string& name(const Member& member) const {
        return source_.components[member.component].name;
    }
    [[nodiscard]] const std::string& bus(int index) const { return source_.buses[index].name; }
    [[nodiscard]] std::string mw(Complex power) const {
        const bool shows = std::abs(power.real()) >= 0.5 * std::pow(10, -decimals_);
        return fmt::format("{:.{}f}", shows ? power.real() : 0, decimals_);
    }
    [[nodiscard]] std::string mvar(Complex power) const { return mw(power.imag()); }

    const Case& source_;
    const Flow& flow_;
    std::size_t width_ = 6;
    int decimals_ = 3;
};

void print_flow_table(const Case& source, const Flow& flow) {
    std::size_t width = 4;
    for (const Bus& bus : source.buses) width = std::max(width, bus.name.size());
    for (const Flow::OfUnit& unit : flow.units) {
        width = std::max(width, source.components[unit.component].name.size());
    }
    fmt::print("{:<{}} {:>11} {:>11} {:>11}\n", "bus", width, "v (pu)", "angle (deg)", "f (Hz)");
    for (std::size_t k = 0; k < flow.buses.size(); ++k) {
        const auto& [v, angle, frequency, kv] = flow.buses[k];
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
    fmt::print(
        "\nAbove, a voltage is per unit of its bus's base, and a unit's values of its own "
        "rating.\n");
    SiTables(source, flow).print();
}

}  // namespace

void add_flow(CLI::App& app) {
    struct Options {
        CaseOptions input;
        bool json = false;
    };
    const auto options = std::make_shared<Options>();
    CLI::App& command = *app.add_subcommand(
        "flow", "Solve a case's power flow: voltages, outputs and branch flows");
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
