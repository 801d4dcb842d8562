#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/studies/scale.hpp"

namespace gridwave::studies {

/// Something that differs between scenarios. Its values are worked out when they are asked for.
struct Variable {
    enum class Spread { listed, linear, logarithmic, normal };
    /// Variables from `scenarios` advance together, and so do all that are drawn.
    enum class Axis { own, rows, draws, search };

    std::string name;  ///< a path in the case if it has a dot, else what `$name` stands for
    Location where;
    Axis axis = Axis::own;
    Spread spread = Spread::listed;
    std::int64_t size = 0;  ///< how many values it can take; 0 for a continuous draw
    std::vector<YamlNode> listed;
    double from = 0, to = 0;  ///< of a normal draw: the mean and the standard deviation
    double step = 0;
    Scale scale;

    bool in_network = false;  ///< it changes more than events, expectations and measures
    bool in_measures = false;
    std::int64_t stride = 1;  ///< scenarios from one place on its axis to the next

    [[nodiscard]] bool is_path() const { return name.find('.') != std::string::npos; }
    /// One of its `size` values.
    [[nodiscard]] YamlNode at(std::int64_t place) const;
    /// Depends on nothing but the seed, the number of the draw and the variable itself.
    [[nodiscard]] YamlNode draw(std::uint64_t seed, std::int64_t number) const;
};

/// One for each of a study's variables. A blank leaves the case's own value.
using Values = std::vector<YamlNode>;

}  // namespace gridwave::studies
