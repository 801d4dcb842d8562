// PSS/E's sequence data. Its layout changed with version 33, and fields have PSS/E's names.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "components/network/star_legs.hpp"
#include "networks/import/raw_sections.hpp"
#include "networks/import/readers.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

/// Files write an open circuit as a huge impedance.
constexpr double open_circuit = 999;

class SequenceReader {
public:
    SequenceReader(std::string_view text, const std::string& file, Grid& grid)
        : lines_(text, file), grid_(grid) {
        for (std::size_t k = 0; k < grid.branches.size(); ++k) {
            const GridBranch& branch = grid.branches[k];
            std::vector buses{branch.from, branch.to};
            const std::size_t first = k;
            if (branch.type == BranchType::winding) {
                buses = {branch.from, grid.branches[k + 1].from, grid.branches[k + 2].from};
                k += 2;
            }
            branches_[key(buses, branch.id)] = first;
        }
        for (GridUnit& unit : grid.units) units_[key({unit.bus}, unit.id)] = &unit;
        // As in PSS/E, a load or a shunt that the file does not name has no zero sequence.
        for (GridLoad& load : grid.loads) {
            load.grounded = false;
            loads_[key({load.bus}, load.identity.id)] = &load;
        }
        for (auto* shunts : {&grid.shunts, &grid.empty_shunts}) {
            for (GridShunt& shunt : *shunts) {
                shunt.y0 = 0;
                if (!shunt.id.empty()) shunts_[key({shunt.bus}, shunt.id)] = &shunt;
            }
        }
    }

    void read() {
        read_version();
        if (version_ >= 33) {
            skip_settings();
            section("generator", 15, &SequenceReader::read_generator);
            section("load", 7, &SequenceReader::read_load);
        } else {
            section("positive-sequence generator", 4, nullptr);
            section("negative-sequence generator", 4, nullptr);
            section("zero-sequence generator", 4, &SequenceReader::read_generator);
            section("negative-sequence shunt", 3, nullptr);
            section("zero-sequence shunt", 3, &SequenceReader::read_bus_shunt);
        }
        section("branch", 13, &SequenceReader::read_line);
        section("mutual impedance", 12, &SequenceReader::note_mutual);
        section("transformer", 21, &SequenceReader::read_transformer);
        network_is_read_ = true;
        section("switched shunt", 10, &SequenceReader::read_switched_shunt);
        section("fixed shunt", 4, &SequenceReader::read_fixed_shunt);
        apply_grounding();
    }

private:
    using Identity = std::pair<std::vector<std::size_t>, std::string>;

    static Identity key(std::vector<std::size_t> buses, const std::string& id) {
        std::ranges::sort(buses);
        return {std::move(buses), id};
    }

    static Complex pair_at(const PsseRecord& record, std::size_t field) {
        return {record.number(field, "a real part", 0),
                record.number(field + 1, "an imaginary part", 0)};
    }

    void read_version() {
        const auto line = lines_.next_data();
        if (!line) throw InputError(lines_.where(), "the file is empty; expected sequence data");
        const PsseRecord first(*line);
        const double version = first.is_number(1) ? first.number(1, "REV") : 30;
        if (!first.is_number(0) || first.size() > 2 || version < oldest_raw_version ||
            version > newest_raw_version) {
            first.fail("a sequence-data file starts with a line such as '0, 33'");
        }
        version_ = static_cast<int>(version);
    }

    /// From version 34 on, options may stand before the generators.
    void skip_settings() {
        PsseLines ahead = lines_;
        const auto line = ahead.next_data();
        if (!line) return;
        const bool closes = lower_case(std::string(line->text)).find("system") != std::string::npos;
        if (closes || !PsseRecord(*line).is_number(0)) section("system-wide", 100, nullptr);
    }

