#pragma once

#include <deque>
#include <set>
#include <string>
#include <vector>

#include "components/component.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave::equations {

/// An input or a parameter.
struct Given {
    std::string name;
    Location where;
    int value = 0;  ///< its place among the component's values; a phasor takes the next one, too
    bool is_input = false;
    bool is_phasor = false;
};

/// All of a model but its equations.
struct Declaration {
    std::string name;
    std::vector<Given> given;
    std::vector<Parameter> table;
    int period = -1, active_reference = -1, reactive_reference = -1;  ///< places in `table`
    std::vector<std::pair<const YamlNode*, StateRole>> roles;
    const YamlNode* equations = nullptr;

    /// Holds the text that `table` views.
    std::shared_ptr<std::deque<std::string>> texts = std::make_shared<std::deque<std::string>>();
    [[nodiscard]] std::string_view keep(std::string text) const {
        return texts->emplace_back(std::move(text));
    }
};

/// Reads an entry of `models`. `driven` names the parameters that other controllers set or add to.
Declaration read_declaration(const YamlNode& entry, const Base& base,
                             const std::set<std::string>& driven);

}  // namespace gridwave::equations
