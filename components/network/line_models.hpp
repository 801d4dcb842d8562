#pragma once

#include "components/wiring.hpp"

namespace gridwave {

/// One sequence of a stretch of line: its values per length, times its length.
struct LineMode {
    double r = 0, x = 0, b = 0;
};
using LineModes = std::array<LineMode, 2>;  ///< by Sequence

inline bool lasts_a_step(double travel_time, double step) {
    return travel_time > step * (1 - 1e-9);
}

void wire_pi_section(Wiring& w, int from, int to, const LineModes& modes);
/// In a run it is travelling waves, and in an analysis a ladder of π sections.
void wire_distributed_line(Wiring& w, int from, int to, const LineModes& modes);

}  // namespace gridwave
