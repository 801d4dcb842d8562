#pragma once

#include "components/component.hpp"

namespace gridwave::importing {

/// The values of the keys that a controller's DYR record has, in the order of its type's table.
class ModelValues {
public:
    /// Their defaults.
    explicit ModelValues(std::string_view type);

    [[nodiscard]] std::size_t record_size() const { return keys_.size(); }
    /// Takes `record_size()` numbers.
    void read(std::span<const double> record);

    [[nodiscard]] double& operator[](std::string_view key) { return values_.at(type_->find(key)); }
    /// What a case must state. A zero that is the default is left out.
    [[nodiscard]] std::vector<std::pair<std::string_view, double>> stated() const;

private:
    const ComponentType* type_;
    std::vector<std::string> keys_;  ///< as `ComponentType::dyr` spells them
    std::vector<double> values_;
};

}  // namespace gridwave::importing
