#include "tools/bench/klu_baseline.hpp"

namespace gridwave::bench {
namespace {

/// Each slot's row in the bus matrix, or -1 for a node inside a component. The count comes last.
std::vector<int> bus_rows(const Simulation& run) {
    const Topology& topology = run.stepper().network().discretisation().configuration->topology;
    std::vector<int> rows(topology.size() + 1, -1);
    int count = 0;
    for (int bus = 0; bus < std::ssize(run.source().buses); ++bus) {
        int& row = rows[topology.slot(bus)];
        if (row < 0) row = count++;
    }
    rows.back() = count;
    return rows;
}

std::vector<Entry<double>> phase_matrix(const Simulation& run) {
    const std::vector<int> rows = bus_rows(run);
    std::vector<Entry<double>> entries;
    for (const auto& [here, there, y] : run.stepper().network().discretisation().vector.matrix) {
        if (rows[here] < 0 || rows[there] < 0) continue;
        for (int phase = 0; phase < 3; ++phase) {
            entries.push_back({3 * rows[here] + phase, 3 * rows[there] + phase, y.real()});
        }
    }
    return entries;
}

}  // namespace

KluBaseline::KluBaseline(const Simulation& run)
    : unknowns_(3 * bus_rows(run).back()), factors_(size(), phase_matrix(run)) {}

}  // namespace gridwave::bench
