#include <fmt/format.h>

#include "components/protection/stages.hpp"

namespace gridwave {
namespace {

struct VoltageRelay final : PlainTicker<VoltageRelay> {
    enum Row { bus, measures, curve, breaker_time, first_stage };
    static constexpr Curve under{Curve::under, first_stage};
    static constexpr Curve over{Curve::over, first_stage + 2 * stages_in_a_curve};
    static constexpr double phases = 0;  // measures

    bool tick(const Tick& now) override {
        const int first = over.end();
        double lowest = now.constants[first], highest = lowest;
        for (int phase = 1; phase < 3 && now.constants[measures] == phases; ++phase) {
            lowest = std::min(lowest, now.constants[first + phase]);
            highest = std::max(highest, now.constants[first + phase]);
        }
        const int low = sags.tick(now, lowest), high = swells.tick(now, highest);
        return output.tick(now, low != 0 ? low : high, sags.picked_up() || swells.picked_up(),
                           now.constants[breaker_time]);
    }

    static std::vector<SignalName> senses(const Component& relay, std::span<const Component>) {
        const auto at = static_cast<int>(relay.values[bus]);
        if (relay.values[measures] != phases) return {{true, at, "v1"}};
        return {{true, at, "va_rms"}, {true, at, "vb_rms"}, {true, at, "vc_rms"}};
    }

    static std::string cause(const Component& relay, std::string_view site, int stage) {
        return fmt::format(
            "the voltage at {} was {}", site,
            (stage < 0 ? under : over).describe(relay.values, std::abs(stage), "pu"));
    }

    /// IEEE 2800's zone, widened by 0.01 pu and 50 ms, so that its edges are ridden through.
    static std::vector<Preset> presets(const ComponentType& table) {
        Preset solar{"curve", "ieee2800"}, wind{"curve", "ieee2800_wind"};
        under.fill(solar, table, {{0.89, 6.05}, {0.69, 3.05}, {0.49, 1.25}, {0.24, 0.37}});
        under.fill(wind, table, {{0.89, 3.05}, {0.69, 2.55}, {0.49, 1.25}, {0.24, 0.21}});
        for (Preset* preset : {&solar, &wind}) {
            over.fill(*preset, table, {{1.06, 1800.05}, {1.11, 1.05}, {1.21, 0.16}});
        }
        return {solar, wind};
    }

    CurveTimer sags{under}, swells{over};
    TripOutput output;
};

}  // namespace

constexpr RelayKind voltage_relay_kind{"voltage_relay", VoltageRelay::senses, VoltageRelay::cause};

ComponentType voltage_relay_type() {
    using Relay = VoltageRelay;
    ComponentType table{voltage_relay_kind.name,
                        "A relay that opens breakers when a voltage stays too low or too high"};
    table.parameters = {
        relay_bus_key,
        fixed_key("measures", Kind::choice, Relay::phases, any_value,
                  "the worst phase's RMS voltage to ground, or the positive sequence",
                  "phases positive_sequence"),
        fixed_key("curve", Kind::choice, absent, any_value,
                  "stages just outside IEEE 2800's ride-through zone, for solar and storage or "
                  "for wind",
                  "ieee2800 ieee2800_wind"),
        breaker_time_key};
    Relay::under.declare(table, 'v', Kind::voltage);
    Relay::over.declare(table, 'v', Kind::voltage);
    table.presets = Relay::presets(table);
    table.check = [table](std::span<const double> values) {
        return check_curves(table, values, Relay::under, Relay::over);
    };
    return relay_component(std::move(table), Relay::make);
}

}  // namespace gridwave
