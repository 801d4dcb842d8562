#include "engine/meters/frequency_tracker.hpp"

namespace gridwave {
namespace {

constexpr double reports_per_cycle = 16;
constexpr int long_live = 1000;

/// The angle that a phasor of the present had in the middle of its window.
double phase_at_centre(const Cycle& cycle, Complex positive) {
    return std::atan2(positive.imag(), positive.real()) - cycle.turn * cycle.delay;
}

}  // namespace

FrequencyTracker::FrequencyTracker(const Cycle& cycle, Complex positive, bool steady)
    : stride_(std::max(1, static_cast<int>(std::lround(cycle.length / reports_per_cycle)))),
      per_stride_(1.0 / stride_),
      first_turn_(cycle.turn),
      span_(static_cast<int>(std::lround(cycle.length / stride_))),
      live_(steady && abs(positive) >= least_voltage ? long_live : 0),
      measuring_(live_ > 0) {
    cycles_.fill(cycle.turn);
    for (std::size_t age = 0; age < kept; ++age) {
        const double steps = static_cast<double>(age) * stride_;
        reports_[(kept - age) % kept] = {-steps - cycle.delay,
                                         phase_at_centre(cycle, positive) - cycle.turn * steps,
                                         cycle.turn};
    }
}

bool FrequencyTracker::report(const Cycle& cycle, Complex positive) {
    since_report_ = 0;
    ++count_;
    const Report &last = earlier(1), &cycle_ago = earlier(span_);
    Report now{static_cast<double>(count_ * stride_) - cycle.delay,
               phase_at_centre(cycle, positive), last.frequency};
    const double expected = last.phase + cycle.turn * (now.centre - last.centre);
    now.phase += two_pi * nearest_whole((expected - now.phase) * (1 / two_pi));

    // A change of voltage takes this many reports to pass through the window.
    const int passage = static_cast<int>(cycle.length * per_stride_) + 1;
    const bool live = norm(to_phasor(positive)) >= square(least_voltage);
    live_ = live ? std::min(live_ + 1, long_live) : 0;
    if (!live && measuring_) now.frequency = earlier(passage + 1).frequency;  // before the collapse
    measuring_ = live && (measuring_ || live_ > passage + span_);
    if (measuring_) now.frequency = (now.phase - cycle_ago.phase) / (now.centre - cycle_ago.centre);
    if (live_ > passage + 2 * span_) {
        now.rate = (now.frequency - cycle_ago.frequency) * per_stride_ / span_;
    }
    reports_[static_cast<std::size_t>(count_) % kept] = now;

    if (count_ % span_ != 0) return false;
    std::shift_left(cycles_.begin(), cycles_.end(), 1);
    // A window of twice the period sees no fundamental, and would hold for ever.
    const bool may_be_blind = !measuring_ && now.frequency < first_turn_ * 2 / 3;
    cycles_.back() = may_be_blind ? first_turn_ : now.frequency;
    return true;
}

double FrequencyTracker::lasting() const {
    auto sorted = cycles_;
    std::ranges::sort(sorted);
    return sorted[sorted.size() / 2];
}

}  // namespace gridwave
