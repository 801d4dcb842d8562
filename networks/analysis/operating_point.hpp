#pragma once

#include <optional>

#include "networks/run/assembly.hpp"

namespace gridwave {

/// An assembly at an equilibrium of its continuous equations.
struct OperatingPoint {
    Case standing;  ///< with no events, and with this equilibrium as its start
    Assembly assembly;
    Equilibrium point;
};

/// The equilibrium at the start, or that of the system as its events up to and including `at` have
/// left it. `changes` overrule the case and its events. Throws InputError if the system is then
/// unbalanced, and SolveError if it has no equilibrium.
OperatingPoint operating_point(const Case& source, std::optional<double> at,
                               const std::vector<Change>& changes = {});

/// The case with the values that the assembly has now, so that no dispatch is left in it.
Case solved_case(const Case& source, const Assembly& assembly);

/// Adds a component whose values are the defaults of its type, but for those given.
void add_component(Case& target, const std::string& name, std::string_view type,
                   std::initializer_list<std::pair<std::string_view, double>> values);

}  // namespace gridwave
