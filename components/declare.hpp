#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "components/component.hpp"

// A model declares each parameter, state and signal once, as a member of a struct template:
//
//     template <class T> struct Keys { T mu = Key{"mu", Kind::number, 3, not_negative, "..."}; };
//
// Keys<Parameter> is then the model's table, and Keys<double> holds one device's values.

namespace gridwave {

struct Key {
    std::string_view name;
    Kind kind;
    double fallback;
    Range range;
    std::string_view meaning;
    std::string_view unit_or_choices;
    enum Trait { ordinary, required, fixed, nominal } trait = ordinary;
    bool wirable = false;
    bool bypassable = false;

    template <class T>
    constexpr operator T() const {  // NOLINT(google-explicit-constructor): see above
        if constexpr (std::is_same_v<T, Parameter>) {
            const bool words = kind == Kind::choice || kind == Kind::component;
            const std::string_view none;
            return {name,
                    kind,
                    fallback,
                    range,
                    meaning,
                    words ? none : unit_or_choices,
                    words ? unit_or_choices : none,
                    trait == required,
                    trait == fixed,
                    trait == nominal,
                    wirable,
                    bypassable};
        } else {
            return T(fallback);
        }
    }
};

/// A key that no event may set.
constexpr Key fixed_key(std::string_view name, Kind kind, double fallback, Range range,
                        std::string_view meaning, std::string_view choices = "") {
    return {name, kind, fallback, range, meaning, choices, Key::fixed};
}

/// A key that a controller may set or add to. The equations must read the key itself, or else
/// `take_inputs` must renew what they read.
constexpr Key wirable(Key key) {
    key.wirable = true;
    return key;
}

/// The time constant or cutoff of a filter, whose state stands still while it is 0 or absent.
constexpr Key bypassable(Key key) {
    key.bypassable = true;
    return key;
}

/// A controller's keys stand in a group if it is built into a unit.
enum class KeyPlace { in_group, alone };
constexpr std::string_view placed(KeyPlace place, std::string_view key) {
    return place == KeyPlace::alone ? key.substr(key.find('.') + 1) : key;
}

constexpr Key bus_key(std::string_view name, std::string_view meaning) {
    return {name, Kind::bus, absent, any_value, meaning, "", Key::required};
}
inline constexpr Key rating_key{"rating", Kind::rating, 1, positive,
                                "base power of its per-unit values"};
inline constexpr Key closed_key{"closed", Kind::flag, 1, any_value, "connected at the start"};

/// Declares a state or a signal, whose value starts as zero.
struct Named {
    std::string_view name;
    std::string_view unit;
    std::string_view meaning;
    StateRole role = StateRole::settles;

    template <class T>
    constexpr operator T() const {  // NOLINT(google-explicit-constructor): see above
        if constexpr (std::is_same_v<T, Quantity>) {
            return {name, unit, meaning, role};
        } else {
            return T(0.0);
        }
    }
};

/// The members of a declaration, in order.
template <class Row, template <class> class Declaration>
std::vector<Row> rows_of() {
    constexpr std::size_t count = sizeof(Declaration<double>) / sizeof(double);
    static_assert(count == 0 || sizeof(Declaration<Row>) == count * sizeof(Row),
                  "every member must be a T");
    static constexpr Declaration<Row> declared{};
    std::vector<Row> rows(count);
    if constexpr (count > 0)
        std::memcpy(static_cast<void*>(rows.data()), &declared, sizeof declared);
    return rows;
}

/// Stored values under their names. Members beyond the values keep their defaults.
template <class Struct>
Struct named(std::span<const double> values) {
    Struct result{};
    std::memcpy(static_cast<void*>(&result), values.data(), values.size_bytes());
    return result;
}

/// A struct of Traced numbers, none of which is known.
template <class Struct>
Struct varying() {
    Struct result{};
    auto* members = reinterpret_cast<Traced*>(&result);
    for (std::size_t k = 0; k < sizeof result / sizeof(Traced); ++k)
        members[k].kind = Traced::varies;
    return result;
}

/// The position of a member among the values.
template <class Struct>
int index_of(const Struct& values, const double& member) {
    return static_cast<int>(&member - reinterpret_cast<const double*>(&values));
}

inline double given_or(double value, double otherwise) { return given(value) ? value : otherwise; }

/// The part of a ComponentType that every model declares in the same way.
template <class Model>
ComponentType declare_component() {
    using Values = typename Model::template Keys<double>;
    ComponentType type;
    type.name = Model::name;
    type.summary = Model::summary;
    type.parameters = rows_of<Parameter, Model::template Keys>();
    type.check = [](std::span<const double> values) -> std::optional<Problem> {
        if constexpr (requires { &Model::check; }) return Model::check(named<Values>(values));
        return std::nullopt;
    };
    if constexpr (requires { &Model::doubt; }) {
        type.doubt = [](std::span<const double> values, std::string_view changed) {
            return Model::doubt(named<Values>(values), changed);
        };
    }
    if constexpr (requires { &Model::reads; }) {
        type.reads = [](std::span<const double> values, std::string_view input) {
            return Model::reads(named<Values>(values), input);
        };
    }
    if constexpr (requires { Model::dyr; }) type.dyr = Model::dyr;
    if constexpr (requires { Model::presets(); }) type.presets = Model::presets();
    return type;
}

}  // namespace gridwave
