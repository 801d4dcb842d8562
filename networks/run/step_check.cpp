#include "networks/run/step_check.hpp"

namespace gridwave {
namespace {

constexpr std::int64_t most_held_values = 1 << 16;
/// Halving the step leaves a quarter of the error, so the runs differ by the other three quarters.
constexpr double richardson_factor = 4.0 / 3;

struct HeldRows final : Sink {
    std::vector<double> values;

    void samples(std::span<const double> rows) override {
        values.insert(values.end(), rows.begin(), rows.end());
    }
    void event(const LoggedEvent& /*event*/) override {}
};

std::shared_ptr<const Case> at_half_step(Case source) {
    source.settings.step /= 2;
    source.record.every *= 2;
    return std::make_shared<const Case>(std::move(source));
}

}  // namespace

StepCheck::StepCheck(const std::shared_ptr<const Case>& source)
    : coarse_(source), fine_(at_half_step(*source)), errors_(source->record.signals.size()) {}

void StepCheck::advance_to(std::int64_t end) {
    const std::int64_t width = std::ssize(errors_) + 1;
    const std::int64_t stride =
        std::min(coarse_.source().record.every, end) * (most_held_values / width + 1);
    HeldRows coarse, fine;
    while (step() < end) {
        coarse.values.clear();
        fine.values.clear();
        coarse_.advance_to(std::min(end, step() + stride), coarse);
        fine_.advance_to(2 * step(), fine);
        for (std::size_t row = 0; row < coarse.values.size(); row += width) {
            for (std::size_t k = 0; k < errors_.size(); ++k) {
                const double gap = coarse.values[row + 1 + k] - fine.values[row + 1 + k];
                const double error = richardson_factor * std::abs(gap);
                if (error > errors_[k].error) errors_[k] = {error, coarse.values[row]};
            }
        }
    }
}

}  // namespace gridwave
