#include "networks/run/trips.hpp"

#include <fmt/format.h>

#include "components/protection/relay.hpp"
#include "networks/run/signal_source.hpp"

namespace gridwave {

std::vector<Outlet> command_outlets(const Case& source, const Assembly& assembly) {
    std::vector<Outlet> outlets;
    outlets.reserve(source.commands.size());
    for (const Command& command : source.commands) {
        outlets.push_back(locate_signal(assembly, command.from).outlet);
    }
    return outlets;
}

std::string command_cause(const Command& command, const Assembly& assembly,
                          const Stepper& stepper) {
    const Component& controller = assembly.components()[command.from.owner];
    const RelayKind* relay = relay_kind(*controller.type);
    if (relay == nullptr || command.from.quantity != controller.type->signals[relay_acts].name) {
        return fmt::format("{}: its output '{}' is high", controller.name, command.from.quantity);
    }
    const DeviceBank& bank = stepper.devices();
    const double stage =
        bank.signals()[bank.signal_index(assembly.device(command.from.owner), relay_stage)];
    const Circuit& circuit = assembly.circuit();
    auto site = static_cast<int>(controller.values[0]);
    if (controller.type->parameters[0].kind == Kind::bus) site = circuit.node_owners[site];
    return fmt::format(
        "{}: {}", controller.name,
        relay->cause(controller, circuit.owners[site].name, static_cast<int>(stage)));
}

}  // namespace gridwave
