// PSS/E puts an ideal ratio between each winding's bus and the leakage impedance, which is in
// per unit of the windings' voltages.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "components/network/star_legs.hpp"
#include "networks/import/raw_sections.hpp"

namespace gridwave::importing {
namespace {

/// Factors on an impedance, by ratio or by angle.
using CorrectionTable = std::map<double, Complex>;
using CorrectionTables = std::map<double, CorrectionTable>;

/// Up to version 33 a table is one line of real factors. Later ones have complex factors, and go
/// on until a point of zeros.
CorrectionTables read_corrections(const RawFile& raw) {
    const std::size_t width = raw.version >= 34 ? 3 : 2;
    CorrectionTables tables;
    CorrectionTable* open = nullptr;
    for (const RawBlock& block : raw[Section::corrections]) {
        const PsseRecord record(block[0]);
        std::size_t field = 0;
        if (open == nullptr || record.size() % width == 1)
            open = &tables[record.number(field++, "I")];
        for (; open != nullptr && field < record.size(); field += width) {
            const Complex factor{record.number(field + 1, "F", 0),
                                 width == 3 ? record.number(field + 2, "Im(F)", 0) : 0};
            if (factor == 0.0) {
                open = nullptr;
            } else {
                (*open)[record.number(field, "T", 0)] = factor;
            }
        }
        if (width == 2) open = nullptr;
    }
    return tables;
}

Complex correction_at(const CorrectionTable& table, double position) {
    const auto above = table.lower_bound(position);
    if (above == table.begin()) return above->second;
    const auto below = std::prev(above);
    if (above == table.end()) return below->second;
    const double share = (position - below->first) / (above->first - below->first);
    return below->second + share * (above->second - below->second);
}

/// `ratio` is in per unit of the bus's base voltage.
Complex correction_factor(const CorrectionTables& tables, double number, double ratio, double angle,
                          Notes& notes) {
    if (number == 0) return 1;
    const auto table = tables.find(number);
    if (table == tables.end() || table->second.empty()) {
        notes.add("impedance correction tables that the file lacks are taken as 1",
                  fmt::format("table {}", number));
        return 1;
    }
    // Its range tells a table of angles from one of ratios.
    const bool by_angle = table->second.begin()->first < 0.5 || table->second.rbegin()->first > 1.5;
    return correction_at(table->second, by_angle ? angle : ratio);
}

/// Up to version 27 transformers are among the branches, and name their tables here.
void apply_adjustments(const RawFile& raw, const CorrectionTables& tables, Grid& grid) {
    if (raw[Section::adjustments].empty()) return;
    std::map<std::tuple<std::size_t, std::size_t, std::string>, GridBranch*> branches;
    for (GridBranch& branch : grid.branches) {
        branches[{branch.from, branch.to, branch.id}] = &branch;
        branches[{branch.to, branch.from, branch.id}] = &branch;
    }
    for (const RawBlock& block : raw[Section::adjustments]) {
        const PsseRecord record = raw.record(block[0], "transformer adjustment", 13);
        const double number = record.number(9, "TABLE", 0);
        if (number == 0) continue;
        const auto found =
            branches.find({raw_bus(record, 0, grid), raw_bus(record, 1, grid), record.id(2)});
        if (found == branches.end()) record.fail("the branch data has no such transformer");
        GridBranch& branch = *found->second;
        branch.z *= correction_factor(tables, number, branch.tap, branch.shift, grid.notes);
    }
}

struct RawWinding {
    std::size_t bus = 0;
    double ratio = 1;    ///< pu of the bus's base voltage
    double nominal = 1;  ///< likewise
    double angle = 0;
    Complex correction = 1;
};

class RawTransformer {
public:
    RawTransformer(const RawBlock& block, const RawFile& raw, const CorrectionTables& tables,
                   Grid& grid)
        : block_(block),
          head_(raw.record(block[0], "transformer", raw.version >= 34 ? 22 : 21)),
          impedances_(line(block, 1, raw.version)),
          version_(raw.version),
          tables_(tables),
          grid_(grid) {}

    void add() {
        if (block_.size() == 4) {
            add_two_windings();
        } else {
            add_three_windings();
        }
    }

private:
    /// Some writers give two windings the full lines of three, which no decimal comma could.
    static PsseRecord line(const RawBlock& block, std::size_t index, int version) {
        const std::size_t full = index == 1 ? 11 : version >= 34 ? 27 : 17;
        const bool is_short =
            block.size() == 4 && index != 2 && PsseRecord(block[index]).size() < 7;
        return checked_record(block[index], index == 1 ? "transformer impedance" : "winding",
                              !is_short    ? full
                              : index == 1 ? 3
                                           : 2,
                              version);
    }

    [[nodiscard]] RawWinding winding(std::size_t index) const {
        const PsseRecord record = line(block_, 2 + index, version_);
        RawWinding result{.bus = raw_bus(head_, index, grid_), .angle = record.number(2, "ANG", 0)};
        const double kv = grid_.buses[result.bus].kv;
        const double nominal_kv = record.number(1, "NOMV", 0);
        if (nominal_kv > 0 && kv > 0) result.nominal = nominal_kv / kv;
        const int units = head_.code(4, "CW", 1, 1, 3);
        if (units == 2 && kv <= 0) {
            record.fail(
                fmt::format("the winding's voltage is in kV (CW is 2), but bus {} has no "
                            "base voltage; give it BASKV",
                            head_.text(index)));
        }
        // MATPOWER writes 0 for the default.
        const double unity = units == 2 ? kv : 1;
        result.ratio =
            record.number(0, "WINDV", 0) == 0 ? unity : record.positive(0, "WINDV", unity);
        if (units == 2) result.ratio /= kv;
        if (units == 3) result.ratio *= result.nominal;
        const double table = record.number(version_ >= 35   ? 23
                                           : version_ == 34 ? 22
                                                            : 13,
                                           "TAB", 0);
        result.correction =
            correction_factor(tables_, table, result.ratio, result.angle, grid_.notes);
        return result;
    }

