#include "tools/results/file_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/hdf5/library.hpp"
#include "tools/results/readers/comtrade_configuration.hpp"

namespace gridwave {
namespace {

const char* kind_description(FileKind kind) {
    constexpr std::array descriptions{"a file of another kind",
                                      "a result",
                                      "another program's HDF5 file",
                                      "a case",
                                      "a study",
                                      "a CSV table",
                                      "a sweep's table",
                                      "a COMTRADE record",
                                      "another program's COMTRADE record",
                                      "a page",
                                      "a JSON report",
                                      "a JUnit report",
                                      "an image",
                                      "a file of another kind"};
    return descriptions.at(static_cast<std::size_t>(kind));
}

/// Not `.cfg`, which many programs use.
FileKind kind_by_name(const std::filesystem::path& path) {
    using enum FileKind;
    constexpr auto extensions = std::to_array<std::pair<std::string_view, FileKind>>({
        {".h5", result},
        {".hdf5", result},
        {".yaml", case_file},
        {".yml", case_file},
        {".csv", csv},
        {".html", page},
        {".htm", page},
        {".json", json},
        {".xml", junit},
    });
    for (const auto& [extension, kind] : extensions) {
        if (same_word(extension, path.extension().string())) return kind;
    }
    // A run that is killed at once leaves a partial file with no signature.
    return path.extension() == ".partial" || path.stem().extension() == ".partial" ? result
                                                                                   : unknown;
}

/// A damaged result is still one.
FileKind kind_of_hdf5(const std::filesystem::path& path) {
    const auto held = hdf5::lock();
    const hid_t opened = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (opened < 0) return FileKind::result;
    const hdf5::Handle file(opened);
    const bool foreign =
        H5Aexists(file, "format") == 0 || H5Lexists(file, "signals", H5P_DEFAULT) == 0;
    return foreign ? FileKind::other_hdf5 : FileKind::result;
}

bool has_any_key(std::string_view yaml) {
    while (!yaml.empty()) {
        const std::string_view line = take_line(yaml);
        if (line.find(':') < line.find('#')) return true;
    }
    return false;
}

}  // namespace

FileKind kind_by_content(const std::filesystem::path& path) {
    std::error_code absent;
    if (!is_regular_file(path, absent)) return FileKind::unknown;
    std::string head(65536, '\0');
    std::ifstream stream(path, std::ios::binary);
    head.resize(static_cast<std::size_t>(stream.read(head.data(), std::ssize(head)).gcount()));
    const auto holds = [&](std::string_view mark) { return head.find(mark) != std::string::npos; };
    const auto has_key = [&](const std::string& key) {
        return head.starts_with(key) || holds("\n" + key);
    };
    // The signature follows a block of 512 bytes in MATLAB's files.
    constexpr std::string_view hdf5_mark = "\x89HDF";
    if (head.starts_with(hdf5_mark) || head.find(hdf5_mark) == 512) return kind_of_hdf5(path);
    if (head.starts_with("\x89PNG") || head.starts_with("<svg")) {
        constexpr std::size_t header = 200;  // ours name their maker there
        return head.find("gridwave") < header ? FileKind::image : FileKind::other;
    }
    if (head.starts_with('\0')) return FileKind::unknown;
    constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
    if (head.starts_with(utf8_mark)) head.erase(0, utf8_mark.size());
    if (is_comtrade_configuration(head)) {
        const bool ours = head.find(",gridwave,") < head.find('\n');
        return ours ? FileKind::comtrade : FileKind::other_comtrade;
    }
    if (head.starts_with('<')) {
        if (holds("<noscript>The charts need JavaScript.")) return FileKind::page;
        return holds("<testsuite") ? FileKind::junit : FileKind::other;
    }
    if (head.starts_with('{') && holds("\"comparisons\"")) return FileKind::json;
    if (head.starts_with('{') || head.starts_with('[')) return FileKind::other;
    if (std::ranges::any_of(std::array{"vary:", "scenarios:", "search:", "measures:"}, has_key)) {
        return FileKind::study;
    }
    if (has_key("format:") || has_key("components:")) return FileKind::case_file;
    if (head.starts_with("scenario,")) return FileKind::sweep_table;
    if (head.starts_with("time,")) return FileKind::csv;
    const bool other_yaml =
        kind_by_name(link_target(path)) == FileKind::case_file && has_any_key(head);
    return other_yaml ? FileKind::other : FileKind::unknown;
}

void check_replaceable(const std::filesystem::path& path, FileKind kind) {
    if (kind != FileKind::result && standard_stream(path) != nullptr) return;
    std::error_code absent;
    if (is_regular_file(path, absent) && file_size(path) > 0) {
        FileKind found = kind_by_content(path);
        if (found == FileKind::unknown) found = kind_by_name(link_target(path));
        if (found != kind) {
            throw InputError(fmt::format(
                "writing {} to '{}' would overwrite {}; choose another name, or remove that file",
                kind_description(kind), path.string(), kind_description(found)));
        }
    }
    refuse_protected(path);
}

}  // namespace gridwave
