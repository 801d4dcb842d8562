#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gridwave::studies {

/// Finds the last sample that was more than `margin` above a signal's final value, without keeping
/// the samples. It keeps those that no later one has reached. When these are too many it merges
/// neighbours, which narrows the margin by at most a thousandth.
class Crests {
public:
    explicit Crests(double margin) : margin_(margin) {}

    void add(std::int64_t sample, double value) {
        while (!crests_.empty() && crests_.back().value <= value) crests_.pop_back();
        crests_.push_back({sample, value});
        if (crests_.size() == most_kept) thin();
    }

    /// -1 if there is none.
    [[nodiscard]] std::int64_t last_outside() const {
        const auto inside = std::ranges::partition_point(crests_, [&](const Crest& crest) {
            return crest.value > crests_.back().value + margin_;
        });
        return inside == crests_.begin() ? -1 : std::prev(inside)->sample;
    }

private:
    struct Crest {
        std::int64_t sample;
        double value;
    };
    static constexpr std::size_t most_kept = 4096;

    void thin() {
        // Whatever the final value, the latest sample is outside its margin, or else all crests
        // two margins higher are. Of those only the last can matter.
        const Crest latest = crests_.back();
        const auto cell = [&](const Crest& crest) {
            const bool far = crest.value - latest.value > 2 * margin_;
            return far ? HUGE_VAL : std::floor(crest.value / margin_ * 1000);
        };
        std::size_t kept = 0;
        for (std::size_t k = 1; k + 1 < crests_.size(); ++k) {
            if (cell(crests_[k]) == cell(crests_[kept])) {
                crests_[kept].sample = crests_[k].sample;
            } else {
                crests_[++kept] = crests_[k];
            }
        }
        crests_.resize(kept + 1);
        crests_.push_back(latest);
    }

    double margin_;
    std::vector<Crest> crests_;  ///< later and lower from one to the next
};

}  // namespace gridwave::studies
