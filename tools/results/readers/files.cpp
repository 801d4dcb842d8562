// Which reader a file needs, and which other files belong to it.

#include <fmt/format.h>

#include <fstream>

#include "engine/error.hpp"
#include "networks/text/file_failure.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/readers/comtrade_configuration.hpp"
#include "tools/results/result_reader.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

std::string ending_of(const fs::path& path) { return lower_case(path.extension().string()); }

/// The file that has this name, whatever the case of its letters, as on Windows.
std::optional<fs::path> find_file(const fs::path& path) {
    std::error_code absent;
    if (is_regular_file(path, absent)) return path;
    const fs::path folder = path.parent_path();
    for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, absent)) {
        const fs::path name = entry.path().filename();
        if (same_word(name.string(), path.filename().string())) return folder / name;
    }
    return {};
}

/// `path` itself if it has this ending, or else the file beside it that has.
std::optional<fs::path> with_ending(const fs::path& path, const char* ending) {
    return ending_of(path) == ending ? path : find_file(fs::path(path).replace_extension(ending));
}

std::string first_bytes(const fs::path& path) {
    std::error_code absent;
    if (!is_regular_file(path, absent)) return {};
    std::string bytes(4096, '\0');
    std::ifstream stream(path, std::ios::binary);
    bytes.resize(static_cast<std::size_t>(stream.read(bytes.data(), std::ssize(bytes)).gcount()));
    return bytes;
}

RecordPart read_part(const fs::path& path) {
    return {read_bytes(path, max_csv_bytes), path.string()};
}

/// The .cfg file of the record that `path` is a part of. Many other programs use these endings.
std::optional<fs::path> comtrade_configuration_of(const fs::path& path) {
    const std::string ending = ending_of(path);
    if (ending != ".cfg" && ending != ".dat" && ending != ".hdr" && ending != ".inf") return {};
    auto found = with_ending(path, ".cfg");
    if (found && !is_comtrade_configuration(first_bytes(*found))) return {};
    return found;
}

/// `NAME` for `NAME_01.out`.
std::optional<fs::path> without_part_number(const fs::path& path) {
    const std::string stem = path.stem().string();
    const auto mark = stem.find_last_not_of("0123456789");
    if (ending_of(path) != ".out" || mark == std::string::npos || stem[mark] != '_' ||
        stem.size() - mark < 3) {
        return {};
    }
    return path.parent_path() / stem.substr(0, mark);
}

/// The .inf file of the PSCAD output that `path` is a part of.
std::optional<fs::path> pscad_index_of(const fs::path& path) {
    std::optional<fs::path> found;
    if (const auto name = without_part_number(path)) found = find_file(name->string() + ".inf");
    if (ending_of(path) == ".inf") found = path;
    if (!found) return {};
    std::string start = first_bytes(*found);
    std::erase(start, '\0');
    return start.find("PGB(") == std::string::npos ? std::nullopt : found;
}

Waveforms open_comtrade(const fs::path& configuration, const fs::path& given) {
    const RecordPart description = read_part(configuration);
    const auto data = with_ending(given, ".dat");
    if (data) return read_comtrade(description, read_part(*data));
    read_comtrade_configuration(description);
    throw FileError(
        fmt::format("{}: the samples of this COMTRADE record are missing; put '{}.dat' beside it",
                    configuration.string(), configuration.stem().string()));
}

Waveforms open_pscad(const fs::path& index) {
    const auto part_name = [index](std::size_t number) {
        return index.parent_path() / fmt::format("{}_{:02}.out", index.stem().string(), number);
    };
    const auto part = [part_name](std::size_t number) {
        return read_part(find_file(part_name(number)).value_or(part_name(number)));
    };
    Waveforms waveforms = read_pscad(read_text(index, max_csv_bytes), index.string(), part);
    for (std::size_t first = 0; first < waveforms.names.size(); first += pscad_channels_in_part) {
        const fs::path name = part_name(first / pscad_channels_in_part + 1);
        if (find_file(name)) continue;
        for (std::size_t k = first;
             k < std::min(first + pscad_channels_in_part, waveforms.names.size()); ++k) {
            waveforms.traits[k].left_out = name.filename().string() + " is missing";
        }
    }
    return waveforms;
}

std::optional<Waveforms> open_record(const fs::path& path) {
    if (const auto index = pscad_index_of(path)) return open_pscad(*index);
    if (const auto configuration = comtrade_configuration_of(path))
        return open_comtrade(*configuration, path);
    if (ending_of(path) == ".cfg") return open_comtrade(path, path);
    if (ending_of(path) == ".cff")
        return read_combined_comtrade(read_part(path).bytes, path.string());
    return {};
}

}  // namespace

std::optional<fs::path> record_name(const fs::path& path) {
    if (ending_of(path) == ".cff") return fs::path(path).replace_extension();
    auto main = pscad_index_of(path);
    if (!main) main = comtrade_configuration_of(path);
    if (main) main->replace_extension();
    return main;
}

bool is_named_like_record(const fs::path& path) {
    const std::string ending = ending_of(path);
    return ending == ".cfg" || ending == ".inf" || ending == ".dat" || without_part_number(path) ||
           record_name(path);
}

Waveforms read_waveforms(const fs::path& path, const TimeColumn& time) {
    if (is_hdf5(path) || path.extension() == ".h5") return read_result_waveforms(path);
    if (std::error_code absent; !exists(path, absent)) throw file_failure("read", path, ENOENT);
    if (auto record = open_record(path)) {
        if (time.required && !time.name.empty()) {
            throw InputError(path.string() +
                             ": this record has its own time, so --map time=COLUMN does not apply");
        }
        return std::move(*record);
    }
    if (ending_of(path) == ".inf") {
        throw InputError(
            path.string() +
            ": this is not PSCAD's list of channels, and no COMTRADE .cfg file is beside it");
    }
    const RecordPart part = read_part(path);
    if (const auto name = without_part_number(path)) {
        Waveforms table = read_pscad_part(part, time);
        if (table.names.front() != "2") return table;
        table.notes.push_back(fmt::format(
            "{}: the columns go by number and have no units, since '{}.inf' is not beside it",
            part.file, name->filename().string()));
        return table;
    }
    // COMTRADE numbers its samples from 1, in text or in 32 bits.
    const bool is_lone_data =
        ending_of(path) == ".dat" && time.name.empty() &&
        (part.bytes.starts_with(std::string_view("\1\0\0\0", 4)) ||
         (trim(part.bytes).starts_with("1,") && part.bytes.find("\n2,") < 65536));
    if (is_lone_data) {
        throw InputError(fmt::format(
            "{}: these look like the samples of a COMTRADE record; put '{}.cfg' beside them, "
            "or read them as a table with --map time=COLUMN",
            part.file, path.stem().string()));
    }
    return read_csv_waveforms(decode_text(part.bytes, part.file), part.file, time);
}

}  // namespace gridwave
