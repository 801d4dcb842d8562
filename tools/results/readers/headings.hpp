#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The names of other tools' columns and channels.
namespace gridwave {

struct Heading {
    std::string name;
    std::string unit;
    /// What sets the unit apart, where that may also be part of a name: "/", " in " or "(".
    std::string_view joint;
    /// Whether `unit` is only an ending of `name` that may be a unit, as in `P/hp` or `Va(PCC)`.
    bool doubtful = false;
};

/// Finds the unit in `P (kW)`, `P[kW]`, `P/kW`, `P in kW`, `P, kW` and `P_kW`.
Heading split_heading(std::string_view text);

/// Whether a column of this name holds the time: `t`, `Time`, `Zeit`, `time_ms`.
bool is_time_name(std::string_view name);

/// Whether a column of this name numbers the rows: `n`, `index`, `#`.
bool is_counter_name(std::string_view name);

/// The place of the column that has this name. If none is exact, the case of the letters, spaces,
/// underscores and a unit after the name do not count.
std::optional<std::size_t> find_column(const std::vector<std::string>& names,
                                       std::string_view name);

/// Renames the channels that share a name to `GROUP:NAME` if their groups tell them apart, and
/// otherwise to `NAME#1`, `NAME#2`. `groups` is empty or as long as `names`.
void make_names_differ(std::vector<std::string>& names, const std::vector<std::string>& groups);

/// Throws InputError about `file` if `name` is one that `make_names_differ` has replaced.
void refuse_shared_name(const std::vector<std::string>& names, const std::string& name,
                        const std::string& file);

}  // namespace gridwave
