#pragma once

#include "tools/studies/gauges.hpp"
#include "tools/studies/study.hpp"

namespace gridwave::studies {

/// One run of a study, checked and ready to start.
struct Scenario {
    std::shared_ptr<const Case> source;  ///< records just what the gauges read
    Gauges gauges;
    std::int64_t network = 0;  ///< equal for scenarios of one maker that start from the same state
};

/// Turns values into cases. It checks a network once for all scenarios in a row that share it.
/// Its members throw InputError for values that make no valid case.
class ScenarioMaker {
public:
    explicit ScenarioMaker(const Study& study) : study_(study) {}

    Scenario make(const Values& values);
    /// The case as `gridwave run` would read it, with its own `record`.
    Case whole_case(const Values& values);

private:
    struct Network {
        explicit Network(Case checked) : source(std::move(checked)) {}

        Case source;  ///< without events and expectations
        CaseNames names{source};
        std::shared_ptr<const MeasureSet> measures;
        std::string measures_key;
    };

    const Study& study_;
    std::string network_key_;  ///< the values of the latest network
    std::unique_ptr<Network> network_;
    std::string mistake_;  ///< why those values make none
    std::int64_t networks_made_ = 0;
};

}  // namespace gridwave::studies
