// Newton's method on the buses' angles and magnitudes, and on one level of reactive power for each
// regulated bus. Plants reach and leave their limits between iterations.
#include "networks/import/limited_flow.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "engine/graph.hpp"
#include "engine/steady/newton.hpp"

namespace gridwave::importing {
namespace {

constexpr int most_flow_iterations = 150;
/// Limits are judged once a step is this small, or after this many steps.
constexpr double nearly_solved = 0.02;
constexpr int most_steps_unchecked = 5;
constexpr double flow_tolerance = 1e-7;
/// A plant that has left its limit this often stays there, which ends any cycle.
constexpr int most_releases = 3;
/// A solution with a lower voltage is on the wrong side of the nose curve.
constexpr double lowest_credible_voltage = 0.4;

enum class AtLimit { no, high, low };

/// The regulating units of one node. Powers are in per unit.
struct Station {
    std::vector<std::size_t> units;
    int node = 0;
    int target = 0;
    double q = 0, q_min = 0, q_max = 0, share = 0;
    bool is_swing = false;
    AtLimit limit = AtLimit::no;
    int releases = 0;
};

/// The stations that regulate one node. Each gives its share of `level`, within its limits.
struct Regulation {
    std::vector<int> stations;
    double v = 1;
    double level = 0;
};

/// Gives each unit its stated output plus a part of the rest by rating, within its limits.
void split_reactive_power(double total, const std::vector<GridUnit*>& units, bool may_exceed) {
    const auto weight = [](const GridUnit* unit) { return unit->rating > 0 ? unit->rating : 100; };
    const auto output = [&](const GridUnit* unit, double extra) {
        return std::clamp(unit->power.imag() + extra * weight(unit), unit->q_min, unit->q_max);
    };
    double low = -1e6, high = 1e6, weights = 0;
    for (int halving = 0; halving < 80; ++halving) {
        double sum = 0;
        for (const GridUnit* unit : units) sum += output(unit, (low + high) / 2);
        (sum < total ? low : high) = (low + high) / 2;
    }
    for (GridUnit* unit : units) {
        unit->power.imag(output(unit, low));
        total -= unit->power.imag();
        weights += weight(unit);
    }
    if (!may_exceed) return;
    for (GridUnit* unit : units) unit->power += Complex{0, total * weight(unit) / weights};
}

class LimitedFlow {
public:
    explicit LimitedFlow(Grid& grid) : grid_(grid) {
        number_nodes();
        add_network();
        add_stations();
        add_regulations();
    }

    bool solve() {
        for (int iteration = 0, unchecked = 0; iteration < most_flow_iterations; ++iteration) {
            const double moved = take_step();
            if (!std::isfinite(moved)) return false;
            if (moved > nearly_solved && ++unchecked < most_steps_unchecked) continue;
            unchecked = 0;
            if (!review_limits() && moved < flow_tolerance) return voltages_are_credible();
        }
        return false;
    }

    void write_back() {
        for (std::size_t bus = 0; bus < grid_.buses.size(); ++bus) {
            if (const int node = node_of_[bus]; node >= 0) grid_.buses[bus].v = nodes_[node].v;
        }
        for (GridLoad& load : grid_.loads) {
            if (const int node = node_of_[load.bus]; node >= 0) load.voltage = nodes_[node].v;
        }
        for (GridUnit& unit : grid_.units) unit.v = grid_.buses[unit.bus].v;
        for (GridUnit* unit : converters_) unit->power.imag(unit->reactive_power_at(unit->v));
        for (const Station& station : stations_) dispatch(station);
    }

private:
    struct Node {
        double v = 1, angle = 0;
        /// What it draws at 1 pu, in the parts that go with v⁰ and v¹.
        Complex power, current;
        int island = 0;
        bool holds_angle = false;
    };

