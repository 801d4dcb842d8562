#include <fmt/format.h>

#include "components/protection/stages.hpp"

namespace gridwave {
namespace {

struct VoltageRelay final : PlainTicker<VoltageRelay> {
    enum Row { bus, measures, curve, breaker_time, window, first_stage };
    static constexpr Curve under{Curve::under, first_stage};
    static constexpr Curve over{Curve::over, first_stage + 2 * stages_in_a_curve};
    enum Measures { phases, positive_sequence, lines, phases_and_lines };

    static std::span<const std::string_view> meters(double choice) {
        static constexpr auto names = std::to_array<std::string_view>(
            {"va_rms", "vb_rms", "vc_rms", "vab_rms", "vbc_rms", "vca_rms", "v1"});
        const std::span all(names);
        if (choice == double{positive_sequence}) return all.last(1);
        if (choice == double{phases_and_lines}) return all.first(6);
        return all.subspan(choice == double{lines} ? 3 : 0, 3);
    }

    bool tick(const Tick& now) override {
        const int first = over.end();
        const auto count = static_cast<int>(meters(now.constants[measures]).size());
        double lowest = now.constants[first], highest = lowest;
        for (int meter = 1; meter < count; ++meter) {
            lowest = std::min(lowest, now.constants[first + meter]);
            highest = std::max(highest, now.constants[first + meter]);
        }
        const int low = sags.tick(now, lowest, now.constants[window]),
                  high = swells.tick(now, highest, now.constants[window]);
        return output.tick(now, low != 0 ? low : high, sags.picked_up() || swells.picked_up(),
                           now.constants[breaker_time]);
    }

    static std::vector<SignalName> senses(const Component& relay, std::span<const Component>) {
        std::vector<SignalName> signals;
        for (const std::string_view meter : meters(relay.values[measures])) {
            signals.push_back({true, static_cast<int>(relay.values[bus]), std::string(meter)});
        }
        return signals;
    }

    static std::string cause(const Component& relay, std::string_view site, int stage) {
        return fmt::format(
            "the voltage at {} was {}", site,
            (stage < 0 ? under : over)
                .describe(relay.values, std::abs(stage), "pu", relay.values[window]));
    }

    /// IEEE 2800's zone, widened by 0.01 pu and 50 ms, so that its edges are ridden through.
    static std::vector<Preset> presets(const ComponentType& table) {
        Preset solar{"curve", "ieee2800"}, wind{"curve", "ieee2800_wind"};
        under.fill(solar, table, {{0.89, 6.05}, {0.69, 3.05}, {0.49, 1.25}, {0.24, 0.37}});
        under.fill(wind, table, {{0.89, 3.05}, {0.69, 2.55}, {0.49, 1.25}, {0.24, 0.21}});
        for (Preset* preset : {&solar, &wind}) {
            over.fill(*preset, table, {{1.06, 1800.05}, {1.11, 1.05}, {1.21, 0.16}});
            preset->values.emplace_back("measures", phases_and_lines);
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
        fixed_key(
            "measures", Kind::choice, Relay::phases, any_value,
            "the worst RMS voltage to ground, between lines or of both, or the positive sequence",
            "phases positive_sequence lines phases_and_lines"),
        fixed_key("curve", Kind::choice, absent, any_value,
                  "stages just outside IEEE 2800's ride-through zone, for solar and storage or "
                  "for wind",
                  "ieee2800 ieee2800_wind"),
        breaker_time_key, window_key};
    Relay::under.declare(table, 'v', Kind::voltage);
    Relay::over.declare(table, 'v', Kind::voltage);
    table.presets = Relay::presets(table);
    table.check = [table](std::span<const double> values) {
        return check_curves(table, values, Relay::under, Relay::over);
    };
    return relay_component(std::move(table), Relay::make);
}

}  // namespace gridwave
