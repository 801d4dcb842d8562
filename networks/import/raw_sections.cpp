#include "networks/import/raw_sections.hpp"

#include <fmt/format.h>

namespace gridwave::importing {
namespace {

/// In lines: that of a three-winding transformer.
constexpr std::size_t longest_used_record = 5;

/// How many lines the record has that starts with this one.
using LineCount = int (*)(const PsseRecord&);

int one_line(const PsseRecord& /*first*/) { return 1; }
int three_lines(const PsseRecord& /*first*/) { return 3; }
int transformer_lines(const PsseRecord& first) { return first.number(2, "K", 0) == 0 ? 4 : 5; }

int multi_terminal_lines(const PsseRecord& first) {
    return 1 + first.code(1, "NCONV", 0, 0, 999) + first.code(2, "NDCBS", 0, 0, 999) +
           first.code(3, "NDCLN", 0, 0, 999);
}

/// The real, integer and text values of a general network element stand ten to a line.
int general_element_lines(const PsseRecord& first) {
    const auto counts = 3 + static_cast<std::size_t>(first.code(2, "NTERM", 1, 0, 999));
    int lines = 2;
    for (std::size_t k = 0; k < 3; ++k) {
        lines += (first.code(counts + k, "a count of values", 0, 0, 999) + 9) / 10;
    }
    return lines;
}

class RawSplitter {
public:
    RawSplitter(std::string_view text, const std::string& file, Notes& notes)
        : lines_(text, file), notes_(notes) {}

    RawFile split() && {
        read_heading();
        if (raw_.version >= 34) skip_solver_settings();
        raw_.buses = section("bus");
        raw_.loads = section("load");
        raw_.fixed_shunts = section("fixed shunt");
        raw_.generators = section("generator");
        raw_.branches = section("branch");
        if (raw_.version >= 34) raw_.switching_devices = section("switching device");
        raw_.transformers = section("transformer", transformer_lines);
        network_is_read_ = true;
        section("area");
        leave_out("two-terminal DC line", three_lines);
        leave_out("VSC DC line", three_lines);
        raw_.corrections = section("impedance correction");
        leave_out("multi-terminal DC line", multi_terminal_lines);
        for (const char* name : {"multi-section line", "zone", "inter-area transfer", "owner"}) {
            section(name);
        }
        leave_out("FACTS device", one_line);
        raw_.switched_shunts = section("switched shunt");
        leave_out("GNE device", general_element_lines);
        if (raw_.version >= 33) leave_out("induction machine", one_line);
        if (raw_.version >= 34 && substations_follow()) {
            notes_.add("the substations' nodes and switches are left out, so each bus is one node");
        }
        return std::move(raw_);
    }

private:
    void read_heading() {
        const auto line = lines_.next_data();
        if (!line) throw InputError(lines_.where(), "the file is empty; expected PSS/E RAW data");
        const PsseRecord first(*line);
        if (!first.is_number(0) && !first.text(0).empty()) {
            first.fail("a RAW file starts with a line such as '0, 100.0, 33, 0, 0, 60.0'");
        }
        if (first.number(0, "IC", 0) != 0) {
            first.fail("IC is not 0, so the file only changes another case; save the whole case");
        }
        const double version = first.number(2, "REV", 0);
        if (version != 32 && version != 33 && version != 34 && version != 35) {
            first.fail(fmt::format("{}, and versions 32 to 35 can be read; save it as one of them",
                                   version == 0
                                       ? "the file states no version (REV, field 3)"
                                       : fmt::format("the file is of version {}", version)));
        }
        raw_.version = static_cast<int>(version);
        raw_.base_power = first.positive(1, "SBASE", 100);
        raw_.frequency = first.number(5, "BASFRQ", 0);
        for (int titles = 0; titles < 2;) {
            const auto title = lines_.next();
            if (!title || !title->text.starts_with("@!")) ++titles;
        }
    }

    /// Early writers of version 34 leave this section out, together with its closing 0.
    void skip_solver_settings() {
        PsseLines ahead = lines_;
        const auto line = ahead.next_data();
        if (!line) return;
        const PsseRecord first(*line);
        if (!first.is_number(0) || first.text(0) == "0") section("system-wide");
    }

    bool substations_follow() {
        const auto line = ended_ ? std::nullopt : lines_.next_data();
        if (!line) return false;
        const PsseRecord first(*line);
        return first.is_number(0) && first.text(0) != "0";
    }

    [[noreturn]] void fail_cut_short(std::string_view name) const {
        throw InputError(lines_.where(),
                         fmt::format("the file ends within the {} data; it is cut short, or a "
                                     "section lacks its closing 0",
                                     name));
    }

    RawSection section(std::string_view name, LineCount line_count = one_line) {
        RawSection records;
        while (!ended_) {
            const auto line = lines_.next_data();
            if (!line) {
                if (!network_is_read_ || !records.empty()) fail_cut_short(name);
                notes_.add(
                    fmt::format("the file has no closing Q, and stops before its {} data", name));
                ended_ = true;
                break;
            }
            const PsseRecord first(*line);
            if (first.size() == 0) continue;
            const bool quoted = line->text.starts_with('\'') || line->text.starts_with('"');
            ended_ = !quoted && first.id(0) == "Q";
            // A further line of a correction table may start with an angle of 0.
            const bool continues = name == "impedance correction" && first.is_number(2);
            if (ended_ || (!quoted && !continues && first.text(0) == "0")) {
                check_order(name, *line);
                break;
            }
            if (records.size() == max_records) {
                first.fail(fmt::format("there are more than {} {} records, which is the limit",
                                       max_records, name));
            }
            records.push_back({*line});
            for (int k = line_count(first); k > 1; --k) {
                const PsseLine further = further_line(name);
                if (records.back().size() < longest_used_record) records.back().push_back(further);
            }
        }
        return records;
    }

    /// Sections are known only by their order. With one missing, the switched shunts would pass
    /// for zones or owners, but the customary comment on a section's last line gives that away.
    static void check_order(std::string_view name, const PsseLine& last) {
        const bool announces = last.text.find("BEGIN SWITCHED SHUNT") != std::string_view::npos ||
                               last.text.find("Begin Switched shunt") != std::string_view::npos;
        if (!announces || name == "FACTS device") return;
        throw InputError(last.where,
                         fmt::format("this line ends the {} data, but announces the switched "
                                     "shunts; a section's closing 0 is missing or surplus, or the "
                                     "version in the first line is wrong",
                                     name));
    }

    PsseLine further_line(std::string_view name) {
        const auto line = lines_.next_data();
        if (!line) fail_cut_short(name);
        return *line;
    }

    void leave_out(std::string_view name, LineCount line_count) {
        for (const RawBlock& block : section(name, line_count)) {
            notes_.add(fmt::format("each {} is left out, which changes the power flow", name),
                       fmt::format("'{:.40}' (line {})", PsseRecord(block[0]).text(0),
                                   block[0].where.line));
        }
    }

    PsseLines lines_;
    Notes& notes_;
    RawFile raw_;
    bool network_is_read_ = false;
    bool ended_ = false;
};

}  // namespace

RawFile split_raw(std::string_view text, const std::string& file, Notes& notes) {
    return RawSplitter(text, file, notes).split();
}

}  // namespace gridwave::importing
