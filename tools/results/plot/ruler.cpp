#include "tools/results/plot/ruler.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridwave {
namespace {

std::vector<double> round_values(double low, double high, double count) {
    const double least = (high - low) / count;
    const double decade = std::pow(10, std::floor(std::log10(least)));
    double step = 10 * decade;
    for (const double factor : {5, 2, 1}) {
        if (factor * decade >= least) step = factor * decade;
    }
    std::vector<double> values;
    const double first = std::ceil(low / step - 1e-9);
    for (int k = 0; k < 100 && first + k <= high / step + 1e-9; ++k)
        values.push_back((first + k) * step);
    return values;
}

std::string tick_label(double value) {
    const std::string digits = fmt::format("{:.12g}", std::abs(value));
    const bool is_long = std::abs(value) >= 1e7;
    return (value < 0 ? "−" : "") + (is_long ? fmt::format("{:.6g}", std::abs(value)) : digits);
}

}  // namespace

Ruler::Ruler(const ChartAxis& axis, const std::vector<Series>& traces,
             std::vector<double> Series::*values, double margin, double first, double last)
    : axis_(axis), first_(first), last_(last) {
    constexpr double largest = 1e300;  // so that the span is finite
    for (const Series& trace : traces) {
        for (const double value : trace.*values) {
            const double at = position(value);
            if (!(std::abs(at) < largest)) continue;
            low_ = std::min(low_, at);
            high_ = std::max(high_, at);
        }
    }
    if (low_ > high_) low_ = high_ = 0;
    // A constant's round-off is not blown up to fill the chart.
    const double size = std::max(std::abs(low_), std::abs(high_));
    double room = margin * (high_ - low_);
    if (high_ - low_ <= 1e-6 * size || size < 1e-12) room = size < 1e-12 ? 1 : 0.01 * size;
    low_ -= room;
    high_ += room;
}

std::vector<Ruler::Tick> Ruler::ticks(double spacing) const {
    const double count = std::max(std::abs(last_ - first_) / spacing, 3.0);
    std::vector<Tick> ticks;
    if (!axis_.names.empty()) {
        const auto stride = static_cast<std::size_t>(std::ceil((high_ - low_) / count));
        for (std::size_t k = 0; k < axis_.names.size(); k += stride)
            ticks.push_back({pixel(static_cast<double>(k)), axis_.names[k]});
    } else if (axis_.logarithmic && high_ - low_ >= 1) {
        const bool roomy = 3 * (high_ - low_) <= count;
        const int stride = static_cast<int>(std::ceil((high_ - low_) / count));
        for (int power = static_cast<int>(std::floor(low_)); power <= high_; power += stride) {
            for (int digit = 1; digit < (stride > 1 ? 2 : 10); ++digit) {
                const double value = digit * std::pow(10, power);
                if (position(value) < low_ - 1e-9 || position(value) > high_ + 1e-9) continue;
                const bool named = digit == 1 || (roomy && (digit == 2 || digit == 5));
                ticks.push_back({pixel(value), named ? tick_label(value) : ""});
            }
        }
    } else {
        const auto value_at = [&](double at) { return axis_.logarithmic ? std::pow(10, at) : at; };
        for (const double value : round_values(value_at(low_), value_at(high_), count))
            ticks.push_back({pixel(value), tick_label(value)});
    }
    return ticks;
}

}  // namespace gridwave
