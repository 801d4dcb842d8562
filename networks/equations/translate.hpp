#pragma once

#include "networks/equations/declaration.hpp"
#include "networks/equations/draft.hpp"

namespace gridwave::equations {

/// Fills the draft from the model's equations. Returns the inputs and parameters that none uses.
std::vector<Given> translate(const Declaration& model, Draft& draft);

}  // namespace gridwave::equations
