// A combined file holds a record's configuration and its data in one input.
#include "tests/fuzz/waveforms.hpp"

void gridwave::fuzz::try_input(std::string_view bytes) {
    check_waveforms(read_combined_comtrade(bytes, "record.cff"));
}
