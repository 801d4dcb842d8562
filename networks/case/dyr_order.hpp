#pragma once

#include <string>
#include <vector>

#include "components/component.hpp"

// The order of a type's keys in a record of a PSS/E DYR file. docs/import.md gives the notation.

namespace gridwave {

struct DyrField {
    enum Kind : std::uint8_t {
        value,       ///< `key`, or `key/key` for a ratio
        ignored,     ///< `-`
        unmodelled,  ///< `name=0`: the type is the standard model only with this value
        bus,         ///< `bus(v,frequency)`: the bus whose signals feed these inputs
    } kind = value;
    std::string name;
    int row = -1;
    int denominator = -1;
    double expected = 0;
    std::vector<std::string> inputs;
    int limit = 0;           ///< 1 for `:max`, and −1 for `:min`
    bool megawatts = false;  ///< `:MW`
    bool optional = false;   ///< `:optional`, where 0 stands for the default
};

struct DyrOrder {
    std::vector<std::string> models;  ///< in capitals; by default the type's own name
    std::vector<DyrField> fields;
    std::size_t least = 0;  ///< a record may end at a `|`
};

/// The orders that `text` gives for a type. Throws InputError, with no place, for a mistake.
std::vector<DyrOrder> dyr_orders(const ComponentType& type, std::string_view text);

}  // namespace gridwave
