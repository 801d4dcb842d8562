// A table that is accepted has a finite time that never goes back, and signals as long as it.
#include <algorithm>
#include <cmath>

#include "networks/text/text_file.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tools/results/readers/readers.hpp"

void gridwave::fuzz::try_input(std::string_view bytes) {
    const Waveforms table = read_csv_waveforms(decode_text(bytes, "table.csv"), "table.csv");
    if (!std::ranges::all_of(table.time, [](double time) { return std::isfinite(time); }) ||
        !std::ranges::is_sorted(table.time)) {
        report("the time is not finite and in order");
    }
    for (std::size_t k = 0; k < table.names.size(); ++k) {
        table.info(k);
        table.values(k, {0, table.time.size()});
    }
}
