#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "networks/import/grid.hpp"

// Each reader takes decoded text, with `file` standing for it in messages, and throws InputError.
namespace gridwave::importing {

/// A MATPOWER case of format 1 or 2.
Grid read_matpower(std::string_view text, const std::string& file);

/// PSS/E power-flow data of versions 23 to 36.
Grid read_raw(std::string_view text, const std::string& file);

/// Gives a grid from a RAW file its zero sequence.
void read_sequence_data(std::string_view text, const std::string& file, Grid& grid);

/// Throws if the name or the first bytes are those of another format, and says how to convert it.
void refuse_other_formats(const std::filesystem::path& file, std::string_view bytes);

/// Gives the units of `grid` their models from PSS/E dynamic data.
void read_dyr(std::string_view text, const std::string& file, Grid& grid);

/// Makes the models of a YAML file known to `read_dyr`.
void read_users_models(const std::filesystem::path& file, Grid& grid);

}  // namespace gridwave::importing
