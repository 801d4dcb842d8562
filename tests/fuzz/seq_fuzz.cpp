#include "networks/import/import.hpp"
#include "networks/import/readers.hpp"
#include "networks/text/text_file.hpp"
#include "tests/fuzz/fuzz.hpp"

void gridwave::fuzz::try_input(std::string_view bytes) {
    using namespace importing;
    static const Grid network = read_raw(
        read_text(GRIDWAVE_SOURCE_DIR "/tests/networks/import/data/valley.raw", max_file_bytes),
        "valley.raw");
    Grid grid = network;
    read_sequence_data(decode_text(bytes, "grid.seq"), "grid.seq", grid);
    to_case(std::move(grid), {});
}
