#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

/// A power flow's line is the π section that is exact at the base frequency. This finds the values
/// per length, times the length, that have that section, so that the power flow stays.
bool distribute(GridBranch& line) {
    constexpr int most_iterations = 100;
    Complex z = line.z;
    double b = line.b;
    for (int k = 0; k < most_iterations; ++k) {
        const Complex angle = sqrt(z * Complex{0, b});
        const Complex next = line.z * angle / sinh(angle);
        b = line.b / (tanh(angle / 2.0) / (angle / 2.0)).real();
        if (abs(next - std::exchange(z, next)) > 1e-13 * abs(z)) continue;
        if (!(z.imag() > 0 && b > 0)) return false;
        line.z = {std::max(z.real(), 0.0), z.imag()};
        line.b = b;
        return line.distributed = true;
    }
    return false;
}

}  // namespace

void distribute_lines(Grid& grid) {
    bool any = false;
    for (GridBranch& branch : grid.branches) {
        if (branch.type != BranchType::line) continue;
        const Complex z0 = branch.z0.value_or(0);
        const bool real_zero_sequence =
            std::min({z0.real(), z0.imag(), branch.b0.value_or(0)}) >= 0;
        if (real_zero_sequence && branch.z.real() >= 0 && branch.z.imag() > 0 && branch.b > 0 &&
            distribute(branch)) {
            any = true;
        } else {
            grid.notes.add(
                "a line with no charging, or with values that no real line has, stays a π section",
                branch.name);
        }
    }
    if (!any) return;
    grid.notes.add(
        "lines have travelling waves, with the r, x and b whose exact π section is the file's");
}

}  // namespace gridwave::importing
