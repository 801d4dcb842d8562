#pragma once

#include <cstddef>
#include <string>

#include "networks/case/map_reader.hpp"

namespace gridwave::equations {

/// A model's equations as the user wrote them. A place in them is the offset of a byte.
struct Source {
    const YamlNode& node;
    std::string model;

    [[noreturn]] void refuse(std::size_t place, const std::string& message) const {
        reject(node.where_in_text(place), model, message);
    }
    [[nodiscard]] int line(std::size_t place) const { return node.where_in_text(place).line; }
};

}  // namespace gridwave::equations
