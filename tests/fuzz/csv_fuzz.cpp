#include "networks/text/text_file.hpp"
#include "tests/fuzz/waveforms.hpp"

void gridwave::fuzz::try_input(std::string_view bytes) {
    check_waveforms(read_csv_waveforms(decode_text(bytes, "table.csv"), "table.csv"));
}
