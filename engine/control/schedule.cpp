#include "engine/control/schedule.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/graph.hpp"

namespace gridwave {

Schedule::Reach Schedule::reach_of(const Device& device) {
    const std::span<const Wire> wires = device.wires();
    Reach reach(wires.size(), std::vector<bool>(device.signal_count()));
    if (wires.empty() || (device.block != nullptr && !device.block->type->trace)) return reach;
    std::vector<Traced> constants(device.constants().begin(), device.constants().end());
    for (const Wire& wire : wires) constants[wire.constant].kind = Traced::varies;
    if (device.block != nullptr && device.block->type->clock >= 0) {
        constants[device.block->type->clock].kind = Traced::varies;
    }
    for (std::size_t k = 0; k < wires.size(); ++k) {
        std::vector<Traced> signals(device.signal_count());
        constants[wires[k].constant].kind = Traced::reached;
        if (device.unit != nullptr) {
            device.unit->type->trace(constants.data(), signals.data());
        } else {
            device.block->type->trace(constants.data(), signals.data());
        }
        constants[wires[k].constant].kind = Traced::varies;
        for (std::size_t s = 0; s < signals.size(); ++s) {
            reach[k][s] = signals[s].kind == Traced::reached;
        }
    }
    return reach;
}

class Schedule::Builder {
public:
    Builder(const Circuit& circuit, Schedule& schedule)
        : circuit_(circuit),
          schedule_(schedule),
          readers_(circuit.device_count()),
          ready_(circuit.wires.size()) {
        std::vector<bool> wired(circuit.device_count());
        for (int k = 0; k < std::ssize(circuit.wires); ++k) {
            const auto& [kind, device, index] = circuit.wires[k].from;
            wired[circuit.wires[k].device] = true;
            if (device >= 0) wired[device] = true;
            ready_[k] = !needs_evaluation(circuit.wires[k].from);
            if (!ready_[k]) readers_[device].push_back(k);
        }
        for (int device = 0; device < circuit.device_count(); ++device) {
            if (wired[device] || device >= std::ssize(circuit.units)) touch(device);
        }
    }

    void build() {
        auto waiting = std::ssize(touched_);
        for (int pass = 0; waiting > 0; ++pass) {
            std::vector<int> chosen =
                choose(touched_, [&](int device) { return complete(device); });
            waiting -= std::ssize(chosen);
            // A unit's compiled equations are the cheaper ones to evaluate twice.
            for (std::set<int>* candidates : {&hopeful_units_, &hopeful_blocks_}) {
                if (!chosen.empty()) break;
                chosen = choose(*candidates, [&](int device) { return helps(device); });
            }
            if (chosen.empty()) refuse_loop();
            evaluate(chosen, pass);
        }
    }

private:
    [[nodiscard]] bool needs_evaluation(const Outlet& outlet) const {
        if (outlet.kind == Outlet::constant) return true;
        if (outlet.kind != Outlet::signal) return false;
        const Block* block = Device(circuit_, outlet.device).block;
        return block == nullptr || block->type->step;
    }
    [[nodiscard]] int index_of(const Wire& wire) const {
        return static_cast<int>(&wire - circuit_.wires.data());
    }
    /// Only a device that a wire has newly become ready for is worth another look.
    void touch(int device) {
        touched_.insert(device);
        (device < std::ssize(circuit_.units) ? hopeful_units_ : hopeful_blocks_).insert(device);
    }
    template <class Test>
    static std::vector<int> choose(std::set<int>& candidates, const Test& test) {
        std::vector<int> chosen;
        std::ranges::copy_if(candidates, std::back_inserter(chosen), test);
        candidates.clear();
        return chosen;
    }
    [[nodiscard]] bool all_ready(std::span<const Wire> wires) const {
        return std::ranges::all_of(wires, [&](const Wire& wire) { return ready_[index_of(wire)]; });
    }
    [[nodiscard]] bool complete(int device) const {
        return all_ready(Device(circuit_, device).wires());
    }
    /// A wire that is not ready and reaches the start of this one, or -1.
    [[nodiscard]] int obstacle_to(int reader) const {
        const auto& [kind, device, index] = circuit_.wires[reader].from;
        const std::span<const Wire> wires = Device(circuit_, device).wires();
        for (std::size_t k = 0; k < wires.size(); ++k) {
            const bool reaches = kind == Outlet::signal ? schedule_.reaches_[device][k][index]
                                                        : wires[k].constant == index;
            if (reaches && !ready_[index_of(wires[k])]) return index_of(wires[k]);
        }
        return -1;
    }
    [[nodiscard]] bool helps(int device) const {
        return std::ranges::any_of(readers_[device],
                                   [&](int k) { return !ready_[k] && obstacle_to(k) < 0; });
    }

    void evaluate(const std::vector<int>& devices, int pass) {
        std::vector<int> served;
        for (const int device : devices) {
            schedule_.passes_[device].push_back(pass);
            each_input(Device(circuit_, device).wires(), [&](std::span<const Wire> wires) {
                const auto first = schedule_.wire_passes_.begin() + index_of(wires[0]);
                if (*first < 0 && all_ready(wires)) std::fill_n(first, wires.size(), pass);
            });
            std::ranges::copy_if(readers_[device], std::back_inserter(served),
                                 [&](int k) { return !ready_[k] && obstacle_to(k) < 0; });
        }
        for (const int k : served) {
            ready_[k] = true;
            touch(circuit_.wires[k].device);
        }
    }

    [[noreturn]] void refuse_loop() const {
        // Each wire that is not ready has an obstacle, so following them ends in a ring.
        std::vector<int> path{
            static_cast<int>(std::find(ready_.begin(), ready_.end(), false) - ready_.begin())};
        std::vector<bool> seen(ready_.size());
        while (!seen[path.back()]) {
            seen[path.back()] = true;
            path.push_back(obstacle_to(path.back()));
        }
        path.erase(path.begin(), std::ranges::find(path, path.back()));
        std::ranges::reverse(path);
        constexpr std::size_t most_named = 12;
        std::string names;
        for (std::size_t k = 0; k < std::min(path.size(), most_named); ++k) {
            names += (k > 0 ? " → " : "") + circuit_.wires[path[k]].name;
        }
        throw InputError(circuit_.wires[path[0]].where,
                         fmt::format("an algebraic loop: in {}{} each value follows the one before "
                                     "at once; put a lag or another state between two of them",
                                     names, path.size() > most_named ? " → ..." : ""));
    }

    const Circuit& circuit_;
    Schedule& schedule_;
    std::vector<std::vector<int>> readers_;  ///< by device: the wires that wait for its evaluation
    std::vector<bool> ready_;                ///< by wire
    std::set<int> touched_, hopeful_units_, hopeful_blocks_;
};

Schedule::Schedule(const Circuit& circuit)
    : passes_(circuit.device_count()), wire_passes_(circuit.wires.size(), -1) {
    DisjointSets joined(circuit.device_count());
    for (const Wire& wire : circuit.wires) {
        if (wire.from.device >= 0) joined.join(wire.from.device, wire.device);
    }
    for (int device = 0; device < circuit.device_count(); ++device) {
        clusters_.push_back(joined.find(device));
        reaches_.push_back(reach_of({circuit, device}));
    }
    Builder(circuit, *this).build();
}

bool Schedule::holds_for(const Circuit& circuit, int device) const {
    return reaches_[device] == reach_of({circuit, device});
}

}  // namespace gridwave
