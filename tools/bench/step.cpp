// Times the whole step of a case beside one bare klu_solve, in turns.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>

#include "tools/bench/klu_baseline.hpp"
#include "tools/results/result_writer.hpp"
#include "tools/results/run_header.hpp"

namespace gridwave::bench {
namespace {

constexpr auto usage =
    "usage: gridwave-bench CASE ROUNDS [OUT.h5] [--unwatched] [PATH=VALUE]...\n"
    "Prints JSON with times in seconds. Samples are written only if OUT.h5 is given.\n"
    "Compiled controllers need --allow-code.\n";

template <class Work>
double seconds_for(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void run_through(Simulation& run, const std::string& output) {
    if (output.empty()) {
        NoSink nowhere;
        run.advance_to(run.last_step(), nowhere);
        return;
    }
    ResultWriter writer(output, header_of(run.source()));
    run.advance_to(run.last_step(), writer);
    writer.finish(Status::complete);
}

void measure(const std::string& path, int rounds, std::vector<std::string> overrides) {
    std::string output;
    if (!overrides.empty() && overrides[0].ends_with(".h5")) {
        output = overrides[0];
        overrides.erase(overrides.begin());
    }
    const bool unwatched = std::erase(overrides, "--unwatched") > 0;
    const bool allow_code = std::erase(overrides, "--allow-code") > 0;
    std::shared_ptr<const Case> source;
    std::optional<Simulation> start;
    const double reading = seconds_for(
        [&] { source = std::make_shared<const Case>(load_case(path, overrides, allow_code)); });
    const double starting = seconds_for([&] { start.emplace(source); });
    if (unwatched) start->stop_watching_itself();
    KluBaseline baseline(*start);
    const std::int64_t steps = start->last_step();
    std::vector<double> step_times, solve_times;
    for (int round = 0; round < rounds; ++round) {
        Simulation run = *start;
        step_times.push_back(seconds_for([&] { run_through(run, output); }) /
                             static_cast<double>(steps));
        const double solving = seconds_for([&] {
            for (std::int64_t k = 0; k < steps; ++k) baseline.solve();
        });
        solve_times.push_back(solving / static_cast<double>(steps));
    }
    fmt::print(
        "{{\"buses\": {}, \"matrix\": {}, \"steps\": {}, \"read\": {:.4g}, \"start\": {:.4g},\n"
        " \"step\": [{:.4g}],\n \"klu_solve\": [{:.4g}]}}\n",
        source->buses.size(), baseline.size(), steps, reading, starting,
        fmt::join(step_times, ", "), fmt::join(solve_times, ", "));
}

}  // namespace
}  // namespace gridwave::bench

int main(int argc, char** argv) try {
    if (argc < 3) throw std::invalid_argument(gridwave::bench::usage);
    gridwave::bench::measure(argv[1], std::stoi(argv[2]), {argv + 3, argv + argc});
    return 0;
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
}
