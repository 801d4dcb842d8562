#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace gridwave {

/// How the cases that two results hold differ, as lines like "inv.mu: 30 against 20". It has none
/// unless both files hold a case.
std::vector<std::string> case_differences(const std::filesystem::path& tested,
                                          const std::filesystem::path& reference);

}  // namespace gridwave
