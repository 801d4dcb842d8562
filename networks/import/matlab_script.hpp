#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace gridwave::importing {

struct MatlabMatrix {
    std::size_t columns = 0;
    std::vector<double> values;  ///< row by row
    std::vector<int> lines;      ///< where each row stands in the file

    [[nodiscard]] std::size_t rows() const { return lines.size(); }
};

/// The variables that a MATPOWER case leaves behind, with `mpc.bus` filed as `bus`.
struct MatlabVariables {
    std::map<std::string, MatlabMatrix, std::less<>> matrices;
    std::vector<std::string> bus_names;
    /// The names come last in a case file, so one that is cut short there can still be used.
    bool ends_in_bus_names = false;
    /// Fields of the case that have no bearing on its power flow, and were not evaluated.
    std::vector<std::string> skipped;
};

/// Evaluates the part of MATLAB that case files use: matrices, arithmetic, and assignments to
/// rows and columns. Any other statement is an InputError, because it could change the data.
MatlabVariables evaluate_matlab(std::string_view text, const std::string& file);

}  // namespace gridwave::importing
