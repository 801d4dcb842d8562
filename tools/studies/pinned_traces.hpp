#pragma once

#include "networks/case/document.hpp"

namespace gridwave::studies {

/// Gives the files of sources' traces absolute paths, and lists them with their hashes under the
/// key `traces`, so that the study's text changes if they do. Throws InputError if a file that the
/// study lists already is missing or another.
void pin_traces(Document& study);

}  // namespace gridwave::studies