    [[nodiscard]] std::vector<Winding> vector_group(const std::string& name) const {
        const std::string_view word = head_.text(20);
        std::vector<Winding> group = parse_vector_group(word);
        if (group.size() == block_.size() - 2) {
            const auto kv = [&](std::size_t k) { return grid_.buses[raw_bus(head_, k, grid_)].kv; };
            if (kv(0) < kv(1) &&
                (group[0].shape != group[1].shape || group[0].grounded != group[1].grounded)) {
                grid_.notes.add(
                    "a vector group's first letters are taken as winding 1's, although that has "
                    "the lower voltage; check which side is grounded",
                    name);
            }
            return group;
        }
        if (!word.empty()) {
            grid_.notes.add("a vector group that is not understood is left out",
                            fmt::format("'{:.20}' of {}", word, name));
        }
        return {};
    }

    [[nodiscard]] double pair_rating(std::size_t pair) const {
        if (impedances_.number(3 * pair + 2, "SBASE", 0) == 0) return grid_.base_power;
        return impedances_.positive(3 * pair + 2, "SBASE", grid_.base_power);
    }

    /// Between the windings 1-2, 2-3 or 3-1, on the system's base power.
    [[nodiscard]] Complex impedance(std::size_t pair) const {
        Complex z{impedances_.number(3 * pair, "R", 0), impedances_.number(3 * pair + 1, "X")};
        const int units = head_.code(5, "CZ", 1, 1, 3);
        if (units == 1) return z;
        if (units == 3) {
            const double r = z.real() / 1e6 / pair_rating(pair);
            if (r > z.imag()) {
                impedances_.fail(
                    "the load loss needs a resistance larger than the impedance; with "
                    "CZ = 3, R is in watts and X is the magnitude in pu");
            }
            z = {r, std::sqrt(z.imag() * z.imag() - r * r)};
        }
        return z * grid_.base_power / pair_rating(pair);
    }

    [[nodiscard]] Complex magnetising(const RawWinding& first) const {
        const Complex given{head_.number(7, "MAG1", 0), head_.number(8, "MAG2", 0)};
        if (head_.code(6, "CM", 1, 1, 2) == 1) return given;
        const double g = given.real() / 1e6 / pair_rating(0);
        const double b = -std::sqrt(std::max(0.0, given.imag() * given.imag() - g * g));
        return Complex{g, b} * pair_rating(0) / grid_.base_power / (first.nominal * first.nominal);
    }

    void add_two_windings() {
        const RawWinding first = winding(0);
        const RawWinding second = winding(1);
        grid_.branches.push_back(
            {.name = grid_.new_name("tr", {first.bus, second.bus}, head_.id(3)),
             .type = BranchType::transformer,
             .from = first.bus,
             .to = second.bus,
             .z = impedance(0) * first.correction * (second.ratio * second.ratio),
             .tap = first.ratio / second.ratio,
             .shift = first.angle,
             .closed = head_.in_service(11),
             .id = head_.id(3),
             .from_shunt = magnetising(first),
             .winding_base = pair_rating(0),
             .impedance_scale = second.ratio * second.ratio});
        grid_.branches.back().group = vector_group(grid_.branches.back().name);
    }

    void add_three_windings() {
        const std::array windings{winding(0), winding(1), winding(2)};
        const std::vector buses{windings[0].bus, windings[1].bus, windings[2].bus};
        const std::size_t star = grid_.buses.size();
        grid_.buses.push_back(
            {.name = grid_.new_name("star", buses, head_.id(3)), .kv = grid_.buses[buses[0]].kv});
        const std::string name = grid_.new_name("tr", buses, head_.id(3));

        // ZCOD = 1 applies the corrections between the buses instead of to each winding.
        const bool corrects_pairs = version_ >= 34 && head_.number(21, "ZCOD", 0) == 1;
        WindingPairs pairs;
        for (std::size_t k = 0; k < 3; ++k) {
            pairs[k] = impedance(k) * (corrects_pairs ? windings[k].correction : 1.0);
        }
        const int status = head_.code(11, "STAT", 1, 0, 4);
        constexpr std::array status_if_only_this_is_open{4, 2, 3};
        const StarLegs legs = star_legs(pairs);
        for (std::size_t k = 0; k < 3; ++k) {
            grid_.branches.push_back(
                {.name = name,
                 .type = BranchType::winding,
                 .from = buses[k],
                 .to = star,
                 .z = legs[k] * (corrects_pairs ? 1.0 : windings[k].correction),
                 .tap = windings[k].ratio,
                 .shift = windings[k].angle,
                 .closed = status != 0 && status != status_if_only_this_is_open[k],
                 .id = head_.id(3),
                 .winding_base = pair_rating(k)});
            if (k > 0) continue;
            grid_.branches.back().from_shunt = magnetising(windings[0]);
            grid_.branches.back().group = vector_group(name);
        }
    }

    const RawBlock& block_;
    PsseRecord head_;
    PsseRecord impedances_;
    int version_;
    const CorrectionTables& tables_;
    Grid& grid_;
};

}  // namespace

void add_raw_transformers(const RawFile& raw, Grid& grid) {
    const CorrectionTables tables = read_corrections(raw);
    apply_adjustments(raw, tables, grid);
    for (const RawBlock& block : raw[Section::transformers]) {
        RawTransformer(block, raw, tables, grid).add();
    }
}

}  // namespace gridwave::importing