    /// Buses that a closed breaker joins are one node, and dead ones are none.
    void number_nodes() {
        const int count = static_cast<int>(grid_.buses.size());
        DisjointSets joined(count), islands(count);
        for (const GridBranch& branch : grid_.branches) {
            if (!branch.closed) continue;
            const int from = static_cast<int>(branch.from), to = static_cast<int>(branch.to);
            islands.join(from, to);
            if (branch.type == BranchType::breaker) joined.join(from, to);
        }
        std::vector<bool> live(count);
        for (const GridUnit& unit : grid_.units) {
            live[islands.find(static_cast<int>(unit.bus))] = true;
        }
        node_of_.assign(count, -1);
        for (int bus = 0; bus < count; ++bus) {
            if (!live[islands.find(bus)]) continue;
            if (joined.find(bus) != bus) {
                node_of_[bus] = node_of_[joined.find(bus)];
                continue;
            }
            node_of_[bus] = static_cast<int>(nodes_.size());
            const GridBus& stored = grid_.buses[bus];
            nodes_.push_back({.v = stored.v > lowest_credible_voltage ? stored.v : 1,
                              .angle = stored.angle * degree,
                              .island = islands.find(bus)});
        }
    }

    void add_network() {
        const auto add = [&](std::size_t row, std::size_t column, Complex y) {
            if (node_of_[row] >= 0) admittances_.push_back({node_of_[row], node_of_[column], y});
        };
        for (const GridBranch& branch : grid_.branches) {
            if (!branch.closed || branch.type == BranchType::breaker) continue;
            const Complex y = 1.0 / branch.z, half{0, branch.b / 2};
            const Complex ratio = std::polar(1 / branch.tap, -branch.shift * degree);
            add(branch.from, branch.from, y * std::norm(ratio) + half + branch.from_shunt);
            add(branch.to, branch.to, y + half + branch.to_shunt);
            add(branch.to, branch.from, -y * ratio);
            add(branch.from, branch.to, -y * std::conj(ratio));
        }
        for (const GridShunt& shunt : grid_.shunts) {
            if (shunt.closed) add(shunt.bus, shunt.bus, shunt.y);
        }
        for (const GridLoad& load : grid_.loads) {
            if (!load.closed || node_of_[load.bus] < 0) continue;
            nodes_[node_of_[load.bus]].power += load.power / grid_.base_power;
            nodes_[node_of_[load.bus]].current += load.current / grid_.base_power;
            add(load.bus, load.bus, std::conj(load.admittance) / grid_.base_power);
        }
    }

    void add_stations() {
        std::map<int, std::size_t> station_at;
        for (std::size_t k = 0; k < grid_.units.size(); ++k) {
            const GridUnit& unit = grid_.units[k];
            const int node = node_of_[unit.bus];
            nodes_[node].power -= unit.power.real() / grid_.base_power;
            if (unit.reactive_power_at) {
                converters_.push_back(&grid_.units[k]);
                continue;
            }
            if (unit.holds == Holds::p_and_q) {
                nodes_[node].power -= Complex{0, unit.power.imag() / grid_.base_power};
                continue;
            }
            const auto [entry, is_new] = station_at.emplace(node, stations_.size());
            if (is_new) stations_.push_back({.node = node});
            Station& station = stations_[entry->second];
            station.units.push_back(k);
            station.q += unit.power.imag() / grid_.base_power;
            station.q_min += unit.q_min / grid_.base_power;
            station.q_max += unit.q_max / grid_.base_power;
            if (unit.holds != Holds::v_and_angle) continue;
            station.is_swing = nodes_[node].holds_angle = true;
            nodes_[node].angle = grid_.buses[unit.bus].angle * degree;
        }
    }

    /// A swing bus regulates itself, and no other station may regulate it from afar.
    [[nodiscard]] int target_of(const Station& station, const GridUnit& unit) const {
        if (station.is_swing || !unit.regulated_bus) return station.node;
        const int remote = node_of_[*unit.regulated_bus];
        const bool reached = remote >= 0 && nodes_[remote].island == nodes_[station.node].island;
        return reached && !nodes_[remote].holds_angle ? remote : station.node;
    }

