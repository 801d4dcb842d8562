#include "networks/import/import.hpp"

#include "networks/analysis/undisturbed.hpp"
#include "networks/import/dyr_relays.hpp"
#include "networks/import/inverters.hpp"
#include "networks/import/load_laws.hpp"
#include "networks/import/readers.hpp"
#include "networks/import/steps.hpp"
#include "networks/text/text_file.hpp"

namespace gridwave::importing {
namespace {

constexpr std::size_t subjects_in_a_message = 6;

Grid read_grid(const std::filesystem::path& file) {
    const std::string bytes = read_bytes(file, max_file_bytes);
    refuse_other_formats(file, bytes);
    const std::string text = decode_text(bytes, file.string());
    const std::string extension = file.extension().string();
    if (extension == ".m" || extension == ".M") return read_matpower(text, file.string());
    if (extension == ".raw" || extension == ".RAW") return read_raw(text, file.string());
    const bool is_matlab = text.find("baseMVA") != std::string::npos;
    return is_matlab ? read_matpower(text, file.string()) : read_raw(text, file.string());
}

void judge_start(const Case& written, Imported& imported) {
    imported.verdict_warns = true;
    try {
        RestVerdict verdict = verdict_at_rest(written);
        imported.verdict = std::move(verdict.text);
        imported.verdict_warns = verdict.unstable;
    } catch (const SolveError& error) {
        imported.verdict = "the case has no steady start: " + without_place(error);
    } catch (const InputError& error) {
        imported.verdict = "the case's stability is unknown: " + without_place(error);
    }
    imported.verdict = printable(imported.verdict);
}

/// Puts the table and the verdict at the end of the case's opening comment.
void add_closing_comment(Imported& imported) {
    std::string text = imported.table.empty() ? "" : "#\n";
    for (const std::string& line : imported.table) text += "#   " + line + "\n";
    if (!imported.verdict.empty()) text += "#\n# - " + imported.verdict + "\n";
    imported.yaml.insert(imported.yaml.find("\nformat: 1") + 1, text);
}

}  // namespace

std::vector<std::string> unit_types() {
    return {std::string(machine_type), "gfm_inverter", std::string(follower_type),
            "unified_inverter", std::string(source_type)};
}

Imported to_case(Grid grid, const Options& options) {
    adapt_network(grid, options);
    assign_dispatch(grid, options);
    solve_outputs(grid, options);
    replace_negative_conductances(grid);
    fit_units(grid);
    fit_limits(grid);
    share_loads(grid, options);
    add_trip_relays(grid);
    fit_inverters(grid);
    if (options.lines == "distributed") distribute_lines(grid);
    Imported imported{write_case(grid), grid.notes.sentences(subjects_in_a_message),
                      ledger_table(grid)};
    const Case written = read_back(imported.yaml, grid.file);
    if (options.checks_stability) judge_start(written, imported);
    add_closing_comment(imported);
    return imported;
}

Imported import_files(const std::filesystem::path& file, const std::filesystem::path& dyr,
                      const Options& options) {
    Grid grid = read_grid(file);
    settle_ignored_units(grid, options);
    for (const std::filesystem::path& models : options.models) read_users_models(models, grid);
    if (const std::filesystem::path& data = options.sequence_data; !data.empty()) {
        read_sequence_data(read_text(data, max_file_bytes), data.string(), grid);
    }
    if (!dyr.empty()) read_dyr(read_text(dyr, max_file_bytes), dyr.string(), grid);
    return to_case(std::move(grid), options);
}

}  // namespace gridwave::importing
