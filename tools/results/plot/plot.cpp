#include "tools/results/plot/plot.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/results/plot/analysis.hpp"
#include "tools/results/plot/charts.hpp"
#include "tools/results/plot/image.hpp"
#include "tools/results/plot/page.hpp"
#include "tools/results/plot/waveform_figure.hpp"
#include "tools/results/result_reader.hpp"

namespace gridwave {
namespace {

/// Nothing if the text is some other table.
std::optional<Table> read_sweep_table(std::string_view text, const std::string& file) {
    CsvRows rows(text, file);
    if (!rows.next() || rows.cells()[0] != "scenario") return {};
    Table table{rows.cells()};
    if (std::ranges::count(table.columns, "status") == 0) {
        throw InputError(Location::in(file, rows.line()),
                         "a sweep's table needs a 'status' column");
    }
    while (rows.next()) {
        if (rows.cells().size() > table.columns.size()) {
            throw InputError(Location::in(file, rows.line()),
                             "this row has more cells than the header");
        }
        table.rows.push_back(rows.cells());
    }
    return table;
}

/// Takes what a page takes, and makes an image of it.
class Image {
public:
    void add_figure(const Figure& figure) {
        drawing_.notes = figure.notes;
        add(waveform_charts(figure));
    }
    void add_sweep(const std::string& file, const Table& table) {
        if (!add(sweep_charts(table))) throw InputError(file + ": no measure has a value to draw");
    }
    void add_analysis(const std::string& file, std::string_view text) {
        add(analysis_charts(analysis_section(file, text)));
    }
    [[nodiscard]] std::string svg(const std::string& title) {
        drawing_.title = title;
        return svg_of(drawing_);
    }

private:
    bool add(std::vector<Chart> charts) {
        std::ranges::move(charts, std::back_inserter(drawing_.charts));
        return !charts.empty();
    }

    Drawing drawing_;
};

/// Waveforms are put aside, because they share one figure.
template <class Sheet>
void add_input(std::filesystem::path path, const TimeColumn& time, Sheet& page,
               std::vector<Waveforms>& runs) {
    if (is_directory(path)) path /= "table.csv";
    const std::string file = path.string();
    if (is_hdf5(path) || path.extension() == ".h5" || is_named_like_record(path)) {
        runs.push_back(read_waveforms(path, time));
        return;
    }
    const std::string text = read_text(path, max_csv_bytes);
    if (trim(text).starts_with('{') || path.extension() == ".json") {
        page.add_analysis(file, text);
    } else if (path.extension() == ".yaml") {
        throw InputError(file +
                         ": plot draws results; make one with 'gridwave run CASE -o OUT.h5'");
    } else if (const auto table = read_sweep_table(text, file)) {
        page.add_sweep(file, *table);
    } else {
        runs.push_back(read_csv_waveforms(text, file, time));
    }
}

std::string default_title(const std::vector<std::filesystem::path>& inputs,
                          const std::vector<Waveforms>& runs) {
    if (inputs.size() == 1 && runs.size() == 1 && !runs[0].title.empty()) return runs[0].title;
    constexpr std::size_t named = 4;
    std::string title;
    for (std::size_t k = 0; k < inputs.size() && k < named; ++k) {
        title += (k > 0 ? ", " : "") + inputs[k].string();
    }
    return inputs.size() > named ? title + ", …" : title;
}

void write_sheet(const Page& page, const std::filesystem::path& output, const std::string& title) {
    check_replaceable(output, FileKind::page);
    write_text(output, page.html(title));
}

void write_sheet(Image& image, const std::filesystem::path& output, const std::string& title) {
    write_image(output, image.svg(title));
}

template <class Sheet>
std::vector<std::string> plot_on(const std::vector<std::filesystem::path>& inputs,
                                 const std::filesystem::path& output, const PlotOptions& options) {
    Sheet page;
    std::vector<Waveforms> runs;
    for (const auto& input : inputs) {
        refuse_to_overwrite(is_directory(input) ? input / "table.csv" : input, output);
        add_input(input, options.foreign.time_column(inputs.size() == 1), page, runs);
    }
    Figure figure;
    if (!runs.empty()) {
        figure = waveform_figure(runs, options);
        page.add_figure(figure);
    } else if (!options.signals.empty() || !options.x.empty() || options.si ||
               options.window != Window{} || options.foreign != ForeignOptions{}) {
        throw InputError(
            "--signals, --x, --from, --to, --si, --map, --scale and --shift are for waveforms, and "
            "no input has any");
    }
    write_sheet(page, output, options.title.empty() ? default_title(inputs, runs) : options.title);
    return figure.notes;
}

}  // namespace

std::vector<std::string> plot(const std::vector<std::filesystem::path>& inputs,
                              const std::filesystem::path& output, const PlotOptions& options) {
    return (is_image_name(output) ? plot_on<Image> : plot_on<Page>)(inputs, output, options);
}

}  // namespace gridwave
