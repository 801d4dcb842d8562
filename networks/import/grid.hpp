#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "components/network/vector_group.hpp"
#include "engine/error.hpp"
#include "networks/case/case.hpp"
#include "networks/import/model_values.hpp"
#include "networks/import/notes.hpp"

// A grid as the power-flow formats describe it. Powers are in MW and Mvar, and impedances and
// admittances in per unit of the system's base.
namespace gridwave::importing {

using Complex = std::complex<double>;

inline constexpr std::size_t max_file_bytes = 64'000'000;
/// In one table of a file.
inline constexpr std::size_t max_records = 500'000;

/// The codes 1 to 4 that MATPOWER and PSS/E share.
enum class BusRole { load = 1, generator, reference, isolated };

struct GridBus {
    std::string name;
    std::string label;  ///< what the file calls it
    BusRole role = BusRole::load;
    double kv = 0;     ///< 0 if the file has none
    double v = 1;      ///< the stored solution
    double angle = 0;  ///< degrees
};

/// A three-winding transformer is three `winding` branches in a row, from its buses to its star.
enum class BranchType { line, transformer, breaker, winding };

/// A π section, or an ideal ratio at `from` followed by an impedance.
struct GridBranch {
    std::string name;
    BranchType type = BranchType::line;
    std::size_t from = 0;
    std::size_t to = 0;
    Complex z;
    double b = 0;
    double tap = 1;
    double shift = 0;  ///< degrees by which `from` leads
    bool closed = true;
    std::string id;  ///< tells parallel branches apart
    Complex from_shunt, to_shunt;
    std::optional<Complex> z0;
    std::optional<double> b0;
    /// Of a transformer, or of its first winding. Empty if the file has none.
    std::vector<Winding> group;
    bool has_clocks = true;  ///< whether `group` is more than the connections
    std::string group_name;  ///< as the case has it
    /// For sequence data: the MVA of a transformer's own per unit, and what its second winding's
    /// ratio has multiplied `z` by.
    double winding_base = 100, impedance_scale = 1;
    bool distributed = false;
};

struct GridShunt {
    std::string name;
    std::size_t bus = 0;
    Complex y;
    bool closed = true;
    std::optional<Complex> y0;
    std::string id;  ///< of a RAW file's fixed shunt
};

/// A power as the sum of part·v^exponent, times 1 + per_frequency·Δf. With no parts it is an
/// impedance's.
struct LoadLaw {
    struct Term {
        double part = 0, exponent = 2;
    };
    std::array<Term, 3> terms{};
    double per_frequency = 0;
};

struct GridLoad {
    std::string name;
    std::size_t bus = 0;
    Complex power;  ///< the part that is constant
    bool closed = true;
    /// What the parts of constant current and constant admittance draw at 1 pu.
    Complex current, admittance;
    double voltage = 1;  ///< at which those are taken
    bool grounded = true;

    YamlKeys keys;  ///< further ones of its entry

    /// What dynamic data knows it by.
    struct Identity {
        std::string id;
        double area = 0, zone = 0, owner = 0;
    } identity;
    std::optional<std::array<LoadLaw, 2>> laws;  ///< of P and Q, from such data
    std::size_t scope_of_laws = 0;               ///< the lower, the narrower

