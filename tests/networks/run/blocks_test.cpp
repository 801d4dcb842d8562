#include <doctest/doctest.h>
#include <fmt/format.h>

#include "components/block.hpp"
#include "networks/case/load.hpp"
#include "networks/run/together.hpp"

using namespace gridwave;

namespace {

constexpr auto controlled_plant = R"(
format: 1
simulation: {stop: 0.3 s}
models:
  restorer:
    inputs: [f, v, p]
    parameters: {ki: 2}
    equations: |
      z' = ki*(60 - f)
      extra = clamp(z, -0.3, 0.3) + 0.01*sin(20*t)
      support = delay(1 - v, 0.0123) + 0.01*lag(p, 0.05)
  droop:
    inputs: [p]
    parameters: {p_ref: 0.2}
    period: 250 us
    equations: |
      f = 60 + lag(p_ref - p, 0.02)
components:
  grid: {type: source, bus: a, r: 0.01, x: 0.1}
  ab: {type: line, from: a, to: b, r: 0.02, x: 0.2, b: 0.1}
  load: {type: load, bus: b, p: 1.2, q: 0.3}
  inv: {type: unified_inverter, bus: b, p_ref: 0.3}
  gen: {type: synchronous_machine, bus: b}
  bridge: {type: converter, bus: b, filter: {r: 0.03}}
  avr: {type: sexs, inputs: {v: gen.v}, sets: {gen.field_voltage: efd}}
  gov: {type: tgov1, p_ref: 0.4, inputs: {speed_deviation: gen.speed_deviation},
        sets: {gen.p_ref: p_mechanical}}
  agc: {type: restorer, inputs: {f: b.f, v: b.v1, p: ab.p},
        adds: {inv.p_ref: extra, gov.p_ref: extra, avr.v_ref: support}}
  ctl: {type: droop, inputs: {p: bridge.p}, sets: {bridge.frequency: f}}
)";

struct Output final : Sink {
    std::vector<double> values;
    std::vector<std::string> events;

    void samples(std::span<const double> rows) override {
        values.insert(values.end(), rows.begin(), rows.end());
    }
    void event(const LoggedEvent& event) override {
        events.push_back(fmt::format("{:.6g} {}", event.time, event.text));
    }
};

Simulation run_of(const Case& source) { return Simulation(std::make_shared<const Case>(source)); }

Output output_of(Simulation run) {
    Output output;
    run.advance_to(run.last_step(), output);
    return output;
}

std::string event_of(int k) {
    const double at = 0.01 + 0.00731 * k;
    if (k == 7) return "{at: 0.1, set: {avr.te: 0}}";
    if (k % 2 == 0) return fmt::format("{{at: {}, over: 5 ms, set: {{inv.p_ref: 0.{}}}}}", at, k);
    return fmt::format("{{at: {}, fault: {{bus: b, phases: a, r: 0.{}, duration: 0.03}}}}", at, k);
}

/// Counts its ticks into its output, says so at the third, and fails at the count `fails_at`.
struct Counter final : Ticker {
    int count = 0;

    [[nodiscard]] std::unique_ptr<Ticker> copy() const override {
        return std::make_unique<Counter>(*this);
    }
    bool tick(const Tick& now) override {
        if (count == now.constants[0]) throw SolveError("it has had enough");
        if (count == 2) now.messages->push_back(fmt::format("{:.6g} s in", now.elapsed));
        now.signals[0] = 1e-3 * count++;
        return true;
    }
};

/// A source on a resistor, to whose voltage a Counter adds each millisecond.
Case counted_case(double fails_at, const std::vector<std::string>& overrides = {}) {
    static const ComponentType counter = [] {
        ComponentType table{.name = "counter", .parameters = {{"fails_at"}}};
        table.signals = {{"y", "1", "the count"}};
        return block_component(table,
                               {.constant_count = 1,
                                .signals = {"y"},
                                .ticker = [](auto...) { return std::make_unique<Counter>(); },
                                .period = [](const double*) { return 1e-3; }});
    }();
    Case source = parse_case(R"(
format: 1
simulation: {stop: 20 ms}
components:
  grid: {type: source, bus: a}
  load: {type: load, bus: a, p: 1}
record: {signals: [a.v]})",
                             "case", overrides);
    source.components.push_back({"c", &counter, {fails_at}, Location::in("case", 7, 3)});
    Component& grid = source.components[0];
    grid.connections.push_back({{false, 2, "y"}, grid.type->find("voltage"), 1, true});
    return source;
}

}  // namespace

TEST_CASE("controlled scenarios stepped as lanes get the bits that they get alone") {
    for (const std::string signals :
         {"['*', agc.inputs.f, inv.p_ref]", "[b.v, agc.extra, ctl.f]"}) {
        constexpr int count = 9;
        std::vector<Simulation> runs;
        for (int k = 0; k < count; ++k) {
            runs.push_back(
                run_of(parse_case(controlled_plant, "case",
                                  {"events=[" + event_of(k) + "]", fmt::format("agc.ki={}", 1 + k),
                                   "record={every: 350 us, signals: " + signals + "}"})));
        }
        if (lane_count() >= 4) CHECK(runs[0].stepper().can_cruise_with(runs[1].stepper()));
        const std::vector<Simulation> loners = runs;
        std::vector<Output> outputs(count);
        std::vector<Advance> calls;
        for (int k = 0; k < count; ++k)
            calls.push_back({&runs[k], runs[k].last_step(), &outputs[k]});
        advance_together(calls);
        for (int k = 0; k < count; ++k) {
            CAPTURE(k);
            CHECK(!calls[k].error);
            CHECK(outputs[k].values == output_of(loners[k]).values);
        }
    }
}