    void section(std::string_view name, std::size_t most,
                 void (SequenceReader::*read_record)(const PsseRecord&)) {
        while (!ended_) {
            const auto line = lines_.next_data();
            if (!line && !network_is_read_) {
                throw InputError(lines_.where(),
                                 fmt::format("the file ends within the {} data; it is cut short, "
                                             "or its version is not {}",
                                             name, version_));
            }
            ended_ = !line || PsseRecord(*line).id(0) == "Q";
            if (ended_ || PsseRecord(*line).text(0) == "0") return;
            const PsseRecord record = checked_record(*line, name, most, version_);
            if (record.size() > 0 && read_record != nullptr) (this->*read_record)(record);
        }
    }

    void note_unknown(const PsseRecord& record) {
        grid_.notes.add("sequence data of equipment that the grid lacks is left out",
                        fmt::format("line {}", record.where().line));
    }

    GridBranch* find_branch(const PsseRecord& record, std::size_t ends, std::size_t id) {
        std::vector<std::size_t> buses;
        for (std::size_t k = 0; k < ends; ++k) buses.push_back(raw_bus(record, k, grid_));
        const auto found = branches_.find(key(buses, record.id(id)));
        if (found != branches_.end()) return &grid_.branches[found->second];
        note_unknown(record);
        return nullptr;
    }

    [[nodiscard]] double ohms_to_pu(std::size_t bus, const PsseRecord& record) const {
        const double kv = grid_.buses[bus].kv;
        if (kv <= 0) record.fail("the grounding is in ohms, but its bus has no base voltage");
        return grid_.base_power / (kv * kv);
    }

    void read_generator(const PsseRecord& record) {
        const std::size_t bus = raw_bus(record, 0, grid_);
        const auto found = units_.find(key({bus}, record.id(1)));
        if (found == units_.end()) return note_unknown(record);
        GridUnit& unit = *found->second;
        const double to_system = unit.rating > 0 ? grid_.base_power / unit.rating : 1;
        const Complex winding = pair_at(record, version_ >= 33 ? 8 : 2);
        const Complex grounding = pair_at(record, 11);
        if (winding == 0.0 || std::abs(winding + grounding) >= open_circuit) return;
        const bool in_ohms = record.code(10, "CZG", 1, 1, 2) == 2;
        unit.z0 =
            winding * to_system + 3.0 * grounding * (in_ohms ? ohms_to_pu(bus, record) : to_system);
    }

    /// A stated zero-sequence power stands in for the load's own grounded star.
    void read_load(const PsseRecord& record) {
        const std::size_t bus = raw_bus(record, 0, grid_);
        if (record.number(4, "GRDFLG", 0) == 0) return;
        const auto found = loads_.find(key({bus}, record.id(1)));
        const Complex y0 = std::conj(pair_at(record, 5)) / grid_.base_power;
        if (y0 != 0.0) {
            const bool closed = found == loads_.end() || found->second->closed;
            grounds_.push_back({.bus = bus, .closed = closed, .y0 = y0});
        } else if (found != loads_.end()) {
            found->second->grounded = true;
        }
    }

    void read_bus_shunt(const PsseRecord& record) {
        grounds_.push_back({.bus = raw_bus(record, 0, grid_), .y0 = pair_at(record, 1)});
    }

    void read_fixed_shunt(const PsseRecord& record) {
        const std::size_t bus = raw_bus(record, 0, grid_);
        const Complex y0 = pair_at(record, 2) / grid_.base_power;
        if (const auto found = shunts_.find(key({bus}, record.id(1))); found != shunts_.end()) {
            found->second->y0 = y0;
        } else {
            grounds_.push_back({.bus = bus, .y0 = y0});
        }
    }

    void read_switched_shunt(const PsseRecord& record) {
        for (std::size_t field = version_ >= 35 ? 2 : 1; field < record.size(); ++field) {
            if (record.is_quoted(field) || record.number(field, "BZ", 0) == 0) continue;
            grounded_banks_.push_back(raw_bus(record, 0, grid_));
            return;
        }
    }

    void read_line(const PsseRecord& record) {
        GridBranch* line = find_branch(record, 2, 2);
        if (line == nullptr) return;
        const Complex z0 = pair_at(record, 3);
        line->z0 = z0 == 0.0 ? Complex{0, 1e4} : z0;
        line->b0 = record.number(5, "BCHZ", 0);
        const bool reversed = raw_bus(record, 0, grid_) != line->from;
        if (pair_at(record, reversed ? 8 : 6) != line->from_shunt ||
            pair_at(record, reversed ? 6 : 8) != line->to_shunt) {
            grid_.notes.add("a line's own shunts keep their positive-sequence values", line->name);
        }
    }

