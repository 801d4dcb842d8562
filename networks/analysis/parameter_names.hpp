#pragma once

#include "networks/case/names.hpp"

namespace gridwave {

/// The numeric parameter that a name such as "inv.filter.r" stands for, with no value yet. Throws
/// InputError if there is none, or if no event could set it. With `at_start`, a rating or a part
/// of a dispatch that the case states is allowed too.
Change numeric_parameter(const CaseNames& names, const std::string& name, bool at_start);

}  // namespace gridwave
