#include "networks/import/raw_sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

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

struct SectionKind {
    Section id;
    std::string_view name;
    int since, until;  ///< the versions that have it here
    LineCount lines = one_line;
};

/// In the order of the file. The network's sections are those before the areas.
constexpr std::array<SectionKind, 28> section_kinds{{
    {Section::buses, "bus", 23, 36},
    {Section::loads, "load", 24, 36},
    {Section::fixed_shunts, "fixed shunt", 31, 36},
    {Section::droop_controls, "voltage droop control", 36, 36},
    {Section::generators, "generator", 23, 36},
    {Section::rating_sets, "rating set", 36, 36},
    {Section::branches, "branch", 23, 36},
    {Section::switching_devices, "switching device", 34, 36},
    {Section::transformers, "transformer", 28, 36, transformer_lines},
    {Section::adjustments, "transformer adjustment", 23, 27},
    {Section::areas, "area", 23, 36},
    {Section::dc_lines, "two-terminal DC line", 23, 36, three_lines},
    {Section::vsc_lines, "VSC DC line", 29, 36, three_lines},
    {Section::switched_shunts, "switched shunt", 23, 30},
    {Section::corrections, "impedance correction", 23, 36},
    {Section::multi_terminal_lines, "multi-terminal DC line", 23, 36, multi_terminal_lines},
    {Section::multi_section_lines, "multi-section line", 23, 36},
    {Section::zones, "zone", 23, 36},
    {Section::transfers, "inter-area transfer", 23, 36},
    {Section::owners, "owner", 23, 36},
    {Section::facts, "FACTS device", 23, 36},
    {Section::switched_shunts, "switched shunt", 31, 36},
    {Section::general_elements, "GNE device", 32, 36, general_element_lines},
    {Section::induction_machines, "induction machine", 33, 36},
    {Section::load_types, "load type", 36, 36},
    {Section::interfaces, "interface", 36, 36},
    {Section::interface_elements, "interface element", 36, 36},
    {Section::substations, "substation", 34, 36},
}};

std::vector<SectionKind> sections_of(int version) {
    std::vector<SectionKind> kinds;
    for (const SectionKind& kind : section_kinds) {
        if (kind.since <= version && version <= kind.until) kinds.push_back(kind);
    }
    return kinds;
}

bool is_of_network(Section section) { return section < Section::adjustments; }

std::optional<Section> section_named(std::string_view words) {
    using enum Section;
    // The first that fits counts.
    // clang-format off
    static constexpr std::array<std::pair<std::string_view, Section>, 31> keywords{{
        {"substation", substations}, {"fixed", fixed_shunts}, {"switched", switched_shunts},
        {"rating", rating_sets}, {"droop", droop_controls}, {"switching", switching_devices},
        {"correct", corrections}, {"adjust", adjustments}, {"vsc", vsc_lines},
        {"voltage source", vsc_lines}, {"two-term", dc_lines}, {"two term", dc_lines},
        {"multi-term", multi_terminal_lines}, {"multi-sec", multi_section_lines},
        {"transfer", transfers}, {"inter-area", transfers}, {"non-transformer", branches},
        {"transformer", transformers}, {"branch", branches}, {"area", areas}, {"zone", zones},
        {"owner", owners}, {"facts", facts}, {"gne", general_elements},
        {"induction", induction_machines}, {"load type", load_types},
        {"interface element", interface_elements}, {"interface", interfaces},
        {"generator", generators}, {"load", loads}, {"bus", buses}}};
    // clang-format on
    for (const auto& [word, section] : keywords) {
        if (words.find(word) != std::string_view::npos) return section;
    }
    return std::nullopt;
}

/// What the customary comment "END OF ... DATA, BEGIN ... DATA" names.
struct ClosingComment {
    std::optional<Section> ends, begins;

    explicit ClosingComment(std::string_view line) {
        const std::string text = lower_case(std::string(line.substr(0, 200)));
        const std::size_t begin = text.find("begin"), end = text.find("end of");
        if (begin != std::string::npos) begins = section_named(text.substr(begin));
        if (end < begin) ends = section_named(text.substr(end, begin - end));
    }
};