    void add_regulations() {
        for (int k = 0; k < std::ssize(stations_); ++k) {
            Station& station = stations_[k];
            // Converters come last, and yield to the generators at their bus.
            const auto generator =
                std::ranges::find_if(station.units.rbegin(), station.units.rend(),
                                     [&](std::size_t unit) { return !grid_.units[unit].is_load; });
            const GridUnit& last =
                grid_.units[generator == station.units.rend() ? station.units[0] : *generator];
            station.target = target_of(station, last);
            station.share = last.reactive_share > 0 ? last.reactive_share : 1;
            Regulation& regulation = regulations_[station.target];
            regulation.stations.push_back(k);
            regulation.v = last.v;
        }
        for (Station& station : stations_) {
            if (station.is_swing) continue;
            // A solved file says which stations are at a limit.
            constexpr double rounding = 1e-4;
            const double error = nodes_[station.target].v - regulations_[station.target].v;
            if (station.q > station.q_max - rounding && error < -rounding) {
                station.limit = AtLimit::high;
            } else if (station.q < station.q_min + rounding && error > rounding) {
                station.limit = AtLimit::low;
            }
            if (station.q_min == station.q_max) {
                station.limit = AtLimit::high;
                station.releases = most_releases;
            }
        }
        for (auto& [node, regulation] : regulations_) {
            const Station& first = stations_[regulation.stations[0]];
            regulation.level = first.q / first.share;
        }
    }

    [[nodiscard]] bool regulates(const Regulation& regulation) const {
        return std::ranges::any_of(regulation.stations,
                                   [&](int k) { return stations_[k].limit == AtLimit::no; });
    }

    static double output_of(const Station& station, double level) {
        if (station.limit == AtLimit::no) return station.share * level;
        return station.limit == AtLimit::high ? station.q_max : station.q_min;
    }

    /// A node has two rows, for its power mismatch, and a regulation has one after those.
    [[nodiscard]] Linearised linearise() const {
        constexpr Complex j{0, 1};
        Linearised system{std::vector<double>(2 * nodes_.size() + regulations_.size())};
        for (const auto& [here, there, y] : admittances_) {
            const Node &a = nodes_[here], &b = nodes_[there];
            const Complex turn = std::polar(1.0, a.angle - b.angle) * std::conj(y);
            const Complex term = a.v * b.v * turn;
            system.add(2 * here, term);
            system.add(2 * here, 2 * here + 1, b.v * turn);
            system.add(2 * here, 2 * there + 1, a.v * turn);
            if (here == there) continue;
            system.add(2 * here, 2 * here, j * term);
            system.add(2 * here, 2 * there, -j * term);
        }
        for (int k = 0; k < std::ssize(nodes_); ++k) {
            system.add(2 * k, nodes_[k].power + nodes_[k].current * nodes_[k].v);
            system.add(2 * k, 2 * k + 1, nodes_[k].current);
        }
        for (const GridUnit* unit : converters_) {
            constexpr double nudge = 1e-6;
            const int node = node_of_[unit->bus];
            const auto drawn = [&](double v) {
                return -j * unit->reactive_power_at(v) / grid_.base_power;
            };
            const double v = nodes_[node].v;
            system.add(2 * node, drawn(v));
            system.add(2 * node, 2 * node + 1, (drawn(v + nudge) - drawn(v)) / nudge);
        }
        int row = 2 * static_cast<int>(nodes_.size());
        for (const auto& [target, regulation] : regulations_) {
            for (const int k : regulation.stations) {
                const Station& station = stations_[k];
                system.residuals[2 * station.node + 1] -= output_of(station, regulation.level);
                if (station.limit != AtLimit::no) continue;
                system.jacobian.push_back({2 * station.node + 1, row, -station.share});
            }
            const bool active = regulates(regulation);
            if (active) system.residuals[row] = nodes_[target].v - regulation.v;
            system.jacobian.push_back({row, active ? 2 * target + 1 : row, 1});
            ++row;
        }
        std::erase_if(system.jacobian, [&](const Entry<double>& entry) {
            return entry.row % 2 == 0 && entry.row / 2 < std::ssize(nodes_) &&
                   nodes_[entry.row / 2].holds_angle;
        });
        for (int k = 0; k < std::ssize(nodes_); ++k) {
            if (!nodes_[k].holds_angle) continue;
            system.residuals[2 * static_cast<std::size_t>(k)] = 0;
            system.jacobian.push_back({2 * k, 2 * k, 1});
        }
        return system;
    }

