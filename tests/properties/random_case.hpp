#pragma once

#include <string>
#include <vector>

namespace gridwave::test {

/// A key whose value is `number` per unit on 1 MVA and 10 kV, or else just `word`.
struct Setting {
    enum Unit { plain, ohms, siemens, watts, vars, volts };
    std::string key;
    double number = 0;
    Unit unit = plain;
    std::string word;
};

struct Part {
    std::string name;
    std::vector<Setting> settings;
};

/// An event: `action` takes the settings as its map.
struct Happening {
    double at = 0;
    std::string action;
    std::vector<Setting> settings;
};

/// One of the many ways to write the same case.
struct Spelling {
    double base_power = 1e6;
    double base_voltage = 10e3;
    bool si = false;
    bool general_solver = false;
};

struct RandomCase {
    static constexpr double step = 100e-6;
    static constexpr int steps = 500;

    bool steady = true;
    std::vector<Part> parts;
    std::vector<Happening> events;

    [[nodiscard]] std::string yaml(const Spelling& spelling = {}) const;
};

// These draw from RapidCheck, so they work only inside a property. Its shrinking leads towards
// fewer parts and events, and the first of each choice.

/// A whole number from 0 up to, but not including, `count`.
int pick(int count);
/// Sources and passive components, with switching and faults.
RandomCase random_case();
/// Adds steps and ramps of taps, impedances and loads.
void add_changes(RandomCase& drawn);
/// Adds inverters and machines, each on a bus that has a source.
void add_generating_units(RandomCase& drawn);

}  // namespace gridwave::test
