#pragma once

#include "networks/case/dyr_order.hpp"
#include "networks/import/ledger.hpp"

namespace gridwave::importing {

struct DyrRecord;
class Notes;

/// Keys of a component, each with its value as YAML.
using YamlKeys = std::vector<std::pair<std::string, std::string>>;

/// An imported case's step, in seconds.
inline constexpr double imported_step = 50e-6;

/// A record that is well formed, but whose values make no working model.
class UnusableRecord : public InputError {
public:
    using InputError::InputError;
};

/// The values of a type's keys, as its own table and its DYR order read them from a record.
class ModelValues {
public:
    /// The defaults. The type must outlive them.
    ModelValues(const ComponentType& type, DyrOrder order);
    /// Of a built-in type, with its order for this model, or else its first.
    explicit ModelValues(std::string_view type, std::string_view model = {});

    /// Takes a record's values, bypasses time constants that the step cannot follow, orders its
    /// limits and checks the rest. Returns `replaced` if the record uses something that the type
    /// lacks. Throws InputError at the record's line.
    Fate read(const DyrRecord& record, Grid& grid);
    /// Only takes the values, for a caller that mends them itself.
    Fate take(const DyrRecord& record, Grid& grid);

    [[nodiscard]] const ComponentType& type() const { return *type_; }
    [[nodiscard]] const DyrOrder& order() const { return order_; }
    /// One for each row of the type's table.
    [[nodiscard]] std::vector<double>& values() { return values_; }
    [[nodiscard]] double& operator[](std::string_view key) { return values_.at(type_->find(key)); }
    [[nodiscard]] double operator[](std::string_view key) const {
        return values_.at(type_->find(key));
    }

    /// What a case must state, with dotted keys nested. A zero that is the default is left out.
    [[nodiscard]] YamlKeys keys() const;
    /// The same as "key: value, key: value".
    [[nodiscard]] std::string yaml() const;

    /// The place of its record in the grid's ledger, if it has one.
    std::optional<std::size_t> entry;

private:
    void take_value(const DyrField& field, const DyrRecord& record, std::size_t index,
                    double rating);
    bool take_bus(const DyrField& field, const DyrRecord& record, std::size_t index, Grid& grid);
    void bypass_short_times(const DyrRecord& record, Notes& notes);
    void swap_crossed_limits(const DyrRecord& record, Notes& notes);
    /// What the type has against the values, apart from limits, which are mended later.
    [[nodiscard]] std::optional<Problem> problem() const;

    const ComponentType* type_;
    DyrOrder order_;
    std::vector<double> values_;
    YamlKeys remote_inputs_;
    bool is_read_ = false;
};

}  // namespace gridwave::importing
