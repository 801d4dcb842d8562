#pragma once

#include <map>
#include <optional>

#include "engine/linear/unit_stepping.hpp"
#include "networks/run/assembly.hpp"

namespace gridwave {

/// Tells whether the step is too coarse for some unit's controls at some time of a run. It
/// remembers each distinct unit, so the scenarios of a sweep share the work.
class ControllerReview {
public:
    /// `assembly` is that of the start. It is left with all that is ever closed, and with its last
    /// values.
    std::optional<std::string> warning(const Case& source, Assembly& assembly);

private:
    struct Verdict {
        double enough = 0;  ///< a step that suffices
        UnitStepping::Error error;
    };

    Verdict judge(const Circuit& circuit, const Unit& unit, double step);

    std::map<std::pair<double, UnitStepping>, Verdict> known_;
};

}  // namespace gridwave
