#include "tools/python/bindings/bindings.hpp"
#include "tools/results/compare/reports.hpp"
#include "tools/results/plot/plot.hpp"

namespace gridwave::python {
namespace {

using Factors = std::vector<std::pair<std::string, double>>;
using Path = std::filesystem::path;

/// What `compare` and `plot` share.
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

    /// The report as JSON and as text.
    [[nodiscard]] nb::list compare(const Path& tested, const Path& reference,
                                   const Factors& absolute, const Factors& relative,
                                   const Factors& time) const {
        const CompareOptions options{signals,        window, settings(absolute), settings(relative),
                                     settings(time), foreign};
        const auto verdicts =
            compute([&] { return gridwave::compare(tested, reference, options); });
        return to_texts({json_report(verdicts), text_report(verdicts)});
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
        .def("plot", &WaveformOptions::plot);
}

}  // namespace gridwave::python
