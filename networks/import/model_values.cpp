#include "networks/import/model_values.hpp"

#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"

namespace gridwave::importing {
namespace {

std::string_view numerator_of(std::string_view key) { return key.substr(0, key.find('/')); }

}  // namespace

ModelValues::ModelValues(std::string_view type)
    : type_(&component_type(type)), keys_(split_choices(type_->dyr)) {
    for (const Parameter& row : type_->parameters) values_.push_back(row.fallback);
}

void ModelValues::read(std::span<const double> record) {
    for (std::size_t k = 0; k < keys_.size(); ++k) (*this)[numerator_of(keys_[k])] = record[k];
    for (const std::string& key : keys_) {
        const std::size_t slash = key.find('/');
        if (slash != std::string::npos)
            (*this)[numerator_of(key)] *= (*this)[key.substr(slash + 1)];
    }
}

std::vector<std::pair<std::string_view, double>> ModelValues::stated() const {
    std::vector<std::pair<std::string_view, double>> pairs;
    for (std::size_t k = 0; k < values_.size(); ++k) {
        const Parameter& row = type_->parameters[k];
        const bool in_record = std::ranges::count(keys_, row.key, numerator_of) > 0;
        if (in_record && (values_[k] != 0 || row.fallback != 0))
            pairs.emplace_back(row.key, values_[k]);
    }
    return pairs;
}

}  // namespace gridwave::importing
