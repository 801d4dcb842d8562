#include "tools/results/export/export.hpp"

#include <fmt/format.h>

#include <iterator>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/export/comtrade.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/results/result_reader.hpp"

namespace gridwave {
namespace {

void write_csv(const Extract& extract, const std::filesystem::path& output,
               const ExportOptions& options) {
    check_replaceable(output, FileKind::csv);
    DraftFile file(output);
    std::string names = "time";
    std::string units = "s";
    for (const SignalInfo& signal : extract.signals()) {
        names += "," + csv_cell(signal.name());
        units += "," + csv_cell(signal.unit);
    }
    file.write(names + "\n" + (options.unit_row ? units + "\n" : ""));
    std::string line;
    extract.for_each_row([&](std::size_t row, std::span<const double> values) {
        line.clear();
        const auto end = std::back_inserter(line);
        fmt::format_to(end, "{:.15g}", extract.time(row));  // without the round-off of n · step
        for (const double value : values) {
            if (options.digits > 0) {
                fmt::format_to(end, ",{:.{}g}", value, options.digits);
            } else {
                fmt::format_to(end, ",{}", value);
            }
        }
        file.write(line += '\n');
    });
    file.publish();
}

void write_stored_case(const std::filesystem::path& result, const std::filesystem::path& output) {
    const std::string text = ResultReader(result).case_text();
    if (text.empty()) throw InputError(result.string() + ": this result holds no case");
    check_replaceable(output, FileKind::case_file);
    write_text(output, text);
}

void refuse_unused(bool given, const char* options, const char* format) {
    if (given) throw InputError(fmt::format("{} cannot be used for {}", options, format));
}

}  // namespace

std::vector<std::string> export_result(const std::filesystem::path& result,
                                       const std::filesystem::path& output,
                                       const ExportOptions& options) {
    refuse_to_overwrite(result, output);
    const std::string extension = lower_case(output.extension().string());
    const bool shapes_csv = options.unit_row || options.digits > 0;
    if (extension == ".yaml" || extension == ".yml") {
        refuse_unused(shapes_csv || options.binary || options.si || options.every > 1 ||
                          !options.signals.empty() || options.window != Window{},
                      "options other than -o", "the stored case");
        write_stored_case(result, output);
        return {};
    }
    if (extension != ".csv" && extension != ".cfg") {
        throw InputError(output.string() +
                         ": the name must end in .csv, .cfg (COMTRADE) or .yaml (the stored case)");
    }
    const Waveforms source = read_result_waveforms(result);
    const Extract extract(source, options, extension == ".csv");
    if (extension == ".csv") {
        refuse_unused(options.binary, "--binary", "CSV");
        write_csv(extract, output, options);
    } else {
        refuse_unused(shapes_csv, "--unit-row and --digits", "COMTRADE");
        write_comtrade(extract, output, options.binary);
    }
    if (const auto caveat = source.caveat()) return {*caveat};
    return {};
}

}  // namespace gridwave
