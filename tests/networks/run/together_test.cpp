#include "networks/run/together.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "networks/case/load.hpp"

using namespace gridwave;

namespace {

constexpr auto every_model = R"(
format: 1
simulation: {stop: 0.5 s}
components:
  grid: {type: source, bus: a, r: 0.01, x: 0.1}
  ab: {type: line, from: a, to: b, r: 0.02, x: 0.2, b: 0.1, r0: 0.6, x0: 0.5, b0: 0}
  bc: {type: transformer, from: b, to: c, r: 0.02, x: 0.15, tap: 0.98}
  shifter: {type: transformer, from: a, to: c, r: 0.01, x: 0.2, shift: 8}
  load: {type: load, bus: b, p: 1.2, q: 0.3}
  town: {type: load, bus: b, p: 0.4, q: 0.1}
  inv: {type: unified_inverter, bus: b, dispatch: {p: 0.5, v: 1}, i_max: 1.2}
  gen: {type: synchronous_machine, bus: c, dispatch: {p: 0.6, v: 1.02}, governor: {}, exciter: {}}
  gfm: {type: gfm_inverter, bus: c, dispatch: {p: 0.4, q: 0.1}, i_max: 1.2}
  gfl: {type: gfl_inverter, bus: c, dispatch: {p: 0.5, q: 0}, i_max: 1.2}
expect: {signal: ab.ia, min: -1, max: 1, from: 0.2, to: 0.3}
)";

struct Kept final : Sink {
    std::vector<double> values;
    std::vector<std::string> events;

    void samples(std::span<const double> rows) override {
        values.insert(values.end(), rows.begin(), rows.end());
    }
    void event(const LoggedEvent& event) override {
        events.push_back(fmt::format("{} {}", event.time, event.text));
    }
};

std::string message_of(const std::exception_ptr& error) {
    try {
        if (error) std::rethrow_exception(error);
    } catch (const SolveError& divergence) {
        return divergence.what();
    }
    return "";
}

std::string scenario_events(int k) {
    const double at = 0.01 + 0.00731 * k;
    if (k == 9) return "{at: 0.2, set: {gfm.current_loop.kp: 60, gfm.i_max: 1e9, gfl.p_ref: 0}}";
    if (k == 10) return "{at: 0.1, open: town}";
    if (k % 2 == 0)
        return fmt::format("{{at: {}, over: 5 ms, set: {{inv.p_ref: {}}}}}", at, k / 9.0);
    return fmt::format("{{at: {}, fault: {{bus: b, phases: a, r: 0.{}, duration: 0.03}}}}", at, k);
}

}  // namespace

TEST_CASE("scenarios stepped as lanes get the bits that they get alone") {
    for (const std::string signals : {"['*']", "['*.v', gen.p, inv.f]"}) {
        constexpr int count = 11;
        std::vector<Simulation> runs;
        for (int k = 0; k < count; ++k) {
            runs.emplace_back(std::make_shared<const Case>(
                parse_case(every_model, "case",
                           {"events=[" + scenario_events(k) + "]",
                            "record={every: 350 us, signals: " + signals + "}"})));
        }
        std::vector<Simulation> loners = runs;
        std::vector<Kept> kept(count);
        std::vector<Advance> calls;
        for (int k = 0; k < count; ++k)
            calls.push_back({&runs[k], runs[k].last_step() - k, &kept[k]});
        advance_together(calls);

        for (int k = 0; k < count; ++k) {
            CAPTURE(k);
            Kept alone;
            std::exception_ptr error;
            try {
                loners[k].advance_to(calls[k].end, alone);
            } catch (const SolveError&) {
                error = std::current_exception();
            }
            CHECK(static_cast<bool>(error) == (k == 9));
            CHECK(message_of(calls[k].error) == message_of(error));
            CHECK(kept[k].values == alone.values);
            CHECK(kept[k].events == alone.events);
            CHECK(runs[k].verdicts()[0].value == loners[k].verdicts()[0].value);
        }
    }
}
