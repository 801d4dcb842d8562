#pragma once

#include "tools/assess/tested_plant.hpp"
#include "tools/studies/study.hpp"

namespace gridwave::assess {

/// Stands for `Options::values` in messages.
inline constexpr const char* chosen_value_origin = "let";

/// A study whose case has the plant in it.
struct Test {
    std::string name, title;
    studies::Study study;
};

struct Suite {
    SuiteResult heading;             ///< with no benches
    std::vector<std::string> files;  ///< as messages name them
    std::vector<std::string> lets;   ///< the names that `Options::values` may give
    std::vector<Test> tests;
};

/// `name` is that of a built-in suite, or a file.
Suite read_suite(const std::string& name, const TestedPlant& plant, const Options& options);

}  // namespace gridwave::assess
