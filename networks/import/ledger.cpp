#include "networks/import/ledger.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "networks/import/grid.hpp"

namespace gridwave::importing {
namespace {

struct Tally {
    std::array<std::size_t, 4> records{};  ///< by Fate
    std::array<double, 4> megawatts{};

    void add(Fate fate, double power) {
        ++records[static_cast<std::size_t>(fate)];
        megawatts[static_cast<std::size_t>(fate)] += std::abs(power);
    }

    [[nodiscard]] std::string line(std::string_view model) const {
        std::string text = fmt::format("{:<20}", printable(std::string(model)));
        for (std::size_t k = 0; k < 3; ++k)
            text += fmt::format(" {:>9} {:>8.0f}", records[k], megawatts[k]);
        return text + fmt::format(" {:>15}", records[3]);
    }
};

}  // namespace

std::vector<std::string> ledger_table(const Grid& grid) {
    if (grid.ledger.empty()) return {};
    std::map<std::string_view, double> outputs;
    std::map<std::string_view, Tally> models;
    for (const GridUnit& unit : grid.units) {
        outputs[unit.name] = unit.power.real();
        if (!unit.is_load && !unit.dynamics.has_record)
            models["(no record)"].add(Fate::replaced, unit.power.real());
    }
    for (const auto& [model, fate, unit, megawatts] : grid.ledger) {
        const auto output = outputs.find(unit);
        if (output != outputs.end()) {
            models[model].add(fate, output->second);
        } else {
            models[model].add(unit.empty() ? fate : Fate::out_of_service, megawatts);
        }
    }
    std::vector lines{fmt::format("{0:<20} {1:>9} {4:>8} {2:>9} {4:>8} {3:>9} {4:>8} {5:>15}",
                                  "model", "kept", "replaced", "dropped", "MW", "out of service")};
    std::array<std::size_t, 4> all{};
    for (const auto& [model, tally] : models) {
        lines.push_back(tally.line(model));
        for (std::size_t k = 0; k < all.size() && model[0] != '('; ++k) all[k] += tally.records[k];
    }
    lines.push_back(fmt::format("{0:<20} {2:>9} {1:8} {3:>9} {1:8} {4:>9} {1:8} {5:>15}",
                                "all records", "", all[0], all[1], all[2], all[3]));
    return lines;
}

}  // namespace gridwave::importing
