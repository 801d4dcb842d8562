#include "tools/studies/folder.hpp"

#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>

#include "networks/case/limits.hpp"
#include "networks/run/step_advice.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/file_failure.hpp"
#include "networks/text/text_file.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/studies/table.hpp"
#include "version.hpp"

namespace gridwave::studies {
namespace {

namespace fs = std::filesystem;

void make_folder(const fs::path& path) {
    std::error_code failure;
    fs::create_directories(path, failure);
    if (failure) throw file_failure("write", path, failure.value());
}

bool is_waveform_file(const fs::path& path) {
    const std::string name = path.filename().string();
    const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
    return digits > 0 && (name.substr(digits) == ".h5" || name.substr(digits) == ".partial.h5");
}

}  // namespace

SweepFolder::SweepFolder(const Study& study, fs::path folder, bool restart)
    : study_(study), folder_(std::move(folder)), summary_{.scenarios = study.scenarios} {
    for (const std::string& input : study.inputs) {
        for (const fs::path& output : {table(), partial(), record()}) {
            refuse_to_overwrite(input, output);
        }
    }
    make_folder(folder_);
    lock();
    claim(restart);
    if (exists(table())) {
        count_rows(table());
        if (!summary_.complete()) {
            throw InputError(fmt::format("'{}' has been edited; give --restart to make it again",
                                         table().string()));
        }
    } else {
        refuse_protected(partial());
        const std::uintmax_t intact = count_rows(partial());
        rows_.reset(std::fopen(partial().c_str(), "ae"));
        if (!rows_ || ftruncate(fileno(rows_.get()), static_cast<off_t>(intact)) != 0) {
            throw file_failure("write", partial());
        }
        if (intact == 0) write(table_header(study));
        if (study.waveforms != KeptWaveforms::none) make_folder(waveforms());
    }
    summary_.resumed = summary_.done;
}

/// The system lifts this lock when the process ends, in whatever way.
void SweepFolder::lock() {
    const fs::path path = folder_ / ".lock";
    lock_.reset(std::fopen(path.c_str(), "ae"));
    if (!lock_) throw file_failure("write", path);
    if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw FileError(fmt::format(
            "another sweep is writing to '{}'; wait for it, or choose another folder with -o",
            folder_.string()));
    }
}

void SweepFolder::claim(bool restart) {
    constexpr std::string_view opening = "# The study of this folder";
    const std::string heading = fmt::format("{}, for gridwave {}\n", opening, version);
    const std::string found =
        exists(record()) ? read_bytes(record(), 2 * limits::yaml_bytes) : std::string();
    if (!restart && (exists(table()) || exists(partial()) || exists(waveforms()))) {
        if (found == heading + study_.text) return;
        throw InputError(fmt::format(
            "'{}' holds a sweep {}; choose another folder with -o, or give --restart to discard it",
            folder_.string(),
            found.empty()                ? "of an unknown study"
            : found.starts_with(heading) ? "whose study or case has changed since"
                                         : "by another version of gridwave"));
    }
    if (!found.empty() && found.find(opening) == std::string::npos) {
        throw InputError(fmt::format(
            "the sweep would overwrite '{}', which no sweep wrote; choose another folder with -o",
            record().string()));
    }
    refuse_protected(record());
    if (restart) discard(!found.empty());
    write_text(record(), heading + study_.text);
}

void SweepFolder::discard(bool has_record) {
    std::vector<fs::path> files{link_target(table())};
    const auto check = [&](const fs::path& file, FileKind kind) {
        has_record ? refuse_protected(file) : check_replaceable(file, kind);
    };
    for (const fs::path& file : {table(), partial()}) check(file, FileKind::sweep_table);
    std::error_code none;
    for (const fs::directory_entry& entry : fs::directory_iterator(waveforms(), none)) {
        if (!is_waveform_file(entry.path())) continue;
        check(entry.path(), FileKind::result);
        files.push_back(entry.path());
    }
    fs::remove(partial());
    if (exists(table())) {
        // The new rows carry the table's mode until they replace it.
        write_text(partial(), "");
        fs::permissions(partial(), status(table()).permissions(), none);
    }
    for (const fs::path& file : files) fs::remove(file);
}

/// A link may lead to another file system, to which nothing can be renamed.
void SweepFolder::publish_table() {
    if (is_symlink(table())) {
        write_text(table(), read_bytes(partial(), SIZE_MAX));
        std::error_code no_modes;
        fs::permissions(table(), status(partial()).permissions(), no_modes);
        fs::remove(partial());
    } else if (std::rename(partial().c_str(), table().c_str()) != 0) {
        throw file_failure("write", table());
    }
}

bool SweepFolder::count_row(std::string_view line) {
    const auto status = row_status(study_, summary_.done, line);
    if (!status || summary_.complete()) return false;
    ++summary_.done;
    ++summary_.statuses[std::string(Outcome::words[*status])];
    for (const std::string& kind : row_findings(line)) ++summary_.findings[kind];
    if (line.find(is_too_coarse) != std::string_view::npos) ++summary_.coarse;
    return true;
}

/// Returns the bytes up to the first row that is not whole.
std::uintmax_t SweepFolder::count_rows(const fs::path& path) {
    std::ifstream file(path, std::ios::binary);
    std::uintmax_t intact = 0;
    for (std::string line; std::getline(file, line) && !file.eof(); intact += line.size()) {
        line += '\n';
        if (intact == 0 ? line != table_header(study_) : !count_row(line)) break;
    }
    if (file.bad() || (!file.is_open() && exists(path))) {
        throw FileError(fmt::format("cannot read '{}'", path.string()));
    }
    return intact;
}

void SweepFolder::write(std::string_view text) {
    while (!text.empty()) {
        const auto written = ::write(fileno(rows_.get()), text.data(), text.size());
        if (written < 0 && errno != EINTR) throw file_failure("write", partial());
        if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
    }
}

void SweepFolder::append(std::string_view rows) {
    for (std::string_view rest = rows; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n') + 1);
        if (!count_row(line)) {
            throw InputError(fmt::format("expected the row of scenario {}", summary_.done + 1));
        }
        rest.remove_prefix(line.size());
    }
    write(rows);
}

void SweepFolder::add_waveforms(const fs::path& name, std::string_view bytes) const {
    const fs::path path = waveforms() / name.filename();
    check_replaceable(path, FileKind::result);
    write_text(path, bytes);
}

SweepSummary SweepFolder::finish() {
    summary_.table = summary_.complete() ? table() : partial();
    if (rows_ && fsync(fileno(rows_.get())) != 0) throw file_failure("write", partial());
    if (rows_ && summary_.complete()) publish_table();
    rows_.reset();
    return summary_;
}

}  // namespace gridwave::studies
