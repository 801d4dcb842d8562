#include "networks/import/dyr_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

bool is_ascii_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

/// Whether a line begins as `30 'GENROU'` does.
bool opens_dyr_record(std::string_view line) {
    const std::size_t quote = line.find_first_not_of("0123456789 \t,");
    if (quote == 0 || quote == std::string_view::npos) return false;
    if (line[quote] != '\'' && line[quote] != '"') return false;
    if (line.find_first_of("0123456789", line.find_first_of(" \t,")) < quote) return false;
    const std::string_view name =
        line.substr(quote + 1, line.find(line[quote], quote + 1) - quote - 1);
    return trim(name).size() >= 4 && is_ascii_letter(trim(name)[0]);
}

/// Words that no record could begin with. A bus may be given by its name, and a model's name
/// need not be in quotes, but then the unit's identifier and numbers follow.
bool is_dyr_title(std::string_view line) {
    if (opens_dyr_record(line) || line[0] == '\'' || line[0] == '"' || line[0] == '/') return false;
    std::vector<std::string_view> words;
    for (std::string_view rest = line.substr(0, line.find('/')); !trim(rest).empty();) {
        rest = trim(rest);
        const std::size_t end = std::min(rest.find_first_of(" \t,"), rest.size());
        if (end > 0) words.push_back(rest.substr(0, end));
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    const auto is_word = [](std::string_view word) {
        return !is_digit(word[0]) && word.find_first_of("+-.") != 0;
    };
    if (words.size() > 1 && words[1].find_first_of("'\"") == 0) return false;
    if (words.empty() || is_word(words[0])) return true;
    if (words.size() < 2 || !is_word(words[1])) return false;
    // "39 bus system" and "2018 summer case", but not "30 GENCLS 1" or "30 GENCLS G1 3.5 0".
    if (words.size() > 3)
        return std::any_of(words.begin() + 3, words.end(), is_word) && !line.ends_with('/');
    return words.size() < 3 || words[2].size() > 2;
}

std::optional<PsseLine> next_dyr_line(PsseLines& lines) {
    auto line = lines.next_data();
    while (line && line->text.starts_with('#')) line = lines.next_data();
    return line;
}

std::optional<PsseRecord> next_dyr_record(PsseLines& lines, Notes& notes) {
    while (const auto first = next_dyr_line(lines)) {
        if (is_dyr_title(first->text)) {
            notes.add("lines of the DYR file that hold no record are passed over",
                      fmt::format("line {}", first->where.line));
            continue;
        }
        PsseRecord record(*first);
        while (!record.ends_with_slash()) {
            const auto line = next_dyr_line(lines);
            if (!line) record.fail("this record has no closing '/'; is the file cut short?");
            if (opens_dyr_record(line->text)) {
                record.fail(fmt::format(
                    "this record has no closing '/' before the next one begins on line {}",
                    line->where.line));
            }
            record.append(*line);
        }
        if (record.size() > 0) return record;
    }
    return std::nullopt;
}

/// BUS 'USRMDL' ID 'NAME' IC IT NI NC NS NV, and then NI whole numbers and NC others.
void read_users_header(DyrRecord& dyr) {
    const PsseRecord& record = dyr.record;
    dyr.model = record.id(3);
    dyr.first = std::min<std::size_t>(10, record.size());
    dyr.users_class = record.code(4, "USRMDL's class IC", 0, 0, 9999);
}

}  // namespace

double DyrRecord::value(std::size_t index) const {
    return record.number(first + index, fmt::format("value {} of {}", index + 1, model));
}

void DyrRecord::require_size(std::size_t least, std::size_t most) const {
    if (size() >= least && size() <= most) return;
    const std::string wanted =
        least == most ? fmt::format("{}", most) : fmt::format("{} to {}", least, most);
    record.fail(fmt::format(
        "{} takes {} values, but this record has {}; {}", model, wanted, size(),
        size() < least ? "look for a missing value or an early '/'"
                       : fmt::format("the first surplus one is '{:.20}'. Look for a decimal comma "
                                     "or a missing '/'",
                                     record.text(first + most))));
}

std::string DyrRecord::subject() const {
    return unit != nullptr ? unit->name : fmt::format("line {}", record.where().line);
}

std::vector<DyrRecord> dyr_records(std::string_view text, const std::string& file, Grid& grid) {
    std::map<std::pair<std::size_t, std::string>, GridUnit*> units;
    for (GridUnit& unit : grid.units) {
        if (!unit.is_load) units.emplace(std::pair(unit.bus, unit.id), &unit);
    }
    std::vector<DyrRecord> records;
    PsseLines lines(text, file);
    while (auto next = next_dyr_record(lines, grid.notes)) {
        DyrRecord& dyr = records.emplace_back(DyrRecord{std::move(*next)});
        const PsseRecord& record = dyr.record;
        if (records.size() > max_records) {
            record.fail(
                fmt::format("there are more than {} records, which is the limit", max_records));
        }
        if (record.size() < 3) record.fail("expected a record such as \"30 'GENROU' 1 ... /\"");
        if (record.is_number(1))
            record.fail("expected a model's name after the bus, as in a DYR file");
        dyr.model = record.id(1);
        dyr.id = record.id(2);
        if (dyr.model == "USRMDL") read_users_header(dyr);
        if (dyr.model == "USRLOD") dyr.model = record.id(3);
        dyr.model = fmt::format("{:.20}", dyr.model);
        if (record.is_number(0)) dyr.bus = grid.find_bus(record.number(0, "IBUS"));
        const auto found = dyr.bus ? units.find({*dyr.bus, dyr.id}) : units.end();
        if (found != units.end()) dyr.unit = found->second;
    }
    return records;
}

}  // namespace gridwave::importing
