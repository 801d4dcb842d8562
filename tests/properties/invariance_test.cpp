#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "networks/run/signal_info.hpp"
#include "tests/properties/property.hpp"
#include "tests/properties/random_case.hpp"

namespace gridwave::test {
namespace {

struct Tape final : Sink {
    std::vector<double> values;
    std::vector<std::pair<double, std::string>> events;

    void samples(std::span<const double> rows) override {
        values.insert(values.end(), rows.begin(), rows.end());
    }
    void event(const LoggedEvent& event) override {
        // A warning's threshold is in per unit, so it rightly depends on the base.
        if (!event.warning) events.emplace_back(event.time, event.text);
    }
};

struct Outcome {
    /// By name, and per unit on 1 MVA and 10 kV whatever the case's base.
    std::map<std::string, std::vector<double>> waveforms;
    std::vector<double> event_times;

    /// The short interval from the event to such a sample magnifies the round-off in it.
    [[nodiscard]] bool closely_follows_event(int step) const {
        return std::ranges::any_of(event_times, [&](double time) {
            const double gap = step - time / RandomCase::step;
            return gap > same_instant && gap < 0.1;
        });
    }
};

Outcome outcome_of(const RandomCase& drawn, const Spelling& spelling = {}) {
    Simulation run = start(drawn.yaml(spelling));
    Tape tape;
    run.advance_to(run.last_step(), tape);
    const auto signals = signal_infos(run.source(), run.source().record.signals);
    Outcome outcome;
    for (std::size_t k = 0; k < signals.size(); ++k) {
        const double base = std::sqrt(2.0 / 3) * (signals[k].quantity[0] == 'v' ? 10e3 : 100);
        std::vector<double>& values = outcome.waveforms[signals[k].name()];
        for (std::size_t at = k + 1; at < tape.values.size(); at += signals.size() + 1) {
            values.push_back(tape.values[at] * signals[k].to_si / base);
        }
    }
    for (const auto& event : tape.events) outcome.event_times.push_back(event.first);
    outcome.event_times.push_back(RandomCase::step * (RandomCase::steps + 1));
    return outcome;
}

/// When a pole's current dies away without a zero, round-off decides when it opens. Two runs may
/// part there, so they are compared up to that instant, and it must be rare.
class Comparisons {
public:
    void require_same(const Outcome& first, const Outcome& second) {
        const auto [one, other] = std::ranges::mismatch(
            first.event_times, second.event_times,
            [](double a, double b) { return std::abs(a - b) < same_instant * RandomCase::step; });
        const bool parted = one != first.event_times.end();
        const int last = parted ? static_cast<int>(std::min(*one, *other) / RandomCase::step)
                                : RandomCase::steps;
        ++count_;
        partings_ += parted ? 1 : 0;
        for (const auto& [name, values] : first.waveforms) {
            const std::vector<double>& others = second.waveforms.at(name);
            const double peak = std::max(std::ranges::max(values), -std::ranges::min(values));
            for (int k = 0; k <= last; ++k) {
                const double error = std::abs(values[k] - others[k]) / (1 + peak);
                if (error <= 1e-6 || (error <= 1e-3 && first.closely_follows_event(k))) continue;
                refute(fmt::format("{} is {} or {} at step {}", name, values[k], others[k], k));
            }
        }
    }

    [[nodiscard]] double share_parted() const { return static_cast<double>(partings_) / count_; }

private:
    int count_ = 0, partings_ = 0;
};

}  // namespace

TEST_CASE("the order of the components changes nothing") {
    Comparisons pairs;
    CHECK(holds([&] {
        const RandomCase drawn = random_case();
        RandomCase shuffled = drawn;
        for (int k = 1; k < std::ssize(shuffled.parts); ++k) {
            std::swap(shuffled.parts[k], shuffled.parts[pick(k + 1)]);
        }
        pairs.require_same(outcome_of(drawn), outcome_of(shuffled));
    }));
    CHECK(pairs.share_parted() < 0.025);
}

TEST_CASE("the base changes nothing, and neither does SI in place of per unit") {
    Comparisons pairs;
    CHECK(holds([&] {
        const RandomCase drawn = random_case();
        const Spelling other{std::array{1e6, 1e8, 1e4}[pick(3)],
                             std::array{10e3, 11e3, 4160.0}[pick(3)], pick(2) == 1};
        pairs.require_same(outcome_of(drawn), outcome_of(drawn, other));
    }));
    CHECK(pairs.share_parted() < 0.025);
}

TEST_CASE("the fast solver agrees with the general one") {
    Comparisons pairs;
    CHECK(holds([&] {
        const RandomCase drawn = random_case();
        pairs.require_same(outcome_of(drawn), outcome_of(drawn, {.general_solver = true}));
    }));
    CHECK(pairs.share_parted() < 0.025);
}

TEST_CASE("cutting a run into slices and going on from copies changes no bit") {
    CHECK(holds([] {
        RandomCase drawn = random_case();
        drawn.steady = false;
        add_changes(drawn);
        add_generating_units(drawn);
        Simulation whole = start(drawn.yaml());
        Simulation sliced = whole;
        Tape at_once, in_slices, ignored;
        whole.advance_to(whole.last_step(), at_once);
        while (sliced.step() < sliced.last_step()) {
            sliced.advance_to(std::min(sliced.step() + 40 - pick(40), sliced.last_step()),
                              in_slices);
            const Simulation copy = sliced;
            sliced.advance_to(std::min(sliced.step() + 3, sliced.last_step()), ignored);
            sliced = copy;
        }
        if (at_once.values != in_slices.values) refute("the samples differ");
        if (at_once.events != in_slices.events) refute("the events differ");
    }));
}

}  // namespace gridwave::test