    void note_mutual(const PsseRecord& record) {
        grid_.notes.add("the zero-sequence coupling between lines is left out",
                        fmt::format("line {}", record.where().line));
    }

    /// For each winding: 1 if zero-sequence current passes its terminals, 3 if that current
    /// circulates within it, and 4 if it carries none.
    static std::vector<int> paths_of(const std::vector<Winding>& group) {
        std::vector<int> digits;
        for (const Winding& winding : group) {
            digits.push_back(winding.shape == Winding::delta ? 3 : winding.grounded ? 1 : 4);
        }
        if (digits.size() != 2) return digits;
        // A zigzag balances its own current, and takes none from the other winding.
        const auto grounds = [&](std::size_t k) {
            return digits[k] == 1 && (group[k].shape == Winding::zigzag || digits[1 - k] == 3);
        };
        if (grounds(0)) return {1, 3};
        if (grounds(1)) return {3, 1};
        return digits == std::vector{1, 1} ? digits : std::vector{3, 3};
    }

    static void set_connections(GridBranch& first, const std::vector<int>& digits) {
        // A vector group that agrees says more.
        if (paths_of(first.group) == digits) return;
        first.group.clear();
        for (const int digit : digits) {
            first.group.push_back({digit == 3 ? Winding::delta : Winding::star, digit == 1});
        }
        first.has_clocks = false;
    }

    void note_unusual_code(const GridBranch& branch) {
        grid_.notes.add(
            "a connection code (CC) with an earthing transformer or a core's own path is not read, "
            "so the transformer keeps its vector group and its positive-sequence impedance",
            branch.name);
    }

    /// The ends are in the file's order, which need not be that of the RAW file.
    void read_transformer(const PsseRecord& record) {
        const std::size_t ends = record.number(2, "K", 0) == 0 ? 2 : 3;
        GridBranch* first = find_branch(record, ends, 3);
        if (first == nullptr) return;
        if (first->type == BranchType::line || first->type == BranchType::breaker) {
            return note_unknown(record);
        }
        const bool modern = version_ >= 33;
        const int code = record.code(modern ? 6 : 4, "CC", 4, 0, 999);
        std::vector<std::size_t> buses;
        std::vector<Complex> z, grounding;
        for (std::size_t k = 0; k < ends; ++k) {
            buses.push_back(raw_bus(record, k, grid_));
            const double rating = (ends == 2 ? first : first + k)->winding_base;
            const int units = modern ? record.code(5, "CZG", 1, 1, 3) : 1;
            const double own_base = grid_.base_power / rating;
            z.push_back(pair_at(record, modern ? 9 + 4 * k : 7 + 2 * k) *
                        (modern && record.code(4, "CZ0", 1, 1, 2) == 2 ? own_base : 1));
            const bool has_one = modern || k == 0 || ends == 2;
            grounding.push_back(3.0 * (has_one ? pair_at(record, (modern ? 7 : 5) + 4 * k) : 0.0) *
                                (units == 3   ? ohms_to_pu(buses[k], record)
                                 : units == 2 ? own_base
                                              : 1));
        }
        if (modern && pair_at(record, 7 + 4 * ends) != 0.0) {
            grid_.notes.add("the impedance of a neutral that windings share (RNUTRL) is left out",
                            first->name);
        }
        if (ends == 2) {
            // The codes below 10 may have their one grounding impedance in the first place.
            if (code == 3 && grounding[1] == 0.0) std::swap(grounding[0], grounding[1]);
            set_two_windings(*first, code, buses[0] != first->from, z[0], grounding);
        } else if (buses == std::vector{first[0].from, first[1].from, first[2].from}) {
            set_three_windings({first, 3}, code, {z[0], z[1], z[2]}, grounding);
        } else {
            record.fail("the three buses must be in the order that they have in the RAW file");
        }
    }

