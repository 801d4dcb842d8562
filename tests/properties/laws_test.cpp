#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/properties/property.hpp"
#include "tests/properties/random_case.hpp"

namespace gridwave::test {
namespace {

double size_of(const ThreePhase& x) { return abs(x.vector) + std::abs(x.zero); }

const Configuration& configuration_of(const Simulation& run) {
    return *run.stepper().network().discretisation().configuration;
}

ThreePhase switch_current(const Simulation& run, int index) {
    return run.stepper().network().current(configuration_of(run).probes.through(index));
}

ThreePhase node_voltage(const Simulation& run, int node) {
    return run.stepper().network().voltage(configuration_of(run).topology.slot(node));
}

void take_a_step(Simulation& run) {
    NoSink ignored;
    run.advance_to(run.step() + 1, ignored);
}

void require_small(double error, double scale, const std::string& what, const Simulation& run) {
    if (std::abs(error) <= 1e-6 * (1 + scale)) return;
    refute(fmt::format("{} is off by {:g} at step {}", what, error, run.step()));
}

void require_current_law(const Simulation& run) {
    const Circuit& circuit = run.assembly().circuit();
    std::vector<ThreePhase> sums(circuit.node_count());
    double largest = 0;
    const auto leaves = [&](int node, const ThreePhase& current) {
        if (node == ground) return;
        sums[node] = {sums[node].vector + current.vector, sums[node].zero + current.zero};
        largest = std::max(largest, size_of(current));
    };
    for (int k = 0; k < std::ssize(circuit.branches); ++k) {
        const auto& [vector, zero] = circuit.branches[k].paths;
        const ThreePhase current = run.stepper().network().current(k);
        // An event may have moved the circuit's ratio since the solution.
        const Discretisation& solved = run.stepper().network().discretisation();
        const double zero_ratio = solved.zero ? solved.zero->taps[k].ratio.real() : 0;
        leaves(vector.from, {conj(solved.vector.taps[k].ratio) * current.vector, 0});
        leaves(vector.to, {-current.vector, 0});
        leaves(zero.from, {0, zero_ratio * current.zero});
        leaves(zero.to, {0, -current.zero});
    }
    for (int k = 0; k < std::ssize(circuit.switches); ++k) {
        const ThreePhase current = switch_current(run, k);
        leaves(circuit.switches[k].from, current);
        leaves(circuit.switches[k].to, {-current.vector, -current.zero});
    }
    for (const Unit& unit : circuit.units) sums[unit.driven] = {};
    for (int node = 0; node < circuit.node_count(); ++node) {
        require_small(size_of(sums[node]), largest, circuit.owners[circuit.node_owners[node]].name,
                      run);
    }
}

void require_switch_law(const Simulation& run, int index) {
    const Switch& s = run.assembly().circuit().switches[index];
    const std::string& name = run.assembly().circuit().owners[s.owner].name;
    const ThreePhase i = switch_current(run, index);
    const ThreePhase from = node_voltage(run, s.from), to = node_voltage(run, s.to);
    const double scale = size_of(i) + size_of(from);
    const bool floats = s.to == ground && !s.r_ground;
    std::optional<double> common_point;
    if (floats) {
        require_small(i.zero, scale, "the ground current of " + name, run);
    } else {
        common_point = 3 * i.zero * s.r_ground.value_or(0);
    }
    for (int pole = 0; pole < 3; ++pole) {
        if ((s.closed >> pole & 1U) == 0) {
            require_small(i.phase(pole), scale, "an open pole of " + name, run);
            continue;
        }
        const double beyond = from.phase(pole) - to.phase(pole) - s.r * i.phase(pole);
        if (!common_point) common_point = beyond;
        require_small(beyond - *common_point, scale, "a closed pole of " + name, run);
    }
}

/// In per unit of the base power, times seconds.
double stored_energy(const Simulation& run) {
    const StoredEnergy stored = run.stepper().network().stored();
    double energy = 0;
    for (std::size_t k = 0; k < stored.size(); ++k) {
        for (const Sequence sequence : {alpha_beta, zero_sequence}) {
            const Path& path = run.assembly().circuit().branches[k].paths[sequence];
            const double weight = sequence == alpha_beta ? 0.5 : 1;
            energy += weight * (path.l + path.c) * norm(stored[k][sequence].value);
        }
    }
    return energy;
}

}  // namespace

TEST_CASE("currents sum to zero at every node") {
    CHECK(holds([] {
        RandomCase drawn = random_case();
        add_changes(drawn);
        Simulation run = start(drawn.yaml());
        require_current_law(run);
        while (run.step() < run.last_step()) {
            take_a_step(run);
            if (run.step() % 5 == 0 || !run.stepper().can_cruise()) require_current_law(run);
        }
    }));
}

TEST_CASE("open poles carry no current, and closed poles and faults obey Ohm's law") {
    CHECK(holds([] {
        Simulation run = start(random_case().yaml());
        while (run.step() < run.last_step()) {
            take_a_step(run);
            // Just after a switching, the solution may be the last one from before it.
            if (run.step() % 5 != 0 || !run.stepper().can_cruise()) continue;
            for (int k = 0; k < std::ssize(run.assembly().circuit().switches); ++k) {
                require_switch_law(run, k);
            }
        }
    }));
}

TEST_CASE("once its sources are at zero, no switching gives a network energy") {
    CHECK(holds([] {
        RandomCase drawn = random_case();
        const int silence = 1 + pick(100);
        for (const Part& part : drawn.parts) {
            if (part.settings[0].word != "source") continue;
            drawn.events.push_back({silence * RandomCase::step, "set", {{part.name + ".voltage"}}});
        }
        Simulation run = start(drawn.yaml());
        while (run.step() <= silence) take_a_step(run);
        double energy = stored_energy(run);
        const double round_off = 1e-9 * energy + 1e-18;
        while (run.step() < run.last_step()) {
            take_a_step(run);
            const double before = std::exchange(energy, stored_energy(run));
            if (energy <= before + round_off) continue;
            refute(fmt::format("from {} to {} at step {}", before, energy, run.step()));
        }
    }));
}

}  // namespace gridwave::test
