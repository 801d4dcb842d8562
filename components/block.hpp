#pragma once

#include "components/declare.hpp"
#include "engine/instruction_sets.hpp"
#include "engine/lanes.hpp"

// From a controller's declarations to a type of component.
//
// An input is a key in the group `inputs`, which a case gives either a number or a signal. Two
// inputs `inputs.u_d` and `inputs.u_q` are a vector, which `inputs: {u: bridge.v}` wires to `vd`
// and `vq`; signals and keys pair up in the same way, with or without the underscore.

namespace gridwave {

/// An input, whose name begins with "inputs.". A case must give one that has no default.
constexpr Key input_key(std::string_view name, std::string_view meaning, double fallback = absent,
                        std::string_view unit = "") {
    return wirable({name, Kind::number, fallback, any_value, meaning, unit,
                    given(fallback) ? Key::ordinary : Key::required});
}

/// Makes `table` the type of a block with these equations. Its parameters are the block's first
/// constants, and its signals and details are among the block's signals and states, by name. If it
/// is made as a case is read, each Component keeps it alive through `own_type`.
ComponentType block_component(ComponentType table, BlockType equations);

template <class Model>
struct StepBlocks {
    template <int N>
    static void run(const BlockBatch& batch) {
        using States = typename Model::template States<Lanes<N>>;
        using Signals = typename Model::template Signals<Lanes<N>>;
        using Constants = typename Model::template Constants<Lanes<N>>;
        for (std::ptrdiff_t k = 0; k < batch.registers; ++k) {
            Model::equations(view_as<Constants>(batch.constants)[k],
                             view_as<States>(batch.states)[k], view_as<States>(batch.rates)[k],
                             view_as<Signals>(batch.signals)[k]);
        }
    }
};

/// The constants that a dispatch adjusts, as `index_of` gives them.
struct References {
    int active = -1, reactive = -1;
};

template <class Model>
BlockType declare_block_type() {
    using Constants = typename Model::template Constants<double>;
    using States = typename Model::template States<double>;
    using Signals = typename Model::template Signals<double>;
    BlockType type;
    type.constant_count = sizeof(Constants) / sizeof(double);
    for (const Quantity& state : rows_of<Quantity, Model::template States>()) {
        type.states.push_back({std::string(state.name), state.role});
    }
    for (const Quantity& signal : rows_of<Quantity, Model::template Signals>()) {
        type.signals.emplace_back(signal.name);
    }
    type.evaluate = [](const double* k, const double* x, double* rates, double* signals) {
        Model::equations(*view_as<Constants>(k), *view_as<States>(x), *view_as<States>(rates),
                         *view_as<Signals>(signals));
    };
    type.step = fastest<StepBlocks<Model>>();
    type.trace = [](const Traced* k, Traced* signals) {
        auto x = varying<typename Model::template States<Traced>>(), rates = x;
        Model::equations(*view_as<typename Model::template Constants<Traced>>(k), x, rates,
                         *view_as<typename Model::template Signals<Traced>>(signals));
    };
    if constexpr (requires { &Model::derive; }) {
        type.derive = [](double* k, const BlockSetting& setting) {
            Model::derive(*view_as<Constants>(k), setting);
        };
    }
    if constexpr (requires { &Model::start; }) {
        type.start = [](const double* k, double* x, bool steady) {
            Model::start(*view_as<Constants>(k), *view_as<States>(x), steady);
        };
    }
    if constexpr (requires { &Model::matches; }) {
        type.matches = Model::matches(Constants{}, Signals{});
        type.objection = [](const double* k) {
            const auto problem = Model::objection(*view_as<Constants>(k));
            return problem ? problem->message : std::string();
        };
    }
    if constexpr (requires { &Model::references; }) {
        const References references = Model::references(Constants{});
        type.active_reference = references.active;
        type.reactive_reference = references.reactive;
    }
    return type;
}

/// The ComponentType of a compiled controller. docs/architecture.md lists the members of a model.
template <class Model>
ComponentType declare_block() {
    ComponentType table = declare_component<Model>();
    table.signals = rows_of<Quantity, Model::template Signals>();
    table.details = rows_of<Quantity, Model::template States>();
    return block_component(std::move(table), declare_block_type<Model>());
}

}  // namespace gridwave
