#pragma once

#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <filesystem>
#include <string>
#include <vector>

#include "networks/case/load.hpp"
#include "networks/text/text_file.hpp"
#include "tools/results/result_reader.hpp"

namespace gridwave::cli {

inline bool is_result(const std::string& path) {
    // Looking into a pipe would use up the start of its text.
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored) && is_hdf5(path);
}

inline void add_allow_code(CLI::App& command, bool& allowed) {
    command.add_flag("--allow-code", allowed,
                     "Load and run compiled controllers, which you must trust");
}

/// The `CASE` argument and the options of every command that reads a case.
struct CaseOptions {
    std::string path;
    std::vector<std::string> overrides;
    bool allow_code = false;

    void add_to(CLI::App& command) {
        command
            .add_option("CASE", path, "A YAML case, or a result file, whose stored case is used")
            ->required()
            ->type_name("");
        // Without extra arguments CLI11 takes one value per --set, and splits no [a, b].
        command
            .add_option("--set", overrides, "Override a value, as in inv.mu=30; may be repeated")
            ->allow_extra_args(false)
            ->type_name("PATH=VALUE");
        add_allow_code(command, allow_code);
    }

    /// Reads the case and logs its warnings.
    [[nodiscard]] Case load() const {
        Case loaded = is_result(path)
                          ? parse_case(ResultReader(path).case_text(), path, overrides, allow_code)
                          : load_case(path, overrides, allow_code);
        for (const std::string& warning : case_warnings(loaded)) spdlog::warn("{}", warning);
        for (const std::string& warning : override_warnings(loaded, overrides))
            spdlog::warn("{}", warning);
        return loaded;
    }
};

/// Throws InputError if `output` is the case's file or one that it includes.
inline void refuse_to_overwrite_case(const Case& source, const std::filesystem::path& output) {
    refuse_to_overwrite(source.file, output);
    for (const std::string& file : source.included) refuse_to_overwrite(file, output);
}

}  // namespace gridwave::cli
