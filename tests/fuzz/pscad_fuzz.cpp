// The input is the .inf file and then each .out file, with a `|` between them.
#include "networks/text/text_file.hpp"
#include "tests/fuzz/waveforms.hpp"

void gridwave::fuzz::try_input(std::string_view bytes) {
    const auto part = [bytes](std::size_t number) {
        std::string_view rest = bytes;
        for (; number > 0; --number) rest.remove_prefix(rest.find('|') + 1);
        return RecordPart{std::string(rest.substr(0, rest.find('|'))), "run.out"};
    };
    if (bytes.find('|') == std::string_view::npos) {
        check_waveforms(read_pscad_part(part(0)));
    } else {
        check_waveforms(read_pscad(decode_text(part(0).bytes, "run.inf"), "run.inf", part));
    }
}
