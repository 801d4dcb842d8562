#include "tools/cli/waveform_options.hpp"

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/unit_names.hpp"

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

double parse_factor(const std::string& option, std::string_view text) {
    const bool percent = text.ends_with('%');
    if (percent) text.remove_suffix(1);
    if (const auto number = parse_number(trim(text))) return percent ? *number / 100 : *number;
    throw InputError(option + ": '" + std::string(text) + "' is not a number; write it like 1e-3");
}

std::vector<SignalSetting> parse_settings(const std::string& option,
                                          const std::vector<std::string>& texts,
                                          decltype(parse_factor) parse) {
    std::vector<SignalSetting> settings;
    for (const std::string_view text : texts) {
        const std::size_t value = text.rfind('=') + 1;
        settings.push_back({std::string(trim(text.substr(0, value > 0 ? value - 1 : 0))),
                            parse(option, text.substr(value))});
        if (settings.back().value < 0 && option != "--scale") {
            throw InputError(option + ": a tolerance cannot be negative");
        }
    }
    return settings;
}

void add_foreign_options(CLI::App& command, ForeignOptions& options) {
    using Texts = std::vector<std::string>;
    const auto store_map = [&options](const Texts& texts) {
        for (const std::string_view text : texts) {
            const std::size_t equals = text.find('=', 1);
            if (equals == std::string_view::npos) {
                throw InputError("--map: write '" + std::string(text) + "' as SIGNAL=COLUMN");
            }
            options.columns.emplace_back(trim(text.substr(0, equals)),
                                         trim(text.substr(equals + 1)));
        }
    };
    const auto store_scale = [&options](const Texts& texts) {
        options.scale = parse_settings("--scale", texts);
    };
    const auto store_shift = [&options](const std::string& text) {
        options.shift = parse_seconds("--shift", text);
    };
    command
        .add_option_function<Texts>("--map", store_map,
                                    "The other tool's column for a signal, or for time")
        ->option_text("SIGNAL=COLUMN")
        ->allow_extra_args(false);
    command.add_option_function<Texts>("--scale", store_scale, "Multiply the other tool's values")
        ->option_text("[SIGNAL=]FACTOR")
        ->allow_extra_args(false);
    command
        .add_option_function<std::string>("--shift", store_shift,
                                          "Add this to the other tool's time")
        ->type_name("TIME");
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
