#include <fmt/format.h>

#include "components/protection/stages.hpp"

namespace gridwave {
namespace {

struct FrequencyRelay final : PlainTicker<FrequencyRelay> {
    enum Row { bus, curve, v_min, breaker_time, window, first_stage };
    static constexpr Curve under{Curve::under, first_stage};
    static constexpr Curve over{Curve::over, first_stage + 2 * stages_in_a_curve};

    bool tick(const Tick& now) override {
        const bool blocked = now.constants[over.end() + 1] < now.constants[v_min];
        const double frequency = blocked ? absent : now.constants[over.end()];
        const int low = slow.tick(now, frequency, now.constants[window]),
                  high = fast.tick(now, frequency, now.constants[window]);
        return output.tick(now, low != 0 ? low : high, slow.picked_up() || fast.picked_up(),
                           now.constants[breaker_time]);
    }

    static std::vector<SignalName> senses(const Component& relay, std::span<const Component>) {
        const auto at = static_cast<int>(relay.values[bus]);
        return {{true, at, "frequency"}, {true, at, "v1"}};
    }

    static std::string cause(const Component& relay, std::string_view site, int stage) {
        return fmt::format(
            "the frequency at {} was {}", site,
            (stage < 0 ? under : over)
                .describe(relay.values, std::abs(stage), "Hz", relay.values[window]));
    }

    /// IEEE 2800's zone, widened by 0.02 Hz and 1 s. Beyond it, 0.3 s outlast the false frequency
    /// that a fault or a jump of phase shows.
    static std::vector<Preset> presets(const ComponentType& table) {
        Preset preset{"curve", "ieee2800"};
        under.fill(preset, table, {{58.78, 300}, {56.98, 0.3}});
        over.fill(preset, table, {{61.22, 300}, {61.82, 0.3}});
        return {preset};
    }

    CurveTimer slow{under}, fast{over};
    TripOutput output;
};

}  // namespace

constexpr RelayKind frequency_relay_kind{"frequency_relay", FrequencyRelay::senses,
                                         FrequencyRelay::cause};

ComponentType frequency_relay_type() {
    using Relay = FrequencyRelay;
    ComponentType table{frequency_relay_kind.name,
                        "A relay that trips plants or sheds loads when the frequency strays"};
    table.parameters = {
        relay_bus_key,
        fixed_key("curve", Kind::choice, absent, any_value,
                  "stages just outside IEEE 2800's ride-through zone, scaled to the base frequency",
                  "ieee2800"),
        Key{"v_min", Kind::voltage, 0.5, not_negative,
            "under this positive-sequence voltage it is blocked, and its timers start again"},
        breaker_time_key, window_key};
    Relay::under.declare(table, 'f', Kind::frequency);
    Relay::over.declare(table, 'f', Kind::frequency);
    table.presets = Relay::presets(table);
    table.check = [table](std::span<const double> values) {
        return check_curves(table, values, Relay::under, Relay::over);
    };
    return relay_component(std::move(table), Relay::make);
}

}  // namespace gridwave
