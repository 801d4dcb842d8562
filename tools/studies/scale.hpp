#pragma once

#include <initializer_list>
#include <optional>
#include <string>

#include "networks/case/yaml_node.hpp"

namespace gridwave::studies {

/// How many of `to` make one `from`, if that is the same in every place of a case.
std::optional<double> unit_ratio(const std::string& from, const std::string& to, double frequency);

/// The one unit in which the numbers of a range are worked out. What they are numbers of is known
/// only once they stand in a case, so only prefixes and units of time are converted.
class Scale {
public:
    Scale() = default;
    /// Takes the unit of the first of `nodes` that has one. `frequency` gives cycles their length.
    Scale(std::initializer_list<const YamlNode*> nodes, std::string owner, double frequency);

    [[nodiscard]] const std::string& unit() const { return unit_; }
    /// The value of a node in this unit.
    [[nodiscard]] double read(const YamlNode& node) const;
    /// A number with this unit, rounded to `digits` so that it reads as a person would write it.
    [[nodiscard]] std::string text(double number, int digits = 12) const;

private:
    std::string unit_;
    std::string owner_;
    double frequency_ = 0;
};

}  // namespace gridwave::studies
