// PSCAD's output: NAME.inf lists the channels, and NAME_01.out, NAME_02.out hold ten each.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/readers/comtrade_configuration.hpp"
#include "tools/results/readers/headings.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

/// The text in the quotes of `key="text"`.
std::optional<std::string> quoted_value(std::string_view line, std::string_view key) {
    const auto at = line.find(std::string(key) + "=\"");
    if (at == std::string_view::npos) return {};
    line.remove_prefix(at + key.size() + 2);
    const auto end = line.find('"');
    if (end == std::string_view::npos) return {};
    return std::string(trim(line.substr(0, end)));
}

struct PscadChannels {
    std::vector<std::string> names, groups, units;
};

/// Each line is like `PGB(1)  Output  Desc="Va"  Group="Main"  Max=2.0  Min=-2.0  Units="kV"`.
PscadChannels read_pscad_index(std::string_view text, const std::string& file) {
    PscadChannels channels;
    for (int number = 1; !text.empty(); ++number) {
        const std::string_view line = trim(take_line(text));
        if (line.empty()) continue;
        const std::size_t channel = channels.names.size() + 1;
        const auto name = quoted_value(line, "Desc");
        const auto unit = quoted_value(line, "Units");
        const bool unit_is_cut = !unit && line.find("Units=") != std::string_view::npos;
        if (!line.starts_with(fmt::format("PGB({})", channel)) || !name || unit_is_cut) {
            throw InputError(Location::in(file, number),
                             fmt::format(R"(this line should describe channel {0}, as in PGB({0}) )"
                                         R"(Output Desc="Va" Group="Main" Units="kV")",
                                         channel));
        }
        channels.names.push_back(name->empty() ? fmt::format("PGB({})", channel) : *name);
        channels.groups.push_back(quoted_value(line, "Group").value_or(""));
        channels.units.push_back(unit.value_or(""));
    }
    if (channels.names.empty()) throw InputError(file + ": this file lists no channel");
    return channels;
}

/// The first line is the project's description, unless someone has removed it or put names there.
Waveforms read_below_title(const RecordPart& part, const TimeColumn& time, bool may_have_names) {
    std::string text = decode_text(part.bytes, part.file);
    const std::string first = text.substr(0, text.find('\n'));
    std::string words = first;
    std::ranges::replace_if(
        words, [](char c) { return c == '"' || c == ',' || c == ';' || c == '\t'; }, ' ');
    CsvRows row(words, part.file, ' ');
    const bool is_kept =
        row.next() && row.cells().size() > 1 &&
        ((row.numbers() == row.cells().size() && first.find('.') != std::string::npos) ||
         (row.numbers() == row.cells().size() && row.cells()[0] == "0") ||
         (may_have_names && is_time_name(split_heading(row.cells()[0]).name)));
    if (!is_kept) text.erase(0, first.size());
    Waveforms table = read_csv_waveforms(text, part.file, time);
    if (!is_kept) table.title = trim(first);
    return table;
}

/// A large case has dozens of files, so each is read only when it is needed.
class PscadParts {
public:
    PscadParts(std::function<RecordPart(std::size_t)> read, std::size_t channels, std::string index)
        : read_(std::move(read)), channels_(channels), index_(std::move(index)) {}

    const Waveforms& holding(std::size_t channel) {
        const std::size_t place = channel / pscad_channels_in_part;
        if (const auto found = parts_.find(place); found != parts_.end()) return found->second;
        Waveforms part = read_below_title(read_(place + 1), {"1", false}, false);
        const std::size_t listed =
            std::min(pscad_channels_in_part, channels_ - place * pscad_channels_in_part);
        if (part.names.size() != listed) {
            throw InputError(
                fmt::format("{}: it holds {} channels, but {} lists {} for it; the files "
                            "are not from one run",
                            part.file, part.names.size(), index_, listed));
        }
        if (place > 0) check_time(part, holding(0));
        return parts_.emplace(place, std::move(part)).first->second;
    }

private:
    /// A run that was stopped leaves files of different lengths.
    static void check_time(const Waveforms& part, const Waveforms& first) {
        const auto [own, other] = std::ranges::mismatch(part.time, first.time);
        if (own == part.time.end() || other == first.time.end()) return;
        throw InputError(
            fmt::format("{}: it has a sample at {} s where {} has one at {} s; the files "
                        "are not from one run",
                        part.file, *own, first.file, *other));
    }

    std::function<RecordPart(std::size_t)> read_;
    std::size_t channels_;
    std::string index_;
    std::map<std::size_t, Waveforms> parts_;
};

}  // namespace

Waveforms read_pscad_part(const RecordPart& part, const TimeColumn& time) {
    return read_below_title(part, time, true);
}

Waveforms read_pscad(std::string_view index, const std::string& file,
                     std::function<RecordPart(std::size_t)> part) {
    const auto channels = std::make_shared<const PscadChannels>(read_pscad_index(index, file));
    const auto parts = std::make_shared<PscadParts>(std::move(part), channels->names.size(), file);
    const Waveforms& first = parts->holding(0);
    Waveforms waveforms{.file = file,
                        .foreign = true,
                        .title = first.title,
                        .time = first.time,
                        .names = channels->names};
    make_names_differ(waveforms.names, channels->groups);
    waveforms.traits.resize(waveforms.names.size());
    for (std::size_t k = 0; k < waveforms.names.size(); ++k) {
        // The elements of an array are `Vs:1`, `Vs:2`, `Vs:3`.
        const std::string& name = waveforms.names[k];
        const auto colon = name.find_last_not_of("0123456789");
        if (colon != std::string::npos && name[colon] == ':')
            waveforms.traits[k].panel = name.substr(0, colon);
    }
    waveforms.info = [channels](std::size_t k) {
        return channel_info(channels->names[k], channels->units[k]);
    };
    waveforms.values = [parts](std::size_t k, Rows rows) {
        const Waveforms& table = parts->holding(k);
        const std::size_t start = std::min(rows.first, table.time.size());
        auto values = table.values(k % pscad_channels_in_part,
                                   {start, std::min(rows.count, table.time.size() - start)});
        values.resize(rows.count, missing_sample);
        return values;
    };
    return waveforms;
}

}  // namespace gridwave
