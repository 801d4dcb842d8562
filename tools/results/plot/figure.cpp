#include "tools/results/plot/figure.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridwave {
namespace {

std::string base_text(const SiValue& base) {
    if (base.unit.empty() || base.unit == "pu") return {};
    const std::string unit = base.unit == "W" || base.unit == "var" ? "VA" : base.unit;
    if (base.factor >= 1e6) return fmt::format("{:.5g} M{}", base.factor / 1e6, unit);
    if (base.factor >= 1e3) return fmt::format("{:.5g} k{}", base.factor / 1e3, unit);
    return fmt::format("{:.5g} {}", base.factor, unit);
}

std::string remark_on(const Panel& panel, SiValue Curve::*axis) {
    constexpr std::size_t most_named = 4;
    std::vector<std::string> bases;
    std::string list;
    for (const Curve& curve : panel.curves) {
        const std::string base = base_text(curve.*axis);
        if (base.empty() || std::ranges::count(bases, base) > 0) continue;
        bases.push_back(base);
        if (bases.size() > most_named) continue;
        const auto others =
            std::ranges::count(panel.curves, base,
                               [&](const Curve& each) { return base_text(each.*axis); }) -
            1;
        list += fmt::format("{}{} for {}", list.empty() ? "" : ", ", base, curve.name);
        if (others > 0) list += fmt::format(" and {} more", others);
    }
    if (bases.size() < 2) return bases.empty() ? "" : "1 pu = " + bases[0];
    return "each curve is on its own base: " + list + (bases.size() > most_named ? ", …" : "");
}

}  // namespace

std::string base_remark(const Panel& panel) {
    const std::string y = remark_on(panel, &Curve::si), x = remark_on(panel, &Curve::x_si);
    if (x.empty() || x == y) return y;
    return y + (y.empty() ? "" : "; ") + "along x, " + x;
}

}  // namespace gridwave