/// The number in a comment such as "PSS(R)E-33.2" or "RAW29", or 0.
int version_in_comment(std::string_view line) {
    const std::string text = lower_case(std::string(line.substr(0, 200)));
    for (const std::string_view mark : {"pss/e", "pss(r)e", "pss(tm)e", "raw"}) {
        std::size_t at = text.find(mark);
        if (at == std::string::npos) continue;
        at = text.find_first_not_of("- ", at + mark.size());
        if (at == std::string::npos) continue;
        const double version = parse_number(text.substr(at, 2)).value_or(0);
        if (version >= oldest_raw_version && version <= newest_raw_version) {
            return static_cast<int>(version);
        }
    }
    return 0;
}

RawHeading read_heading(PsseLines& lines) {
    const auto line = lines.next_data();
    if (!line) throw InputError(lines.where(), "the file is empty; expected PSS/E RAW data");
    const PsseRecord first(*line);
    if (!first.is_number(0) && !first.text(0).empty()) {
        first.fail("a RAW file starts with a line such as '0, 100.0, 33, 0, 0, 60.0'");
    }
    const double version = std::floor(first.number(2, "REV", 0));
    if (version != 0 && (version < oldest_raw_version || version > newest_raw_version)) {
        first.fail(fmt::format(
            "the file is of version {}, and versions {} to {} can be read; save it as one of them",
            version, oldest_raw_version, newest_raw_version));
    }
    if (first.is_number(6)) {
        first.fail("the first line has more than 6 fields; look for a decimal comma");
    }
    for (int titles = 0; titles < 2;) {
        const auto title = lines.next();
        if (!title || !title->text.starts_with("@!")) ++titles;
    }
    return {version != 0 ? static_cast<int>(version) : version_in_comment(line->text),
            first.positive(1, "SBASE", 100), first.number(5, "BASFRQ", 0),
            first.code(0, "IC", 0, 0, 1) == 1};
}

class RawSplitter {
public:
    RawSplitter(std::string_view text, const std::string& file, int version, Notes& notes)
        : lines_(text, file), notes_(notes), raw_{read_heading(lines_), {}} {
        raw_.version = version;
    }

    RawFile split() && {
        if (raw_.version >= 34) skip_solver_settings();
        std::vector<SectionKind> unread = sections_of(raw_.version);
        std::optional<Section> announced;
        while (!unread.empty() && !ended_) {
            const SectionKind kind = take_next(unread, announced);
            if (kind.id == Section::substations) {
                note_substations();
                break;
            }
            announced = read_section(kind);
        }
        return std::move(raw_);
    }

private:
    /// After the network, writers leave out or move sections, so a comment has the last word.
    static SectionKind take_next(std::vector<SectionKind>& unread,
                                 std::optional<Section> announced) {
        auto next = unread.begin();
        if (announced && !is_of_network(next->id) && !is_of_network(*announced)) {
            next = std::ranges::find(unread, *announced, &SectionKind::id);
            if (next == unread.end()) {
                return *std::ranges::find(section_kinds, *announced, &SectionKind::id);
            }
        }
        const SectionKind kind = *next;
        // What was passed over may still be announced, but does not come by its order.
        unread.erase(unread.begin(), next + 1);
        return kind;
    }

    /// Early writers of version 34 leave this section out, together with its closing 0.
    void skip_solver_settings() {
        for (bool first = true;; first = false) {
            PsseLines ahead = lines_;
            const auto line = ahead.next_data();
            if (!line) return;
            const PsseRecord record(*line);
            if (first && record.is_number(0) && record.text(0) != "0") return;
            lines_ = ahead;
            if (record.text(0) == "0") return;
        }
    }

    void note_substations() {
        const auto line = lines_.next_data();
        if (!line) return;
        const PsseRecord first(*line);
        if (!first.is_number(0) || first.text(0) == "0") return;
        notes_.add("the substations' nodes and switches are left out, so each bus is one node");
    }

    [[noreturn]] void fail_cut_short(std::string_view name) const {
        throw InputError(lines_.where(),
                         fmt::format("the file ends within the {} data; it is cut short, or a "
                                     "section lacks its closing 0",
                                     name));
    }

    static bool closes(const SectionKind& kind, const PsseLine& line, const PsseRecord& record) {
        if (record.text(0) != "0") return false;
        // A device may be named '0', and a further line of a table may start with an angle of 0.
        if (line.text.starts_with('\'') || line.text.starts_with('"')) return record.size() == 1;
        return kind.id != Section::corrections || !record.is_number(2);
    }

