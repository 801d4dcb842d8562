#include "tools/results/compare/deviation.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace gridwave {
namespace {

/// Instants this close are the same one, written with different round-off.
double time_round_off(double time) { return 1e-13 * std::max(1.0, std::abs(time)); }

/// The range that a trace covers in a window that only moves forward, in constant time a sample.
class SlidingRange {
public:
    explicit SlidingRange(const Trace& trace) : trace_(trace) {}

    /// The value of the trace between the two times that is nearest to `value`.
    double nearest(double value, double from, double to) {
        while (end_ < trace_.time.size() && trace_.time[end_] <= to + time_round_off(to)) admit();
        while (first_ < end_ && trace_.time[first_] < from - time_round_off(from)) dismiss();
        const double at_start = edge(first_, first_, from);
        const double at_end = edge(end_, end_ - 1, to);
        double low = std::min(at_start, at_end);
        double high = std::max(at_start, at_end);
        if (first_ < end_) {
            low = std::min(low, trace_.values[lows_.front()]);
            high = std::max(high, trace_.values[highs_.front()]);
        }
        return std::clamp(value, low, high);
    }

private:
    void admit() {
        const double value = trace_.values[end_];
        while (!lows_.empty() && trace_.values[lows_.back()] >= value) lows_.pop_back();
        while (!highs_.empty() && trace_.values[highs_.back()] <= value) highs_.pop_back();
        lows_.push_back(end_);
        highs_.push_back(end_++);
    }

    void dismiss() {
        if (lows_.front() == first_) lows_.pop_front();
        if (highs_.front() == first_) highs_.pop_front();
        ++first_;
    }

    /// The trace at an end of the window, which is on the sample `inside` or before `after`.
    [[nodiscard]] double edge(std::size_t after, std::size_t inside, double time) const {
        const auto& [times, values] = trace_;
        if (after == 0) return values.front();
        if (after == times.size()) return values.back();
        if (std::abs(times[inside] - time) <= time_round_off(time)) return values[inside];
        const double fraction = (time - times[after - 1]) / (times[after] - times[after - 1]);
        return std::lerp(values[after - 1], values[after], fraction);
    }

    Trace trace_;
    std::size_t first_ = 0;  ///< the window's samples are from here to before `end_`
    std::size_t end_ = 0;
    std::deque<std::size_t> lows_, highs_;
};

Deviation deviation_at(Rows rows, const Trace& sampled, const Trace& other, bool is_reference,
                       const Tolerance& tolerance) {
    Deviation result;
    SlidingRange range(other);
    for (std::size_t row = rows.first; row < rows.first + rows.count; ++row) {
        const double time = sampled.time[row];
        const double value = sampled.values[row];
        const double nearest = range.nearest(value, time - tolerance.time, time + tolerance.time);
        const double reference = is_reference ? value : nearest;
        result.time.push_back(time);
        result.error.push_back(is_reference ? nearest - value : value - nearest);
        result.allowed.push_back(tolerance.absolute + tolerance.relative * std::abs(reference));
    }
    return result;
}

double excess(const Deviation& deviation, std::size_t row) {
    return std::abs(deviation.error[row]) - deviation.allowed[row];
}

}  // namespace

std::size_t Deviation::worst() const {
    std::size_t farthest = 0;
    std::size_t largest = 0;
    for (std::size_t row = 1; row < time.size(); ++row) {
        if (excess(*this, row) > excess(*this, farthest)) farthest = row;
        if (std::abs(error[row]) > std::abs(error[largest])) largest = row;
    }
    return excess(*this, farthest) > 0 ? farthest : largest;
}

Deviation deviation(const Trace& tested, const Trace& reference, const Tolerance& tolerance,
                    Window window) {
    window.from = std::max({window.from, tested.time.front(), reference.time.front()});
    window.to = std::min({window.to, tested.time.back(), reference.time.back()});
    const Rows tested_rows = window.rows_of(tested.time);
    const Rows reference_rows = window.rows_of(reference.time);
    if (tested_rows.count < reference_rows.count) {
        return deviation_at(tested_rows, tested, reference, false, tolerance);
    }
    Deviation result = deviation_at(reference_rows, reference, tested, true, tolerance);
    if (tested_rows.count > reference_rows.count || tolerance.time == 0) return result;

    // With a time tolerance a spike shows only from its own side, so both sides have to look.
    const Deviation back = deviation_at(tested_rows, tested, reference, false, tolerance);
    for (std::size_t row = 0; row < result.time.size(); ++row) {
        const bool same_time = std::abs(back.time[row] - result.time[row]) <= tolerance.time;
        if (!same_time || excess(back, row) <= excess(result, row)) continue;
        result.error[row] = back.error[row];
        result.allowed[row] = back.allowed[row];
    }
    return result;
}

}  // namespace gridwave
