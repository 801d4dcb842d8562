#include "tools/cli/waveform_options.hpp"

#include "engine/error.hpp"
#include "networks/text/words.hpp"

namespace gridwave::cli {

double parse_seconds(const std::string& option, std::string_view text) {
    const std::size_t end = text.find_last_of("0123456789.") + 1;
    const auto number = parse_number(trim(text.substr(0, end)));
    const std::string_view unit = trim(text.substr(end));
    const auto scale = unit.empty() ? 1.0 : seconds_in(unit);
    if (number && scale) return *number * *scale;
    throw InputError(option + ": '" + std::string(text) +
                     "' is not a time; write it like 0.5 or 20ms");
}

void add_waveform_options(CLI::App& command, std::vector<std::string>& signals, Window& window) {
    command.add_option("-s,--signals", signals, "Only these signals, like inv.p,'*.f'")
        ->type_name("NAMES")
        ->delimiter(',')
        ->allow_extra_args(false);
    const auto add_time = [&](const std::string& name, double& time, const char* help) {
        const auto store = [name, &time](const std::string& text) {
            time = parse_seconds(name, text);
        };
        command.add_option_function<std::string>(name, store, help)->type_name("TIME");
    };
    add_time("--from", window.from, "Leave out the samples before this time");
    add_time("--to", window.to, "Leave out the samples after this time");
}

void check_report_name(const std::filesystem::path& report) {
    const auto extension = report.extension();
    if (extension != ".h5" && extension != ".csv" && extension != ".yaml") return;
    throw InputError(report.string() + ": a page or report cannot take the name of a " +
                     extension.string() + " file; name it like out.html");
}

}  // namespace gridwave::cli
