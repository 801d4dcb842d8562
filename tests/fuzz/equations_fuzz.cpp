// Equations that are accepted must run on every tape, and read back from a stored case.
// A first line of `#sampled` gives the model a period.
#include "engine/instruction_sets.hpp"
#include "engine/lanes.hpp"
#include "networks/case/load.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace gridwave::fuzz {
namespace {

constexpr auto case_around = R"(format: 1
models:
  model:
    inputs: {{a: 0.3, b: -2, u: phasor}}
    parameters: {{k: 2, T: 20 ms, zero: 0 s, phi: 30 deg}}
    period: {}
    equations: {}
components:
  block: {{type: model, inputs: {{u_d: 1, u_q: 0.1}}}}
)";

LaneVector<double> in_lanes(const std::vector<double>& values, std::size_t rows) {
    const auto lanes = static_cast<std::size_t>(lane_count());
    LaneVector<double> copies(rows * lanes);
    for (std::size_t k = 0; k < values.size() * lanes; ++k) copies[k] = values[k / lanes];
    return copies;
}

void exercise(const Component& component) {
    const BlockType& type = *component.type->block;
    const BlockSetting setting{377, 50e-6};
    std::vector<double> constants = component.values;
    constants.resize(type.constant_count);
    type.derive(constants.data(), setting);
    std::vector<double> x(type.states.size()), rates = x, signals(type.signals.size());
    for (const bool steady : {false, true}) type.start(constants.data(), x.data(), steady);
    type.evaluate(constants.data(), x.data(), rates.data(), signals.data());
    if (type.step) {
        auto lane_rates = in_lanes({}, x.size());
        auto rows = in_lanes({}, signals.size() + type.work_rows);
        type.step({1, in_lanes(constants, constants.size()).data(), in_lanes(x, x.size()).data(),
                   lane_rates.data(), rows.data()});
        const std::vector<Traced> known(constants.begin(), constants.end());
        std::vector<Traced> traced(signals.size());
        type.trace(known.data(), traced.data());
    }
    if (!type.ticker) return;
    const auto ticker = type.ticker(constants.data(), setting);
    const double period = type.period ? type.period(constants.data()) : setting.step;
    for (int k = 0; k < 3; ++k) {
        ticker->tick({k * period,
                      k * period,
                      period,
                      k == 0,
                      {constants.data()},
                      {x.data()},
                      {signals.data()}});
    }
}

}  // namespace

void try_input(std::string_view bytes) {
    const char* period = bytes.starts_with("#sampled") ? "1 ms" : "null";
    const Case checked =
        parse_case(fmt::format(case_around, period, yaml_quoted(bytes)), "case.yaml");
    exercise(checked.components[0]);
    const std::string resolved = resolved_yaml(checked);
    try {
        if (resolved_yaml(parse_case(resolved, "resolved.yaml")) != resolved) {
            report("the resolved text changes on reloading");
        }
    } catch (const InputError& error) {
        report(error.what());
    }
}

}  // namespace gridwave::fuzz
