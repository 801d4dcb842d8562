#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "components/parameter.hpp"

// A plant on the test benches of a grid code.
namespace gridwave::assess {

/// A measure with a limit, as one run met it.
struct Criterion {
    std::string name, title, source;
    double measured = absent;
    double at_least = -unbounded, at_most = unbounded;
    std::string unit;
    bool passed = false;
    std::string note;  ///< why it has no value, or what tripped
    std::string plot;  ///< an `svg` element, if the bench ran

    /// Of two limits, whether the lower is the one nearer to what was measured.
    [[nodiscard]] bool is_held_from_below() const {
        return at_most == unbounded || measured - at_least < at_most - measured;
    }
};

/// One scenario of a suite's test.
struct Bench {
    std::string name, title;
    std::string values;  ///< those of its scenario, in words
    std::vector<Criterion> criteria;
    std::vector<std::string> findings;
    std::vector<std::string> plots;  ///< of the measures that have no limit
};

struct SuiteResult {
    std::string name, title, source;
    std::vector<std::string> notes;
    std::string values;  ///< its `let`, in words
    std::vector<Bench> benches;
};

struct Assessment {
    std::string file, title;
    std::string plant;  ///< its rating and kind, in words
    std::vector<std::string> overrides;
    std::vector<std::string> warnings;
    std::vector<SuiteResult> suites;
    std::filesystem::path table, report;
    int criteria = 0, failed = 0;
};

struct Options {
    std::vector<std::string> suites;     ///< built-in names, or files
    std::vector<std::string> overrides;  ///< of the plant, as "inverters.h=2"
    std::vector<std::string> values;     ///< of the suites' `let`, as "scr=2"
    bool allow_code = false;
    /// Called now and then with the share that is done and the bench's name. It may throw to stop.
    std::function<void(double, const std::string&)> progress;
};

/// Runs the suites, and writes table.csv and report.html into the folder. Throws InputError for a
/// mistake in the plant or a suite, and FileError. A bench that cannot run is a failed criterion.
Assessment assess(const std::filesystem::path& plant, const std::filesystem::path& folder,
                  const Options& options);

/// The YAML of a built-in suite. Throws InputError for another name.
std::string_view suite_text(const std::string& name);

}  // namespace gridwave::assess
