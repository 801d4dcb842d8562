// A number with a unit, read as every kind of quantity, is finite or refused.
#include <cmath>

#include "networks/case/parameters.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace gridwave::fuzz {

void try_input(std::string_view bytes) {
    const YamlNode node{YamlNode::Shape::scalar, std::string(bytes)};
    for (int kind = 0; is_numeric(static_cast<Kind>(kind)); ++kind) {
        try {
            const double value = read_quantity(node, "", {.kind = static_cast<Kind>(kind)}, {});
            if (!std::isfinite(value)) report("a value is not finite");
        } catch (const InputError&) {
        }
    }
    if (!(read_base_quantity(node, "", Kind::rating) > 0)) report("a base is not positive");
}

}  // namespace gridwave::fuzz
