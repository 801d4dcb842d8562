#include "tools/results/plot/panels.hpp"

#include <algorithm>
#include <array>

#include "networks/text/words.hpp"

namespace gridwave {
namespace {

struct Known {
    std::string_view title;
    std::array<std::string_view, 3> quantities;
};
struct Twins {
    std::string_view instant, meter, title_of_instant;
};

/// In the order of the panels. Any other quantity has a panel of its own name after these.
constexpr auto known = std::to_array<Known>({
    {"Active power", {"p", "p1"}},
    {"Reactive power", {"q", "q1"}},
    {"Frequency", {"f", "frequency"}},
    {"Voltage", {"v", "v1"}},
    {"Current", {"i", "i1"}},
    {"RMS phase voltages", {"va_rms", "vb_rms", "vc_rms"}},
    {"RMS line-to-line voltages", {"vab_rms", "vbc_rms", "vca_rms"}},
    {"RMS phase currents", {"ia_rms", "ib_rms", "ic_rms"}},
    {"Negative- and zero-sequence voltage", {"v2", "v0"}},
    {"Negative- and zero-sequence current", {"i2", "i0"}},
    {"Active and reactive current", {"ip1", "iq1"}},
    {"Largest phase current", {"i_peak"}},
    {"Rate of change of frequency", {"rocof"}},
    {"Total harmonic distortion", {"thd"}},
    {"Phase voltages", {"va", "vb", "vc"}},
    {"Phase currents", {"ia", "ib", "ic"}},
});
constexpr auto twins = std::to_array<Twins>({
    {"p", "p1", "Instantaneous active power"},
    {"q", "q1", "Instantaneous reactive power"},
    {"f", "frequency", "Instantaneous frequency"},
    {"v", "v1", "Instantaneous voltage"},
    {"i", "i1", "Instantaneous current"},
});

}  // namespace

PanelPlace panel_of(const std::string& name, const std::set<std::string>& drawn) {
    const std::size_t start = name.find('.') + 1;
    const std::string quantity = name.substr(start);
    for (const auto& [instant, meter, title] : twins) {
        if (quantity == instant && drawn.contains(name.substr(0, start).append(meter))) {
            return {std::string(title), known.size() + 1};
        }
    }
    for (std::size_t rank = 0; rank < known.size() && !quantity.empty(); ++rank) {
        const auto& [title, quantities] = known[rank];
        if (std::ranges::count(quantities, quantity) > 0) return {std::string(title), rank};
    }
    return {quantity, known.size()};
}

PanelPlace panel_of_channel(const std::string& name, const std::string& suggested,
                            const std::set<std::string>& drawn) {
    if (!suggested.empty()) return {suggested, known.size()};
    // Only in a name like ours does a dot end the device's name, and `I1` is often a phase.
    const auto dot = name.find('.');
    const bool like_ours = dot != std::string::npos && name.find(' ', dot) == std::string::npos &&
                           name[dot + 1] >= 'a' && name[dot + 1] <= 'z';
    const bool like_quantity = name.find_first_of(".0123456789") == std::string::npos;
    if (like_ours) return panel_of(name, drawn);
    const PanelPlace place = panel_of(lower_case(name), drawn);
    return like_quantity && place.rank < known.size() ? place : PanelPlace{name, known.size()};
}

}  // namespace gridwave
