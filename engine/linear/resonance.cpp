#include "engine/linear/resonance.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "engine/graph.hpp"
#include "engine/network/topology.hpp"
#include "engine/sparse_lu.hpp"

namespace gridwave {
namespace {

/// Only this many capacitors, the likeliest first, get a close look, at this many slots each.
constexpr std::size_t most_examined = 300;
constexpr std::size_t most_nearby_slots = 40;
/// With a damping ratio above this, a mode is gone within a period.
constexpr double ringing_damping = 0.3;

/// A path between slots. All that is pure capacitance at one slot is one link.
struct SlotLink {
    Path path;
    int from = 0, to = 0;
    int owner = 0;
    double ceiling = 0;
};

class ResonanceSearch {
public:
    ResonanceSearch(const Circuit& circuit, const std::vector<double>& ceilings)
        : topology_(circuit),
          banks_(topology_.size() + 1),
          links_(links_of(circuit, ceilings)),
          links_at_(topology_.size() + 1, link_ends()) {}

    [[nodiscard]] std::optional<Resonance> highest(double least_omega) const {
        std::vector<std::pair<double, int>> likely;
        for (int k = 0; k < std::ssize(links_); ++k) {
            if (links_[k].ceiling == 0 || links_[k].path.c == 0) continue;
            const double ratio = outweighed_by(k, least_omega);
            if (ratio > 1) likely.emplace_back(ratio, k);
        }
        std::ranges::sort(likely, std::greater{});
        likely.resize(std::min(likely.size(), most_examined));
        std::optional<Resonance> found;
        for (const auto& [ratio, link] : likely) {
            const double omega = ringing_of(link, least_omega * std::sqrt(ratio));
            if (omega <= least_omega || omega > two_pi * links_[link].ceiling) continue;
            if (!found || omega > two_pi * found->frequency) {
                found = {omega / two_pi, links_[link].owner};
            }
        }
        return found;
    }

private:
    std::vector<SlotLink> links_of(const Circuit& circuit, const std::vector<double>& ceilings) {
        std::vector<SlotLink> links;
        std::map<int, std::size_t> bank_links;
        for (std::size_t k = 0; k < circuit.branches.size(); ++k) {
            const Path& path = circuit.branches[k].paths[alpha_beta];
            const int from = topology_.slot(path.from), to = topology_.slot(path.to);
            if (from == to) continue;
            if (!path.is_shunt_capacitor()) {
                links.push_back({path, from, to, circuit.branches[k].owner, ceilings[k]});
                continue;
            }
            const auto [place, added] = bank_links.emplace(from, links.size());
            if (added) links.push_back({path, from, to, circuit.node_owners[topology_.node(from)]});
            SlotLink& bank = links[place->second];
            bank.path.c = banks_[from] += path.c;
            bank.ceiling = std::max(bank.ceiling, ceilings[k]);
        }
        return links;
    }

    [[nodiscard]] std::vector<std::pair<int, int>> link_ends() const {
        std::vector<std::pair<int, int>> ends;
        for (int k = 0; k < std::ssize(links_); ++k) {
            ends.insert(ends.end(), {{links_[k].from, k}, {links_[k].to, k}});
        }
        return ends;
    }

    /// The admittance around a capacitor over its own. It can ring above `omega` only if that is
    /// more than 1.
    [[nodiscard]] double outweighed_by(int index, double omega) const {
        double impedance = 0;
        for (const int slot : {links_[index].from, links_[index].to}) {
            if (!topology_.unknown(slot)) continue;
            double admittance = 0;
            for (const int k : links_at_[slot]) {
                if (k != index) admittance += abs(links_[k].path.admittance_at(Complex{0, omega}));
            }
            impedance += 1 / admittance;
        }
        return impedance > 0 ? 1 / (impedance * omega * links_[index].path.c) : 0;
    }

    /// The slots whose voltages move with a capacitor's, by their rows in its equations.
    [[nodiscard]] std::map<int, int> rows_near(const SlotLink& capacitor) const {
        std::map<int, int> rows;
        std::vector<int> reached;
        const auto reach = [&](int slot) {
            const bool own = slot == capacitor.from && capacitor.path.is_shunt_capacitor();
            const bool larger = !own && banks_[slot] >= capacitor.path.c;
            if (!topology_.unknown(slot) || larger || rows.size() == most_nearby_slots) return;
            if (rows.emplace(slot, rows.size()).second) reached.push_back(slot);
        };
        reach(capacitor.from);
        reach(capacitor.to);
        for (std::size_t next = 0; next < reached.size(); ++next) {
            const int slot = reached[next];
            for (const int k : links_at_[slot]) reach(links_[k].from + links_[k].to - slot);
        }
        return rows;
    }

    /// The impedance across a capacitor's link without it; not finite if nothing closes the loop.
    [[nodiscard]] Complex impedance_across(int index, const std::map<int, int>& rows,
                                           Complex s) const {
        std::vector<Entry<Complex>> matrix;
        std::vector<Complex> drive(rows.size());
        for (const auto& [slot, row] : rows) {
            // A leak lets a loop that floats be solved.
            matrix.push_back({row, row, 1e-9 * s * links_[index].path.c});
            for (const int k : links_at_[slot]) {
                const auto& [path, from, to, owner, ceiling] = links_[k];
                const Complex here = slot == from ? path.ratio : -1;
                const Complex there = slot == from ? -1 : path.ratio;
                if (k == index) drive[row] = conj(here);
                if (k == index || path.is_shunt_capacitor()) continue;
                const Complex y = path.admittance_at(s);
                matrix.push_back({row, row, y * norm(here)});
                if (const auto other = rows.find(from + to - slot); other != rows.end()) {
                    matrix.push_back({row, other->second, y * conj(here) * there});
                }
            }
        }
        SparseLu<Complex> factors(static_cast<int>(rows.size()), matrix);
        if (factors.singular_column() >= 0) return std::numeric_limits<double>::infinity();
        std::vector<Complex> voltages = drive;
        factors.solve(voltages);
        Complex impedance;
        for (std::size_t k = 0; k < drive.size(); ++k) impedance += conj(drive[k]) * voltages[k];
        return impedance;
    }

    /// Solves s²·L(s)·C = −1 for the loop's inductance L. Returns 0 if it does not ring.
    [[nodiscard]] double ringing_of(int index, double guess) const {
        const Path& path = links_[index].path;
        const std::map<int, int> rows = rows_near(links_[index]);
        Complex s{0, guess};
        for (int pass = 0; pass < 12 && std::isnormal(norm(s)); ++pass) {
            const Complex inductance = (impedance_across(index, rows, s) + path.r) / s;
            const Complex before = std::exchange(s, Complex{0, 1} / sqrt(inductance * path.c));
            if (abs(s - before) < 1e-3 * abs(s)) {
                return std::abs(s.real()) < ringing_damping * abs(s) ? s.imag() : 0;
            }
        }
        return 0;
    }

    Topology topology_;
    std::vector<double> banks_;  ///< the pure capacitance at each slot
    std::vector<SlotLink> links_;
    Buckets<int> links_at_;
};

}  // namespace

std::optional<Resonance> highest_resonance(const Circuit& circuit,
                                           const std::vector<double>& ceilings,
                                           double least_frequency) {
    if (std::ranges::count(ceilings, 0) == std::ssize(ceilings)) return std::nullopt;
    return ResonanceSearch(circuit, ceilings).highest(two_pi * least_frequency);
}

}  // namespace gridwave
