#include "networks/import/import.hpp"
#include "networks/import/readers.hpp"
#include "networks/text/text_file.hpp"
#include "tests/fuzz/fuzz.hpp"

void gridwave::fuzz::try_input(std::string_view bytes) {
    importing::to_case(importing::read_matpower(decode_text(bytes, "grid.m"), "grid.m"), {});
}
