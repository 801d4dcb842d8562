#include "tools/studies/study.hpp"

#include "networks/case/overrides.hpp"
#include "tools/studies/placeholders.hpp"

namespace gridwave::studies {

Document Template::fill(const std::vector<Variable>& variables, const Values& values,
                        double frequency) const {
    Document filled = document;
    fill_placeholders(filled.root, variables, values, frequency);
    YamlNode changes{YamlNode::Shape::map, {}, overrides};
    fill_placeholders(changes, variables, values, frequency);
    for (const YamlNode& change : changes.items) apply_override(filled, change.key, change);
    for (const int index : paths) {
        if (values[index].shape == YamlNode::Shape::blank) continue;
        apply_override(filled, variables[index].name, values[index]);
    }
    return filled;
}

Values Study::values(std::int64_t index) const {
    Values result;
    result.reserve(variables.size());
    for (const Variable& variable : variables) {
        const std::int64_t place = index / variable.stride;
        if (variable.axis == Variable::Axis::draws) {
            result.push_back(variable.draw(seed, place % draws));
        } else {
            result.push_back(variable.at(&variable == searched() ? 0 : place % variable.size));
        }
    }
    return result;
}

}  // namespace gridwave::studies
