#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace gridwave {

/// The derivatives of a function's results by one input at a time, from central differences.
class Differences {
public:
    /// Second order is enough to lead Newton's method. Fourth order leaves a round-off of 1e-12,
    /// and no truncation error to speak of.
    enum Order { second_order, fourth_order };
    Differences(Order order, std::size_t results)
        : order_(order), above_(results), below_(results), slopes_(results) {}

    /// `function(results)` reads `input`, which is moved about and then put back.
    template <class Function>
    const std::vector<double>& by(double& input, const Function& function) {
        const double value = input;
        const double nudge =
            (order_ == second_order ? 1e-6 : 0x1p-14) * std::max(1.0, std::abs(value));
        const auto across = [&](double reach, const auto& slope) {
            input = value + reach;
            function(std::span(above_));
            input = value - reach;
            function(std::span(below_));
            for (std::size_t k = 0; k < slopes_.size(); ++k) {
                slopes_[k] = slope(slopes_[k], above_[k] == below_[k] ? 0 : above_[k] - below_[k]);
            }
        };
        const auto is_smooth_within = [&](double reach) {
            bool smooth = true;
            across(reach, [](double /*earlier*/, double rise) { return rise; });
            across(2 * reach, [&](double near, double far) {
                if (std::abs(far - 2 * near) > 1e-4 * std::abs(far) + 1e-8) smooth = false;
                return (8 * near - far) / (12 * reach);
            });
            return smooth;
        };
        if (order_ == second_order) {
            across(nudge, [&](double /*earlier*/, double rise) { return rise / (2 * nudge); });
        } else {
            // Through a high gain the nudge can reach a limit, which a smaller one does not. If
            // none is small enough, there is a jump at this very point, and the first stands.
            for (const double share : {1.0, 0x1p-4, 0x1p-8, 0x1p-12, 1.0}) {
                if (is_smooth_within(share * nudge)) break;
            }
        }
        input = value;
        return slopes_;
    }

private:
    Order order_;
    std::vector<double> above_, below_, slopes_;
};

}  // namespace gridwave
