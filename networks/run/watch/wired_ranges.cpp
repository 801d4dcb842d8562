#include "networks/run/watch/wired_ranges.hpp"

#include <fmt/format.h>

namespace gridwave {

WiredRangeWatch::WiredRangeWatch(const Assembly& assembly) {
    std::vector<SignalName> names;
    for (int owner = 0; owner < std::ssize(assembly.components()); ++owner) {
        const Component& component = assembly.components()[owner];
        for (const Connection& connection : component.connections) {
            const Parameter& row = component.type->parameters[connection.parameter];
            if (std::isinf(row.range.low) && std::isinf(row.range.high)) continue;
            keys_.emplace_back(owner, connection.parameter);
            names.push_back({false, owner, std::string(row.key)});
        }
    }
    reader_ = SignalReader(assembly, names);
    values_.resize(names.size());
}

void WiredRangeWatch::look(const Scene& scene) {
    if (keys_.empty()) return;
    reader_.read(scene.assembly, scene.stepper, values_.data());
    for (std::size_t k = 0; k < keys_.size(); ++k) {
        const auto [owner, parameter] = keys_[k];
        const Parameter& row = scene.assembly.components()[owner].type->parameters[parameter];
        const auto [low, high, excludes_low] = row.range;
        // Round-off around a bound is no fault.
        constexpr double margin = 1e-9;
        const bool below = excludes_low ? values_[k] <= low : values_[k] < low - margin;
        if (!below && !(values_[k] > high + margin)) continue;
        const char* bound = !below ? "at most" : excludes_low ? "above" : "at least";
        scene.report(
            Finding::out_of_range, scene.name(owner),
            fmt::format("a controller drives '{}.{}' to {:.4g}, but it must be {} {:g}; "
                        "limit that controller's output",
                        scene.name(owner), row.key, values_[k], bound, below ? low : high));
    }
}

}  // namespace gridwave
