#pragma once

#include "components/generating_unit.hpp"
#include "components/network/passive.hpp"

// Motors and loads with shares are stepped as units, but never make an island live. Such a model
// has `draws` in place of `behaviour`, and may have an `objection` and a `departure`: see UnitType.

namespace gridwave {

struct Consumer {
    template <class Constants>
    static Behaviour behaviour(const Constants& /*k*/) {
        return {};
    }
};

/// Adds a consumer that senses its own terminal.
template <class Model>
void add_consumer(const typename Model::template Constants<double>& k, Unit unit, Wiring& wiring) {
    using Constants = typename Model::template Constants<double>;
    static const UnitType type = [] {
        UnitType declared = declare_unit_type<Model>();
        declared.draws = [](const double* constants, double voltage, double slip) {
            return Model::draws(*view_as<Constants>(constants), voltage, slip);
        };
        if constexpr (requires { &Model::objection; }) {
            declared.objection = [](const double* constants, const double* x, double voltage,
                                    double slip) {
                return Model::objection(*view_as<Constants>(constants),
                                        *view_as<typename Model::template States<double>>(x),
                                        voltage, slip);
            };
        }
        if constexpr (requires { &Model::departure; }) {
            declared.departure = [](const double* constants, const double* x) {
                return Model::departure(*view_as<Constants>(constants),
                                        *view_as<typename Model::template States<double>>(x));
            };
        }
        return declared;
    }();
    unit.type = &type;
    unit.sensed = unit.terminal;
    const auto* numbers = reinterpret_cast<const double*>(&k);
    unit.constants.assign(numbers, numbers + type.constant_count);
    wiring.unit(std::move(unit));
}

}  // namespace gridwave