    [[nodiscard]] Complex demand() const {
        return power + (current + admittance * voltage) * voltage;
    }
};

/// What a dynamic-data file says of an inverter, and the buses that its controls name.
struct InverterRecords {
    std::optional<ModelValues> converter, electrical, plant;
    std::optional<std::size_t> held_bus, sensed_bus, flow_from, flow_to;
    std::string circuit;
};

/// What a dynamic-data file says of a machine. Whatever is missing takes the component's defaults.
struct Dynamics {
    bool has_record = false;  ///< of the generator itself
    std::optional<ModelValues> machine, exciter, governor, stabiliser;
    InverterRecords inverter;
};

enum class Holds { p_and_q, p_and_v, v_and_angle };

inline constexpr std::string_view machine_type = "synchronous_machine";
inline constexpr std::string_view follower_type = "gfl_inverter";
inline constexpr std::string_view wecc_follower_type = "regc_a";
inline constexpr std::string_view source_type = "source";
inline constexpr std::string_view classical_type = "gencls";
inline constexpr std::string_view typical_exciter_type = "sexs";
inline constexpr std::string_view typical_governor_type = "tgov1";
inline constexpr std::string_view three_winding_type = "three_winding_transformer";
inline constexpr std::string_view dc_line_note =
    "each end of a DC line becomes a gfl_inverter with a current limit, which keeps its own power "
    "whatever befalls the other";

struct GridUnit {
    std::string name;
    std::string id;  ///< tells the units of one bus apart
    std::size_t bus = 0;
    Complex power;
    double v = 1;
    double rating = 0;  ///< MVA; 0 if the file has none
    Complex z;          ///< internal, on the rating; 0 if the file has none
    bool closed = true;
    double q_min = -std::numeric_limits<double>::infinity();
    double q_max = std::numeric_limits<double>::infinity();
    std::optional<std::size_t> regulated_bus;  ///< if not its own
    double reactive_share = 1;                 ///< among the plants that regulate one bus
    bool holds_q = false;                      ///< whatever its bus's role
    bool is_renewable = false;                 ///< an inverter, unless dynamic data says otherwise
    bool is_ignored = false;                   ///< in service, but PSS/E would leave it out
    bool regulates = false;                    ///< of a converter that `is_load`: it holds `v`
    /// In Mvar, of a converter whose reactive power depends on its voltage.
    std::function<double(double)> reactive_power_at;
    std::optional<Complex> z0;  ///< on the system's base, if it is grounded
    bool is_load = false;       ///< a converter or negative demand, which cannot carry an island
    Holds holds = Holds::p_and_q;
    std::string type;  ///< of component; empty until dynamic data or the user decides
    Dynamics dynamics;
    YamlKeys keys;  ///< further ones of its entry, which are on the file's rating
    /// Those that trip it: the bus that each watches, and its other keys.
    std::vector<std::pair<std::size_t, std::string>> relays;
};

class Grid {
public:
    std::string file;
    double base_power = 100;  ///< MVA
    double frequency = 0;     ///< Hz; 0 if the file has none
    /// Whether the program that the file is for applies reactive limits unless told not to.
    bool limits_by_default = false;
    bool has_sequence_data = false;
    std::vector<GridBus> buses;
    std::vector<GridBranch> branches;
    std::vector<GridShunt> shunts;
    std::vector<GridShunt> empty_shunts;  ///< with no admittance, and no name
    std::vector<GridLoad> loads;
    std::vector<GridUnit> units;
    /// Further components, each with its name and its entry as `{type: ...}`.
    YamlKeys controllers;
    std::vector<UserModel> models;  ///< that the user offers for DYR records
    std::vector<LedgerEntry> ledger;
    Notes notes;

    /// Adds the bus `bN`, after checking its number and its type code.
    GridBus& add_bus(double number, double code, const Location& where);
    [[nodiscard]] std::optional<std::size_t> find_bus(double number) const;
    /// Throws InputError if the file has no such bus.
    [[nodiscard]] std::size_t bus_index(double number, const Location& where) const;
    /// For each bus, whether any equipment is at it.
    [[nodiscard]] std::vector<bool> used_buses() const;

    /// A name that nothing else has, such as `line4_5` or `gen30_g`.
    std::string new_name(std::string_view kind, const std::vector<std::size_t>& at,
                         std::string_view id = {});
    /// Names and adds a branch of a format that tells transformers by a `ratio` other than 0.
    void add_branch_with_ratio(GridBranch branch, double ratio, double shift,
                               const Location& where);
    /// Makes separate shunts of a branch's own.
    void detach_shunts(GridBranch& branch);
    /// An inverter that gives this power, for what is neither a generator nor a passive load.
    GridUnit& add_converter(const std::string& name, std::size_t bus, Complex power);

private:
    std::unordered_map<double, std::size_t> index_of_number_;
    std::unordered_map<std::string, int> uses_of_name_;
};

}  // namespace gridwave::importing