TEST_CASE("a fork of a controlled run goes on as the run does, even after its case is gone") {
    const auto fresh = [] {
        return parse_case(controlled_plant, "case", {"events=[" + event_of(1) + "]"});
    };
    const Output whole = output_of(run_of(fresh()));
    for (const std::int64_t cut : {1, 347, 1003}) {
        Output pieces, ignored;
        std::optional<Simulation> trunk = run_of(fresh());
        trunk->advance_to(cut, pieces);
        Simulation fork = *trunk;
        trunk->advance_to(trunk->last_step(), ignored);
        trunk.reset();
        fork.continue_as(std::make_shared<const Case>(fresh()));
        fork.advance_to(fork.last_step(), pieces);
        CHECK(pieces.values == whole.values);
    }
}

TEST_CASE("two threads give a controlled network the bits that one gives") {
    constexpr int buses = 3200;
    std::string text = R"(
format: 1
simulation: {stop: 20 ms}
events: [{at: 1 ms, set: {avr0.v_ref: 1.1, avr3199.v_ref: 0.9, load.p: 0.9}}]
record: {signals: [gen*.*, avr*.*, shared.*]}
components:
  load: {type: load, bus: n1600, p: 0.5}
  shared: {type: tgov1, inputs: {speed_deviation: gen800.speed_deviation},
           adds: {gen800.p_ref: p_mechanical, gen2400.p_ref: p_mechanical}}
)";
    for (int k = 1; k < buses; ++k) {
        text += fmt::format("  l{0}: {{type: line, from: n{1}, to: n{0}, r: 1e-5, x: 1e-4}}\n", k,
                            k - 1);
    }
    for (const int k : {0, 800, 2400, buses - 1}) {
        text += fmt::format(
            "  gen{0}: {{type: synchronous_machine, bus: n{0}, p_ref: 0.12, governor: {{}}}}\n"
            "  avr{0}: {{type: sexs, inputs: {{v: n{0}.v}}, sets: {{gen{0}.field_voltage: "
            "efd}}}}\n",
            k);
    }
    const Simulation two = run_of(parse_case(text, "case", {"simulation.threads=2"}));
    REQUIRE(two.stepper().network().discretisation().configuration->topology.split());
    const Output threaded = output_of(two);
    CHECK(threaded.values ==
          output_of(run_of(parse_case(text, "case", {"simulation.threads=1"}))).values);
    const Output unsplit =
        output_of(run_of(parse_case(text, "case", {"simulation.solver=general"})));
    double worst = 0;
    for (std::size_t k = 0; k < unsplit.values.size(); ++k) {
        worst = std::max(worst, std::abs(unsplit.values[k] - threaded.values.at(k)));
    }
    CHECK(worst < 1e-6);
}

TEST_CASE("a tick's output holds from the next step, and is not extrapolated") {
    const Output output = output_of(run_of(counted_case(-1)));
    REQUIRE(output.values.size() == 2 * 401);
    for (int step = 1; step <= 400; ++step) {
        const int ticks_before = (step - 1) / 20;
        CHECK(output.values[2 * step + 1] ==
              doctest::Approx(1 + 1e-3 * ticks_before).epsilon(1e-13));
    }
    CHECK(output.events == std::vector<std::string>{"0.002 c: 0.002 s in"});
}

TEST_CASE("a block ticks once a period while a pole waits for its zero, and through a run-up") {
    const Case source =
        counted_case(-1, {"events=[{at: 1.234 ms, open: load}]", "simulation.run_up=4.5 ms"});
    const Output output = output_of(run_of(source));
    CHECK(output.values[0] == 0);
    CHECK(output.values[1] == doctest::Approx(1.004));
    CHECK(output.values.back() == doctest::Approx(1.024));
    CHECK(output.events.at(0) == "-0.003 c: 0.002 s in");
}

TEST_CASE("a block that fails ends its own run only, which keeps the samples so far") {
    std::vector<Simulation> runs;
    for (const double fails_at : {-1, 10, -1, -1}) runs.push_back(run_of(counted_case(fails_at)));
    Output alone;
    CHECK_THROWS_WITH_AS(Simulation(runs[1]).advance_to(400, alone),
                         "case:7:3: c at 0.01 s: it has had enough", SolveError);
    CHECK(alone.values.size() == 2 * 200);

    std::vector<Output> outputs(runs.size());
    std::vector<Advance> calls;
    for (std::size_t k = 0; k < runs.size(); ++k) calls.push_back({&runs[k], 400, &outputs[k]});
    advance_together(calls);
    CHECK(static_cast<bool>(calls[1].error));
    CHECK(outputs[1].values == alone.values);
    CHECK(outputs[2].values == output_of(run_of(counted_case(-1))).values);
}
