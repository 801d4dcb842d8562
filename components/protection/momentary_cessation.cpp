#include <fmt/format.h>

#include "components/protection/stages.hpp"

// A blocked bridge is an open circuit once its currents have reached zero, so the inverter's own
// breaker stands for the blocking.

namespace gridwave {
namespace {

struct MomentaryCessation final : PlainTicker<MomentaryCessation> {
    enum Row { of, under, over, delay, ramp, voltage, order };
    static constexpr int withheld = relay_stage + 1;

    bool tick(const Tick& now) override {
        const auto& k = now.constants;
        const int side = now.time < 0            ? 0
                         : k[voltage] < k[under] ? -1
                         : k[voltage] > k[over]  ? 1
                                                 : 0;
        if (side != 0) {
            last_side = side;
            last_outside = now.time;
        }
        const bool blocked = side != 0 || !has_lasted(now, last_outside, k[delay]);
        // The order includes what was withheld from it.
        const double wanted = k[order] - now.signals[withheld];
        if (blocked) {
            allowed = given(k[ramp]) ? 0 : unbounded;
        } else if (allowed < unbounded) {
            allowed = allowed < std::abs(wanted) ? allowed + k[ramp] * now.period : unbounded;
        }
        const std::array<double, 4> signals{blocked ? 1.0 : 0.0, side != 0 ? 1.0 : 0.0,
                                            static_cast<double>(last_side),
                                            std::clamp(wanted, -allowed, allowed) - wanted};
        bool changed = false;
        for (int index = 0; index < std::ssize(signals); ++index) {
            changed |= std::exchange(now.signals[index], signals[index]) != signals[index];
        }
        return changed;
    }

    static std::vector<SignalName> senses(const Component& relay, std::span<const Component> all) {
        const auto index = static_cast<int>(relay.values[of]);
        const Component& unit = all[index];
        std::vector<SignalName> signals{
            {true, static_cast<int>(unit.values[unit.type->find("bus")]), "v1"}};
        if (given(relay.values[ramp])) signals.push_back({false, index, "p_ref"});
        return signals;
    }

    static std::string cause(const Component& relay, std::string_view /*site*/, int side) {
        return fmt::format("its voltage is {} {:g} pu", side < 0 ? "under" : "over",
                           relay.values[side < 0 ? under : over]);
    }

    static std::optional<Problem> check(std::span<const double> values) {
        if (values[under] < values[over]) return std::nullopt;
        return Problem{"under", "'under' must be below 'over'"};
    }

    double last_outside = -unbounded;
    int last_side = 0;
    double allowed = unbounded;  ///< of the power order, as it recovers
};

}  // namespace

constexpr RelayKind momentary_cessation_kind{"momentary_cessation", MomentaryCessation::senses,
                                             MomentaryCessation::cause};

ComponentType momentary_cessation_type() {
    ComponentType table{momentary_cessation_kind.name,
                        "Stops an inverter's current while its voltage is outside a band"};
    table.parameters = {
        Key{"of", Kind::component, absent, any_value, "the inverter", "", Key::required},
        Key{"under", Kind::voltage, 0.5, not_negative,
            "it ceases under this positive-sequence voltage at its bus"},
        Key{"over", Kind::voltage, 1.2, positive, "and over this one"},
        Key{"delay", Kind::time, 0.05, not_negative, "from the voltage's return until it resumes"},
        Key{"ramp", Kind::number, absent, positive,
            "how fast its `p_ref` then recovers; without it, at once", "pu/s", Key::fixed}};
    table.signals = {{"blocked", "", "1 while the inverter is to carry no current, and else 0"},
                     {"picked_up", "", "1 while the voltage is outside the band"}};
    table.details = {{"stage", "", "-1 if the voltage was last under the band, and 1 if over it"},
                     {"withheld", "pu", "what it adds to the inverter's `p_ref`"}};
    table.check = MomentaryCessation::check;
    return relay_component(std::move(table), MomentaryCessation::make);
}

}  // namespace gridwave
