#pragma once

#include "networks/case/libraries.hpp"

namespace gridwave::studies {

/// Allows a study to run code. Its libraries get absolute paths and are listed with their hashes
/// under the key `libraries`, so that its text changes if they do. A hash that the study lists
/// already stands, and a file HASH.so beside the study is then read in that library's place.
/// Returns the paths.
std::vector<std::string> pin_libraries(Document& study);

}  // namespace gridwave::studies
