#pragma once

#include "tools/assess/assess.hpp"

namespace gridwave::assess {

/// A row for each criterion.
std::string table_csv(const Assessment& assessment);

/// One page that needs no other file and no script.
std::string report_html(const Assessment& assessment);

/// Such as "1.32 s".
std::string measured_text(const Criterion& criterion);
/// Such as "at most 1 s", or nothing for a bench that could not run.
std::string limit_text(const Criterion& criterion);

}  // namespace gridwave::assess
