#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "tools/results/waveforms.hpp"

// The readers of other tools' waveforms. They throw InputError, and FileError where they open
// files.
namespace gridwave {

/// The most samples of all channels together that a text file may hold.
inline constexpr std::size_t max_waveform_cells = 100'000'000;

/// The column of a table that holds the time. Without a name, the header tells.
struct TimeColumn {
    std::string name;
    bool required = true;  ///< otherwise the header also tells if no column has that name
};

/// A result, a COMTRADE record or PSCAD's output by any of its files, or a table.
Waveforms read_waveforms(const std::filesystem::path& path, const TimeColumn& time = {});

/// The name that the files of a COMTRADE record or of PSCAD's output share, without their endings,
/// if `path` is one of them.
std::optional<std::filesystem::path> record_name(const std::filesystem::path& path);

/// Whether `path` is, by its name, for `read_waveforms` alone and no other kind of input.
bool is_named_like_record(const std::filesystem::path& path);

/// A table with a column of time, as people and instruments save it.
Waveforms read_csv_waveforms(std::string_view text, const std::string& file,
                             const TimeColumn& time = {});

/// The bytes of a file, or of a section of one.
struct RecordPart {
    std::string bytes;
    std::string file;
    int first_line = 1;
};

/// COMTRADE (IEEE C37.111), from its .cfg and .dat files.
Waveforms read_comtrade(const RecordPart& configuration, RecordPart data);

/// The same from a .cff file, which holds both.
Waveforms read_combined_comtrade(std::string_view bytes, const std::string& file);

inline constexpr std::size_t pscad_channels_in_part = 10;

/// PSCAD's channels, from the text of its .inf file. `part(n)` gives `NAME_0n.out`, and is called
/// when a channel in that file is first used.
Waveforms read_pscad(std::string_view index, const std::string& file,
                     std::function<RecordPart(std::size_t)> part);

/// One of PSCAD's .out files alone, which has a title and no names.
Waveforms read_pscad_part(const RecordPart& part, const TimeColumn& time = {});

}  // namespace gridwave