    void set_two_windings(GridBranch& branch, int code, bool reversed, Complex z,
                          const std::vector<Complex>& grounding) {
        static const std::map<int, std::vector<int>> connections{
            {1, {1, 1}},  {2, {1, 3}},  {3, {3, 1}},  {4, {3, 3}},
            {11, {1, 1}}, {12, {1, 3}}, {13, {3, 1}}, {14, {3, 3}}};
        if (!connections.contains(code)) return note_unusual_code(branch);
        std::vector<int> digits = connections.at(code);
        Complex z0 = z == 0.0 ? branch.z : z * branch.impedance_scale;
        for (std::size_t k = 0; k < 2; ++k) {
            const bool at_from = (k == 0) != reversed;
            if (digits[k] == 1) z0 += grounding[k] / (at_from ? branch.tap * branch.tap : 1);
        }
        if (reversed) std::ranges::reverse(digits);
        set_connections(branch, digits);
        branch.z0 = z0;
    }

    /// The codes from 11 on come with impedances between windings, and the others with a star's.
    /// Each of three digits is the two-winding code of a leg from its bus to the star.
    void set_three_windings(std::span<GridBranch> legs, int code, StarLegs z,
                            const std::vector<Complex>& grounding) {
        static const std::map<int, int> usual{{1, 111},  {2, 113},  {3, 313},  {4, 333},
                                              {6, 111},  {11, 111}, {12, 113}, {13, 313},
                                              {14, 333}, {16, 111}};
        const bool by_pairs = code > 10 && code < 100;
        if (usual.contains(code)) code = usual.at(code);
        const std::vector digits{code / 100, code / 10 % 10, code % 10};
        const auto is_plain = [](int digit) { return digit == 1 || digit == 3 || digit == 4; };
        if (!std::ranges::all_of(digits, is_plain)) return note_unusual_code(legs[0]);
        set_connections(legs[0], digits);
        if (by_pairs) z = star_legs(z);
        const bool stated = z != StarLegs{};
        for (std::size_t k = 0; k < 3; ++k) legs[k].z0 = stated ? z[k] : legs[k].z;
        const auto to_ground = std::ranges::find(digits, 3);
        for (std::size_t k = 0; k < 3; ++k) {
            if (version_ < 33 && to_ground != digits.end()) {
                // The one grounding impedance lies in the first path to ground.
                *legs[to_ground - digits.begin()].z0 += grounding[k];
            } else if (digits[k] == 1) {
                *legs[k].z0 += grounding[k] / (legs[k].tap * legs[k].tap);
            }
        }
    }

    void apply_grounding() {
        std::ranges::sort(grounded_banks_);
        for (GridShunt& shunt : grid_.shunts) {
            if (shunt.name.starts_with("switched") &&
                std::ranges::binary_search(grounded_banks_, shunt.bus)) {
                shunt.y0 = shunt.y;
            }
        }
        grounds_.insert(grounds_.end(), grid_.empty_shunts.begin(), grid_.empty_shunts.end());
        for (GridShunt& ground : grounds_) {
            if (ground.y0 == 0.0) continue;
            ground.name = grid_.new_name("ground", {ground.bus});
            grid_.shunts.push_back(ground);
        }
        grid_.has_sequence_data = true;
        grid_.notes.add(
            "the negative sequence is that of the models, and not that of the sequence data");
    }

    PsseLines lines_;
    Grid& grid_;
    int version_ = 0;
    bool ended_ = false, network_is_read_ = false;
    std::map<Identity, std::size_t> branches_;
    std::map<Identity, GridUnit*> units_;
    std::map<Identity, GridLoad*> loads_;
    std::map<Identity, GridShunt*> shunts_;
    std::vector<GridShunt> grounds_;  ///< paths of the zero sequence alone
    std::vector<std::size_t> grounded_banks_;
};

}  // namespace

void read_sequence_data(std::string_view text, const std::string& file, Grid& grid) {
    SequenceReader(text, file, grid).read();
}

}  // namespace gridwave::importing
