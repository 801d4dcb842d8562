#pragma once

#include <cmath>

#include "tools/results/plot/drawing.hpp"

namespace gridwave {

/// An axis with its range, laid along the pixels from `first` to `last`.
class Ruler {
public:
    struct Tick {
        double pixel = 0;
        std::string label;
    };

    /// It spans `values` of each trace, and a share `margin` more at each end.
    Ruler(const ChartAxis& axis, const std::vector<Series>& traces,
          std::vector<double> Series::*values, double margin, double first, double last);

    [[nodiscard]] double pixel(double value) const {
        return first_ + (position(value) - low_) / (high_ - low_) * (last_ - first_);
    }
    /// At round values, at least `spacing` pixels apart.
    [[nodiscard]] std::vector<Tick> ticks(double spacing) const;

private:
    [[nodiscard]] double position(double value) const {
        return axis_.logarithmic ? std::log10(value) : value;
    }

    const ChartAxis& axis_;
    double first_, last_;
    double low_ = INFINITY, high_ = -INFINITY;
};

}  // namespace gridwave
