#include "networks/run/watch/synchronism.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace gridwave {
namespace {

/// A swing that comes back can pass half a turn, as when a loaded unit reverses its power. A
/// slipped pole is a whole one.
constexpr double slipped_angle = 270 * degree;
/// Beyond any droop and any protection's setting, and for longer than a PLL takes to settle.
constexpr double runaway_share = 0.1, runaway_seconds = 0.1;
/// A PLL goes with the voltage that others make, so it has next to no say in an island's angle.
constexpr double follower_weight = 1e-6;

}  // namespace

void SynchronismWatch::Member::read(const DeviceBank& units) {
    if (frame == Frame::imposed) {
        if (const Complex emf = units.emf(unit); emf != imposed && emf != 0.0) {
            imposed_angle += arg(emf * conj(std::exchange(imposed, emf)));
        }
    }
    angle = units.states()[units.state_index(unit, 0)] + imposed_angle;
}

SynchronismWatch::SynchronismWatch(const Circuit& circuit, const DeviceBank& units,
                                   const IslandMap& islands) {
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        if (unit.type->frame == Frame::arbitrary) continue;
        Member& member =
            members_.emplace_back(Member{index, islands.of(unit.driven), unit.type->frame});
        member.read(units);
        member.origin = member.last_angle = member.angle;
    }
    sort_members();
}

void SynchronismWatch::sort_members() {
    std::ranges::sort(members_, {}, [](const Member& member) {
        return std::tuple(member.island, member.frame != Frame::imposed, member.unit);
    });
}

template <class Visit>
void SynchronismWatch::each_island(const Visit& visit) {
    for (auto first = members_.begin(); first != members_.end();) {
        auto free = first, end = first;
        for (; end != members_.end() && end->island == first->island; ++end) {
            if (end->frame == Frame::imposed) ++free;
        }
        visit(first->island, Group{{first, free}, {free, end}});
        first = end;
    }
}

void SynchronismWatch::regroup(const Scene& scene) {
    std::map<std::pair<int, int>, double> shifts;  // by the island that was, and the one that is
    for (Member& member : members_) {
        member.read(scene.stepper.devices());
        const int island = scene.islands.of(scene.circuit().units[member.unit].driven);
        const std::pair move{std::exchange(member.island, island), island};
        if (!member.lost) member.origin += shifts.try_emplace(move, member.gain()).first->second;
    }
    sort_members();
}

/// The weighted median of those that are not lost yet, or null if they are all close together.
const SynchronismWatch::Member* SynchronismWatch::middle_of_scattered(
    const Circuit& circuit, std::span<const Member> free) {
    double least = unbounded, most = -unbounded;
    for (const Member& member : free) {
        if (member.lost) continue;
        least = std::min(least, member.gain());
        most = std::max(most, member.gain());
    }
    if (!(most - least > slipped_angle)) return nullptr;
    const auto weight = [&](const Member& member) {
        return circuit.units[member.unit].rating *
               (member.frame == Frame::following ? follower_weight : 1);
    };
    std::vector<const Member*> order;
    double half = 0;
    for (const Member& member : free) {
        if (member.lost || !std::isfinite(member.gain())) continue;
        order.push_back(&member);
        half += weight(member) / 2;
    }
    std::ranges::stable_sort(order, {}, &Member::gain);
    for (const Member* member : order) {
        half -= weight(*member);
        if (half < 1e-9 * weight(*member)) return member;
    }
    return nullptr;
}

void SynchronismWatch::look_for_slips(const Scene& scene, const Group& group) {
    std::span<const Member> references = group.imposing;
    if (references.empty()) {
        const Member* middle = middle_of_scattered(scene.circuit(), group.free);
        if (middle == nullptr) return;
        references = {middle, 1};
    }
    for (Member& member : group.free) {
        const auto distance = [&](const Member& other) {
            return std::abs(member.gain() - other.gain());
        };
        const Member& nearest = *std::ranges::min_element(references, {}, distance);
        if (member.lost || !(distance(nearest) > slipped_angle)) continue;
        member.lost = true;
        const auto name = [&](const Member& of) {
            return scene.name(scene.circuit().units[of.unit].owner);
        };
        scene.report(
            Finding::lost_synchronism, name(member),
            fmt::format("{} has lost synchronism: {} slipping a turn {} {}", name(member),
                        member.frame == Frame::following ? "its PLL is" : "it is",
                        member.gain() > nearest.gain() ? "ahead of" : "behind", name(nearest)));
    }
}

void SynchronismWatch::look_for_runaways(const Scene& scene, const Group& group, double interval) {
    const double omega = scene.circuit().omega(), bound = runaway_share * omega;
    for (Member& member : group.free) {
        const auto is_near = [&](const Member& other) {
            return std::abs(member.slip - other.slip) < bound;
        };
        const bool astray =
            std::abs(member.slip) > bound && std::ranges::none_of(group.imposing, is_near);
        member.astray_for = astray ? member.astray_for + interval : 0;
        if (member.astray_for < runaway_seconds || std::exchange(member.ran_away, true)) continue;
        const std::string& name = scene.name(scene.circuit().units[member.unit].owner);
        scene.report(Finding::frequency_runaway, name,
                     fmt::format("{} has run away in frequency: it is at {:.3g} Hz, and has been "
                                 "over {:g} % from {:g} Hz for {:g} s",
                                 name, (omega + member.slip) / two_pi, 100 * runaway_share,
                                 scene.circuit().frequency, runaway_seconds));
    }
}

void SynchronismWatch::look(const Scene& scene, double interval) {
    for (Member& member : members_) {
        member.read(scene.stepper.devices());
        member.slip = (member.angle - std::exchange(member.last_angle, member.angle)) / interval;
    }
    each_island([&](int island, const Group& group) {
        if (!scene.islands.on_a_bus(island)) return;
        look_for_slips(scene, group);
        look_for_runaways(scene, group, interval);
    });
}

}  // namespace gridwave
