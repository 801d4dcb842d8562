#pragma once

namespace gridwave::cli {

/// Makes a failed `new` end the program with a message and this status, and makes the most of a
/// limit such as `ulimit -v`. Call it before any thread starts.
void prepare_for_lack_of_memory(int exit_status);

}  // namespace gridwave::cli
