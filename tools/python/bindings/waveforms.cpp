#include "networks/text/text_file.hpp"
#include "tools/python/bindings/bindings.hpp"
#include "tools/results/compare/reports.hpp"
#include "tools/results/compare/tolerances.hpp"
#include "tools/results/export/export.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/results/plot/charts.hpp"
#include "tools/results/plot/waveform_figure.hpp"

namespace gridwave::python {
namespace {

using Factors = std::vector<std::pair<std::string, double>>;
using Path = std::filesystem::path;

/// What `compare`, `export` and `plot` share.
struct WaveformOptions {
    WaveformOptions(std::vector<std::string> patterns, double from, double to,
                    std::vector<std::pair<std::string, std::string>> columns, const Factors& scale,
                    double shift)
        : signals(std::move(patterns)),
          window{from, to},
          foreign{std::move(columns), settings(scale), shift} {}

    static std::vector<SignalSetting> settings(const Factors& factors) {
        std::vector<SignalSetting> result;
        for (const auto& [pattern, value] : factors) result.push_back({pattern, value});
        return result;
    }

    /// The report as JSON, as text, as JUnit's XML, and as a page if it is to `draw`.
    [[nodiscard]] nb::list compare(const Path& tested, const Path& reference,
                                   const std::vector<std::pair<std::string, std::string>>& absolute,
                                   const Factors& relative, const Factors& time, bool draw) const {
        return to_texts(compute([&] {
            CompareOptions options{signals,        window,  {},  settings(relative),
                                   settings(time), foreign, draw};
            for (const auto& [pattern, text] : absolute)
                options.absolute.push_back(parse_tolerance("abs_tol", pattern, text));
            const auto verdicts = gridwave::compare(tested, reference, options);
            return std::vector{json_report(verdicts), text_report(verdicts), junit_report(verdicts),
                               draw ? html_report(verdicts) : ""};
        }));
    }

    /// The warnings.
    [[nodiscard]] nb::list export_to(const Path& result, const Path& output, std::size_t every,
                                     bool si, bool unit_row, int digits, bool binary) const {
        const ExportOptions options{signals, window, every, si, unit_row, digits, binary};
        return to_texts(compute([&] { return export_result(result, output, options); }));
    }

    /// What `plot` would draw of one result, for another library to draw.
    [[nodiscard]] nb::tuple charts(const Path& result, const std::string& x, bool si) const {
        std::vector<Waveforms> runs;
        Figure figure = compute([&] {
            runs.push_back(read_result_waveforms(result));
            return waveform_figure(runs, {.signals = signals, .window = window, .x = x, .si = si});
        });
        nb::list panels;
        for (Chart& chart : waveform_charts(figure)) {
            nb::list curves;
            for (Series& curve : chart.traces) {
                curves.append(nb::make_tuple(to_text(curve.name), to_array(std::move(curve.x)),
                                             to_array(std::move(curve.y)), curve.colour,
                                             curve.dash));
            }
            panels.append(nb::make_tuple(
                to_texts({chart.title, chart.remark, chart.x.label, chart.y.label}), curves));
        }
        return nb::make_tuple(to_text(runs[0].title), panels, to_texts(figure.notes));
    }

    /// The warnings.
    [[nodiscard]] nb::list plot(const std::vector<Path>& inputs, const Path& output,
                                const std::string& x, bool si, const std::string& title) const {
        const PlotOptions options{.signals = signals,
                                  .window = window,
                                  .x = x,
                                  .si = si,
                                  .title = title,
                                  .foreign = foreign};
        return to_texts(compute([&] { return gridwave::plot(inputs, output, options); }));
    }

    std::vector<std::string> signals;
    Window window;
    ForeignOptions foreign;
};

}  // namespace

void bind_waveforms(nb::module_& module) {
    nb::class_<WaveformOptions>(module, "WaveformOptions")
        .def(nb::init<std::vector<std::string>, double, double,
                      std::vector<std::pair<std::string, std::string>>, const Factors&, double>())
        .def("compare", &WaveformOptions::compare)
        .def("export", &WaveformOptions::export_to)
        .def("charts", &WaveformOptions::charts)
        .def("plot", &WaveformOptions::plot);
    module.def("write_report", [](const Path& path, const std::string& text, bool is_page) {
        compute([&] {
            check_replaceable(path, is_page ? FileKind::page : FileKind::junit);
            write_text(path, text);
        });
    });
}

}  // namespace gridwave::python
