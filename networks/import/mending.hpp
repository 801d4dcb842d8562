#pragma once

#include "networks/import/grid.hpp"

namespace gridwave::importing {

/// Gives a key that takes words one of them.
void choose(ModelValues& values, std::string_view key, std::string_view word);

/// Changes a model's values where they contradict each other or the dispatch, and says so.
class Mending {
public:
    Mending(ModelValues& values, std::string subject, Notes& notes)
        : values_(values), subject_(std::move(subject)), notes_(notes) {}

    void set(std::string_view key, double value, std::string_view why);
    /// A value outside its range changes its sign if that helps, and else takes its default.
    void bring_into_ranges();
    void order(std::string_view low, std::string_view high);
    /// Orders two limits, and widens them to include `value`. Either may be unnamed.
    void include(std::string_view low, std::string_view high, double value);
    /// Of the curve whose keys are these stems with 1 to 4: drops unused points, and sorts the
    /// rest.
    void order_curve(std::string_view x, std::string_view y);

private:
    void say(std::string_view key, std::string_view what);

    ModelValues& values_;
    std::string subject_;
    Notes& notes_;
};

}  // namespace gridwave::importing
