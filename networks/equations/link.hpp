#pragma once

#include "networks/equations/declaration.hpp"
#include "networks/equations/draft.hpp"
#include "networks/equations/value_check.hpp"

namespace gridwave::equations {

struct Linked {
    Program program;
    ValueCheck check;
};

/// Puts a draft's equations in order. Refuses an algebraic loop, and an argument that must be a
/// constant but varies.
Linked link(const Declaration& model, Draft& draft, const BlockSetting& setting);

}  // namespace gridwave::equations
