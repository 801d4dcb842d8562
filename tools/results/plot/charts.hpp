#pragma once

#include <nlohmann/json_fwd.hpp>

#include "tools/results/plot/drawing.hpp"
#include "tools/results/plot/figure.hpp"

// The charts of a drawing, for each kind of input that a page takes.
namespace gridwave {

std::vector<Chart> waveform_charts(const Figure& figure);

/// For the result of `analysis_section`. Throws InputError for a kind that only a page can show.
std::vector<Chart> analysis_charts(const nlohmann::json& section);

/// Each measure against the value that is varied most, with a colour for each of the next one.
std::vector<Chart> sweep_charts(const Table& table);

}  // namespace gridwave
