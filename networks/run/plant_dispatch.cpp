#include "networks/run/plant_dispatch.hpp"

#include "networks/run/signal_source.hpp"

namespace gridwave {

Dispatch stated_dispatch(const Component& plant) {
    const auto value = [&](std::string_view key) { return plant.values[plant.type->find(key)]; };
    const auto stated = [&](std::string_view key, double scale) {
        return given(value(key)) ? std::optional(value(key) * scale) : std::nullopt;
    };
    return {stated("dispatch.p", value("rating")), stated("dispatch.q", value("rating")),
            stated("dispatch.v", 1), stated("dispatch.angle", degree)};
}

void share_plant_dispatches(Assembly& assembly) {
    for (int index = 0; index < std::ssize(assembly.components()); ++index) {
        const Component& plant = assembly.components()[index];
        if (plant.members.empty()) continue;
        const double rating = plant.values[plant.type->find("rating")];
        SharedDispatch shared{stated_dispatch(plant)};
        if (!shared.held.stated()) continue;
        shared.owner = index;
        for (const int member : plant.members)
            shared.units.push_back(assembly.footprint(member).unit);

        // It is held where the controller senses.
        const Connection* voltage = plant.setter(plant.type->find("inputs.v"));
        if (voltage == nullptr || !voltage->from.of_bus) {
            throw InputError(plant.where,
                             plant.name + ": its dispatch needs a bus's voltage as its input 'v'");
        }
        shared.node = voltage->from.owner;
        const Connection* power = plant.setter(plant.type->find("inputs.p"));
        if (power != nullptr && !power->from.of_bus &&
            !assembly.components()[power->from.owner].type->is_device()) {
            shared.flow = locate_signal(assembly, power->from).site;
            shared.flow->scale *= power->scale * rating;
        }
        assembly.circuit().shared_dispatches.push_back(std::move(shared));
    }
}

}  // namespace gridwave
