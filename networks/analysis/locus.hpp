#pragma once

#include "networks/analysis/modes.hpp"
#include "networks/analysis/range.hpp"

namespace gridwave {

struct Locus {
    struct Point {
        double value = 0;
        Modes modes;
    };
    /// A value at which stability ends.
    struct Limit {
        double value = 0;
        std::complex<double> eigenvalue;  ///< of the mode that crosses
        bool stable_below = true;
        /// Beyond it no equilibrium is found, and `eigenvalue` is the rightmost one before it.
        bool loses_equilibrium = false;
    };

    std::vector<Point> points;
    std::vector<Limit> limits;
    std::vector<double> without_equilibrium;  ///< the values that have no point
};

/// The modes as `parameters`, such as "inv.eta1", all take each of `values` in turn. A limit is
/// sought between each two neighbours of which only one is stable. `at` is as for `find_modes`, and
/// the values overrule the events. Throws SolveError if no value has an equilibrium.
Locus find_locus(const Case& source, const std::vector<std::string>& parameters,
                 const std::vector<double>& values, std::optional<double> at = {},
                 const Progress& progress = {});

/// A value such as "0.5" or "2 mH" in the form in which a parameter is stored.
double parameter_value(const Case& source, const std::string& parameter, const std::string& text);

}  // namespace gridwave
