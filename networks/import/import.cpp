#include "networks/import/import.hpp"

#include "networks/import/readers.hpp"
#include "networks/import/steps.hpp"
#include "networks/text/text_file.hpp"

namespace gridwave::importing {
namespace {

constexpr std::size_t subjects_in_a_message = 6;

Grid read_grid(const std::filesystem::path& file) {
    const std::string text = read_text(file, max_file_bytes);
    const std::string extension = file.extension().string();
    if (extension == ".m" || extension == ".M") return read_matpower(text, file.string());
    if (extension == ".raw" || extension == ".RAW") return read_raw(text, file.string());
    if (extension == ".dyr" || extension == ".DYR") {
        throw InputError(
            Location::in(file.string()),
            "dynamic data has no network; name the RAW file, and this one after --dyr");
    }
    const bool is_matlab = text.find("baseMVA") != std::string::npos;
    return is_matlab ? read_matpower(text, file.string()) : read_raw(text, file.string());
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
    std::string yaml = write_case(grid);
    read_back(yaml, grid.file);
    return {std::move(yaml), grid.notes.sentences(subjects_in_a_message)};
}

Imported import_files(const std::filesystem::path& file, const std::filesystem::path& dyr,
                      const Options& options) {
    Grid grid = read_grid(file);
    if (!dyr.empty()) read_dyr(read_text(dyr, max_file_bytes), dyr.string(), grid);
    return to_case(std::move(grid), options);
}

}  // namespace gridwave::importing
