#pragma once

#include <initializer_list>

#include "components/block.hpp"
#include "components/control/timed_blocks.hpp"

// Standard controllers. Several models are often variants of one diagram: each has its own table of
// keys, and all share the diagram's equations and so its kernel and its lanes.
// docs/architecture.md lists the members of a diagram.

namespace gridwave {

/// One standard model. `defaults` and `fixed` are lists such as "ka=400 ta=0.02".
struct Variant {
    std::string_view name, summary, dyr;
    std::string_view defaults;  ///< where they differ from the diagram's
    std::string_view fixed;     ///< the diagram's keys that it lacks, and what they stand at
    std::string_view approximation;
};

constexpr Key number_key(std::string_view name, double fallback, std::string_view meaning,
                         Range range = any_value) {
    return {name, Kind::number, fallback, range, meaning, "pu"};
}
constexpr Key time_key(std::string_view name, double fallback, std::string_view meaning) {
    return {name, Kind::time, fallback, not_negative, meaning};
}
constexpr Key lag_key(std::string_view name, double fallback, std::string_view meaning) {
    return bypassable(time_key(name, fallback, meaning));
}
constexpr Key unchanging(Key key) {
    key.trait = Key::fixed;
    return key;
}

/// Two keys that must agree.
struct KeyPair {
    std::string_view first_key;
    double first;
    std::string_view second_key;
    double second;
};

/// The first lower limit that is above its upper one.
std::optional<Problem> crossed_limits(std::initializer_list<KeyPair> limits);
/// The first lead or derivative that is bypassed because its lag is 0.
std::optional<Problem> bypassed_lead(std::initializer_list<KeyPair> blocks);

/// Which of a diagram's keys a variant has.
class VariantKeys {
public:
    VariantKeys(const Variant& variant, std::vector<Parameter> diagram_keys);

    [[nodiscard]] const std::vector<Parameter>& table() const { return table_; }
    /// From the variant's values to all of the diagram's, and back.
    void spread(const double* own, double* all) const;
    void gather(const double* all, double* own) const;

private:
    std::vector<Parameter> table_;
    std::vector<int> places_;
    std::vector<double> fallbacks_;
};

/// A diagram as the model of a block.
template <class Diagram>
struct DiagramModel {
    template <class T>
    struct Constants {
        typename Diagram::template Inputs<T> in;
        typename Diagram::template Keys<T> room_for_own_values;
        typename Diagram::template Constants<T> k;
    };
    template <class T>
    using States = typename Diagram::template States<T>;
    template <class T>
    using Signals = typename Diagram::template Signals<T>;

    template <class T>
    static void equations(const Constants<T>& c, const States<T>& x, States<T>& rate,
                          Signals<T>& out) {
        Diagram::equations(c.k, c.in, x, rate, out);
    }

    static void start(const Constants<double>& c, States<double>& x, bool steady) {
        auto in = c.in;
        const double output = in.first_guess(steady);
        Diagram::rest(c.k, in, output, x);
    }

    static References references(const Constants<double>& c) { return c.in.references(); }
};

template <class Diagram, const Variant& Model>
ComponentType declare_variant() {
    using Keys = typename Diagram::template Keys<double>;
    using States = typename Diagram::template States<double>;
    using Constants = typename DiagramModel<Diagram>::template Constants<double>;
    static constexpr std::size_t inputs = sizeof(Constants::in) / sizeof(double);
    static const VariantKeys own(Model, rows_of<Parameter, Diagram::template Keys>());
    static constexpr auto keys_of = [](const double* values) {
        Keys keys;
        own.spread(values + inputs, view_as<double>(&keys));
        return keys;
    };

    ComponentType table{.name = Model.name, .summary = Model.summary};
    table.dyr = Model.dyr;
    table.parameters = rows_of<Parameter, Diagram::template Inputs>();
    table.parameters.insert(table.parameters.end(), own.table().begin(), own.table().end());
    table.signals = rows_of<Quantity, Diagram::template Signals>();
    table.details = rows_of<Quantity, Diagram::template States>();
    table.check = [](std::span<const double> values) -> std::optional<Problem> {
        if constexpr (requires { &Diagram::check; }) return Diagram::check(keys_of(values.data()));
        return std::nullopt;
    };
    if constexpr (requires { &Diagram::doubt; }) {
        table.doubt = [](std::span<const double> values, std::string_view changed) {
            const std::optional<Problem> doubt = Diagram::doubt(keys_of(values.data()));
            return doubt && (changed.empty() || changed == doubt->key) ? doubt : std::nullopt;
        };
    }
    if constexpr (requires { &Diagram::reads; }) {
        table.reads = [](std::span<const double> values, std::string_view input) {
            return Diagram::reads(keys_of(values.data()), input);
        };
    }

    BlockType type = declare_block_type<DiagramModel<Diagram>>();
    type.identity = Diagram::name;
    type.approximation = Model.approximation;
    type.derive = [](double* constants, const BlockSetting& setting) {
        auto& k = view_as<Constants>(constants)->k;
        static_cast<Keys&>(k) = keys_of(constants);
        Diagram::derive(k, Timing(setting));
    };
    type.rest = [](const double* constants, double output, double* x) {
        const Constants& c = *view_as<Constants>(constants);
        return Diagram::rest(c.k, c.in, output, *view_as<States>(x));
    };
    if constexpr (requires { &Diagram::anchor; }) {
        type.anchor = [](double* constants, const double* x) {
            const Constants& c = *view_as<Constants>(constants);
            Keys keys = keys_of(constants);
            Diagram::anchor(keys, c.k, c.in, *view_as<States>(x));
            own.gather(view_as<double>(&keys), constants + inputs);
        };
    }
    return block_component(std::move(table), std::move(type));
}

}  // namespace gridwave