    /// Returns the section that its closing comment announces.
    std::optional<Section> read_section(const SectionKind& kind) {
        RawSection& records = raw_.sections[static_cast<std::size_t>(kind.id)];
        const std::size_t before = records.size();
        while (const auto line = lines_.next_data()) {
            const PsseRecord first(*line);
            if (first.size() == 0) continue;
            ended_ = line->text[0] != '\'' && line->text[0] != '"' && first.id(0) == "Q";
            if (ended_) return std::nullopt;
            if (closes(kind, *line, first)) {
                const ClosingComment comment(line->text);
                if (records.size() > before) check_comment(kind, comment, *line);
                shunts_are_read_ = shunts_are_read_ || kind.id == Section::switched_shunts;
                return comment.begins;
            }
            if (records.size() == max_records) {
                first.fail(fmt::format("there are more than {} {} records, which is the limit",
                                       max_records, kind.name));
            }
            records.push_back({*line});
            for (int k = kind.lines(first); k > 1; --k) {
                const auto further = lines_.next_data();
                if (!further) fail_cut_short(kind.name);
                records.back().push_back(*further);
            }
        }
        if (is_of_network(kind.id) || records.size() > before) fail_cut_short(kind.name);
        if (!shunts_are_read_) {
            notes_.add(
                fmt::format("the file has no closing Q, and stops before its {} data", kind.name));
        }
        ended_ = true;
        return std::nullopt;
    }

    /// With a closing 0 missing, switched shunts would pass for zones or owners.
    static void check_comment(const SectionKind& kind, const ClosingComment& comment,
                              const PsseLine& last) {
        if (is_of_network(kind.id) || !comment.ends || *comment.ends == kind.id) return;
        const auto matters = [](Section id) {
            using enum Section;
            return id == dc_lines || id == vsc_lines || id == corrections || id == facts ||
                   id == multi_terminal_lines || id == switched_shunts || is_of_network(id);
        };
        if (!matters(kind.id) && !matters(*comment.ends)) return;
        throw InputError(
            last.where,
            fmt::format(
                "this line ends the {} data, but its comment says the {} data; a section's "
                "closing 0 is missing or surplus, or the version in the first line is wrong",
                kind.name,
                std::ranges::find(section_kinds, *comment.ends, &SectionKind::id)->name));
    }

    PsseLines lines_;
    Notes& notes_;
    RawFile raw_;
    bool shunts_are_read_ = false;
    bool ended_ = false;
};

}  // namespace

PsseRecord checked_record(const PsseLine& line, std::string_view kind, std::size_t most,
                          int version) {
    PsseRecord result(line);
    for (std::size_t field = most; field < result.size(); ++field) {
        if (result.text(field).empty()) continue;
        result.fail(fmt::format(
            "field {} ('{:.40}') is surplus: a {} record of version {} has at most {} fields; look "
            "for a decimal comma, a name without quotes, or a wrong version in the first line",
            field + 1, result.text(field), kind, version, most));
    }
    return result;
}

RawHeading read_raw_heading(std::string_view text, const std::string& file) {
    PsseLines lines(text, file);
    return read_heading(lines);
}

RawFile split_raw(std::string_view text, const std::string& file, int version, Notes& notes) {
    return RawSplitter(text, file, version, notes).split();
}

bool comments_contradict(std::string_view text, const std::string& file, int version) {
    const std::vector<SectionKind> order = sections_of(version);
    PsseLines lines(text, file);
    read_heading(lines);
    while (const auto line = lines.next_data()) {
        if (!line->text.starts_with('0') || !trim(line->text.substr(1)).starts_with('/')) continue;
        const ClosingComment comment(line->text);
        if (!comment.ends || !comment.begins) continue;
        if (!is_of_network(*comment.ends)) break;
        const auto ended = std::ranges::find(order, *comment.ends, &SectionKind::id);
        if (ended == order.end() || std::next(ended)->id != *comment.begins) return true;
    }
    return false;
}

std::size_t raw_bus(const PsseRecord& record, std::size_t field, const Grid& grid) {
    return grid.bus_index(std::abs(record.number(field, "the bus")), record.where());
}

}  // namespace gridwave::importing
