#include <fmt/format.h>

#include <cmath>

#include "components/protection/stages.hpp"

namespace gridwave {
namespace {

/// At M times the pickup, it trips after multiplier·(a/(M^p − 1) + b) seconds.
struct InverseCurve {
    double a, b, p;
};
constexpr std::string_view inverse_curve_names =
    "iec_standard iec_very iec_extremely ieee_moderately ieee_very ieee_extremely";
/// Of IEC 60255-151 and IEEE C37.112.
constexpr std::array<InverseCurve, 6> inverse_curves{{{0.14, 0, 0.02},
                                                      {13.5, 0, 1},
                                                      {80, 0, 2},
                                                      {0.0515, 0.114, 0.02},
                                                      {19.61, 0.491, 2},
                                                      {28.2, 0.1217, 2}}};

struct OvercurrentRelay final : PlainTicker<OvercurrentRelay> {
    enum Row { of, measures, breaker_time, pickup, shape, multiplier, first_stage };
    static constexpr Curve over{Curve::over, first_stage};
    static constexpr double phases = 0, peak = 1, residual = 2;  // measures
    static constexpr int inverse_stage = stages_in_a_curve + 1;

    bool tick(const Tick& now) override {
        const int first = over.end();
        const double current = now.constants[measures] == residual
                                   ? 3 * now.constants[first]
                                   : std::max({now.constants[first], now.constants[first + 1],
                                               now.constants[first + 2]});
        int stage = definite.tick(now, current);
        const double multiple = current / now.constants[pickup];
        if (multiple > 1 && now.time >= 0) {
            const auto& [a, b, p] = inverse_curves[static_cast<std::size_t>(now.constants[shape])];
            travel +=
                now.period / (now.constants[multiplier] * (a / (std::pow(multiple, p) - 1) + b));
        } else {
            travel = 0;
        }
        if (stage == 0 && travel >= 1) stage = inverse_stage;
        return output.tick(now, stage, definite.picked_up() || travel > 0,
                           now.constants[breaker_time]);
    }

    static std::vector<SignalName> senses(const Component& relay, std::span<const Component>) {
        const auto at = static_cast<int>(relay.values[of]);
        if (relay.values[measures] == peak) return {{false, at, "i_peak"}};
        if (relay.values[measures] == residual) return {{false, at, "i0"}};
        return {{false, at, "ia_rms"}, {false, at, "ib_rms"}, {false, at, "ic_rms"}};
    }

    static std::string cause(const Component& relay, std::string_view site, int stage) {
        return fmt::format("the {}current of {} was {}",
                           relay.values[measures] == residual ? "residual " : "", site,
                           stage == inverse_stage
                               ? fmt::format("over {:g} pu for as long as its inverse curve allows",
                                             relay.values[pickup])
                               : over.describe(relay.values, stage, "pu"));
    }

    static std::optional<Problem> check(const ComponentType& table,
                                        std::span<const double> values) {
        if (auto problem = over.check(table, values)) return problem;
        if (given(values[pickup])) return std::nullopt;
        if (values[shape] != 0 || values[multiplier] != 1) {
            return Problem{"inverse", "the key 'inverse.pickup' is missing; add it"};
        }
        if (std::ranges::any_of(values.subspan(first_stage), given)) return std::nullopt;
        return Problem{"over", "it could never trip; give it 'over' or 'inverse'"};
    }

    CurveTimer definite{over};
    double travel = 0;  ///< of the inverse stage, which trips at 1
    TripOutput output;
};

}  // namespace

constexpr RelayKind overcurrent_relay_kind{"overcurrent_relay", OvercurrentRelay::senses,
                                           OvercurrentRelay::cause};

ComponentType overcurrent_relay_type() {
    using Relay = OvercurrentRelay;
    ComponentType table{overcurrent_relay_kind.name,
                        "A relay that opens breakers on overcurrent, in definite or inverse time"};
    table.parameters = {
        Key{"of", Kind::component, absent, any_value,
            "the unit, branch or load that it measures, and whose rating its currents are on", "",
            Key::required},
        fixed_key("measures", Kind::choice, Relay::phases, any_value,
                  "the largest RMS phase current, the meter `i_peak`, or 3·`i0`",
                  "phases peak residual"),
        breaker_time_key,
        Key{"inverse.pickup", Kind::current, absent, positive, "where the inverse curve begins"},
        Key{"inverse.curve", Kind::choice, 0, any_value, "its shape", inverse_curve_names},
        Key{"inverse.multiplier", Kind::number, 1, positive, "its time multiplier or time dial"}};
    Relay::over.declare(table, 'i', Kind::current);
    table.check = [table](std::span<const double> values) { return Relay::check(table, values); };
    return relay_component(std::move(table), Relay::make);
}

}  // namespace gridwave
