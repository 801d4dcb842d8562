#include "tools/studies/forks.hpp"

#include <doctest/doctest.h>

namespace gridwave::studies {
namespace {

constexpr std::string_view faults_at_four_instants = R"(
format: 1
simulation: {step: 100 us, stop: 0.1 s}
components:
  grid: {type: source, bus: infinite}
  tie: {type: line, from: infinite, to: pcc, r: 0.02, x: 0.1}
  inv: {type: unified_inverter, bus: pcc, mode: vf}
events:
  - {at: 10 ms, over: 50 ms, set: {inv.p_ref: 0.5}}
  - {at: $at, fault: {bus: pcc, phases: $phases, r: 0.1, duration: 20 ms}}
vary:
  at: [30 ms, 50.05 ms, 40 ms, 20 ms]
  phases: [a, abc]
measures:
  any: {max: inv.*}
)";

struct Tape final : Sink {
    void samples(std::span<const double> rows) override {
        values.insert(values.end(), rows.begin(), rows.end());
    }
    void event(const LoggedEvent& /*event*/) override {}
    std::vector<double> values;
};

std::vector<double> samples_to_end(Simulation simulation) {
    Tape tape;
    simulation.advance_to(simulation.last_step(), tape);
    return tape.values;
}

TEST_CASE("runs fork at their first difference, and go on bit for bit as from the start") {
    const Study study = parse_study(faults_at_four_instants, "study.yaml");
    ScenarioMaker maker(study);
    std::vector<Scenario> scenarios;
    for (int k = 0; k < study.scenarios; ++k) scenarios.push_back(maker.make(study.values(k)));

    std::int64_t shared_steps = 0;
    Forks forks([&](Run& run, std::int64_t end) {
        shared_steps += end - run.simulation.step();
        run.simulation.advance_to(end, run.gauges);
    });
    std::vector<std::int64_t> starts;
    for (const Scenario& scenario : scenarios) {
        const Run run =
            forks.start(scenario, &scenario == &scenarios.back() ? nullptr : &scenario + 1);
        starts.push_back(run.simulation.step());
        const std::vector<double> forked = samples_to_end(run.simulation);
        const std::vector<double> whole = samples_to_end(Simulation(scenario.source));
        REQUIRE(forked.size() * 1001 == whole.size() * (1000 - starts.back()));
        CHECK(std::equal(forked.rbegin(), forked.rend(), whole.rbegin()));
    }
    CHECK(starts == std::vector<std::int64_t>{300, 300, 500, 500, 400, 400, 200, 200});
    // On to 500; from the snapshot at 300 to 400; and from the start to 200.
    CHECK(shared_steps == 500 + 100 + 200);
}

}  // namespace
}  // namespace gridwave::studies
