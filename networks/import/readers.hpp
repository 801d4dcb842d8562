#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "networks/import/grid.hpp"

// Each reader takes decoded text, with `file` standing for it in messages, and throws InputError.
namespace gridwave::importing {

/// A MATPOWER case of format 1 or 2.
Grid read_matpower(std::string_view text, const std::string& file);

/// PSS/E power-flow data of versions 32 to 35.
Grid read_raw(std::string_view text, const std::string& file);

/// Gives the units of `grid` their models from PSS/E dynamic data.
void read_dyr(std::string_view text, const std::string& file, Grid& grid);

/// Makes the models of a YAML file known to `read_dyr`.
void read_users_models(const std::filesystem::path& file, Grid& grid);

}  // namespace gridwave::importing
