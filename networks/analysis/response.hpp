#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "networks/analysis/range.hpp"
#include "networks/case/case.hpp"

namespace gridwave {

/// Give either `inputs` and `outputs`, or `admittance`.
struct ResponseRequest {
    std::vector<std::string> inputs;   ///< parameters, such as "grid.voltage"
    std::vector<std::string> outputs;  ///< signals or patterns, such as "inv.id"
    std::string admittance;            ///< a component at one bus, or a bus for all that is at it
    std::vector<std::string> without;  ///< components that a bus's admittance leaves out
    std::vector<double> frequencies;   ///< Hz
    std::optional<double> at;          ///< as for `find_modes`
    /// Also measures each response by injecting tones into the run.
    bool scan = false;
    /// Of a tone, as a share of its parameter's size.
    double amplitude = 1e-4;
};

/// One entry of a transfer matrix, in the output's unit per the input's.
struct Response {
    std::string input, output;
    bool scanned = false;
    std::vector<std::complex<double>> values;  ///< one for each frequency
};

/// The linear responses, input by input, and then any scanned ones in the same order. Throws
/// InputError for a bad request, and SolveError if there is no equilibrium or a scan cannot settle.
std::vector<Response> find_response(const Case& source, const ResponseRequest& request,
                                    const Progress& progress = {});

}  // namespace gridwave