    /// Returns the largest move of a voltage that Newton's method asked for.
    double take_step() {
        constexpr double furthest_angle = 1, furthest_voltage = 0.2;
        Linearised system = linearise();
        std::vector<double>& move = system.residuals;
        SparseLu<double> factors(static_cast<int>(move.size()), system.jacobian);
        if (factors.singular_column() >= 0) return INFINITY;
        factors.solve(move);
        double angle = 0, voltage = 0;
        for (std::size_t k = 0; k < nodes_.size(); ++k) {
            if (!std::isfinite(move[2 * k] + move[2 * k + 1])) return INFINITY;
            angle = std::max(angle, std::abs(move[2 * k]));
            voltage = std::max(voltage, std::abs(move[2 * k + 1]));
        }
        const double part = 1 / std::max({1.0, angle / furthest_angle, voltage / furthest_voltage});
        auto next = move.begin();
        for (Node& node : nodes_) {
            node.angle -= part * *next++;
            node.v -= part * *next++;
            if (node.v < 0.05) return INFINITY;
        }
        for (auto& [target, regulation] : regulations_) regulation.level -= part * *next++;
        return std::max(angle, voltage);
    }

    /// Returns whether any station reached or left a limit.
    bool review_limits() {
        constexpr double margin = 1e-8;
        bool changed = false;
        for (auto& [target, regulation] : regulations_) {
            const bool active = regulates(regulation);
            for (const int k : regulation.stations) {
                Station& station = stations_[k];
                if (station.is_swing) continue;
                const double wanted = station.share * regulation.level;
                const AtLimit before = station.limit;
                if (before == AtLimit::no) {
                    if (wanted > station.q_max + margin) station.limit = AtLimit::high;
                    if (wanted < station.q_min - margin) station.limit = AtLimit::low;
                } else if (station.releases < most_releases) {
                    const double rise =
                        active ? wanted - output_of(station, 0) : regulation.v - nodes_[target].v;
                    if (before == AtLimit::high ? rise < -margin : rise > margin) {
                        station.limit = AtLimit::no;
                        ++station.releases;
                    }
                }
                changed = changed || station.limit != before;
            }
        }
        return changed;
    }

    [[nodiscard]] bool voltages_are_credible() const {
        return std::ranges::all_of(
            nodes_, [](const Node& node) { return node.v > lowest_credible_voltage; });
    }

    /// One unit of a station that is within its limits goes on holding the voltage.
    void dispatch(const Station& station) {
        std::vector<GridUnit*> units;
        for (const std::size_t k : station.units) units.push_back(&grid_.units[k]);
        const double total = output_of(station, regulations_[station.target].level);
        split_reactive_power(total * grid_.base_power, units, station.is_swing);
        const GridUnit* holder = *std::ranges::max_element(units, {}, [](const GridUnit* unit) {
            const double q = unit->power.imag();
            return std::tuple(!unit->is_load, q > unit->q_min && q < unit->q_max, unit->rating);
        });
        for (GridUnit* unit : units) {
            if (station.limit != AtLimit::no && station.q_min != station.q_max) {
                grid_.notes.add("units at a reactive limit hold that power, and not their voltage",
                                unit->name);
            } else if (station.target != station.node) {
                grid_.notes.add(
                    "units that regulate a remote bus start where it has its set point, and then "
                    "hold their own voltage",
                    unit->name);
            }
            const bool holds_v =
                station.limit == AtLimit::no && !station.is_swing && unit == holder;
            if (unit->holds == Holds::p_and_v && !holds_v) unit->holds = Holds::p_and_q;
        }
    }

    Grid& grid_;
    std::vector<int> node_of_;
    std::vector<Node> nodes_;
    std::vector<Entry<Complex>> admittances_;
    std::vector<Station> stations_;
    std::vector<GridUnit*> converters_;  ///< those whose reactive power depends on their voltage
    std::map<int, Regulation> regulations_;  ///< by the node that they regulate
};

}  // namespace

bool solve_limited_flow(Grid& grid) {
    LimitedFlow flow(grid);
    if (!flow.solve()) return false;
    flow.write_back();
    return true;
}

}  // namespace gridwave::importing
