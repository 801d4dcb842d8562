#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "components/component.hpp"
#include "components/equations/graph.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave::equations {

/// Finds the values of a component with which its model's equations make no sense.
struct ValueCheck {
    struct Rule {
        std::size_t place = 0;
        std::string subject, demand;
        int value = 0, met = 0;  ///< nodes
    };

    Graph graph;
    std::vector<Rule> rules;
    std::vector<int> results;  ///< nodes that must be finite
    YamlNode text;
    std::vector<std::string_view> keys;  ///< of the component's values
    BlockSetting setting;

    std::optional<Problem> operator()(std::span<const double> values) const;
    /// The value of every node that does not vary.
    [[nodiscard]] std::vector<double> fixed_values(std::span<const double> values) const;

private:
    /// The first parameter that a node depends on, or nothing.
    [[nodiscard]] std::string_view key_of(int node) const;
    [[nodiscard]] std::optional<int> first_not_finite(const std::vector<double>& fixed) const;
};

}  // namespace gridwave::equations
