#include "tools/results/export/extract.hpp"

#include <algorithm>

#include "tools/results/selection.hpp"

namespace gridwave {

Extract::Extract(const Waveforms& source, const ExportOptions& options, bool to_the_end)
    : source_(source),
      rows_(source.rows_in(options.window)),
      every_(std::clamp<std::size_t>(options.every, 1, rows_.count)),
      size_((rows_.count - 1 + (to_the_end ? every_ - 1 : 0)) / every_ + 1),
      places_(select_signals(source.names, options.signals, source.file)) {
    for (const std::size_t place : places_) {
        SignalInfo& signal = signals_.emplace_back(source.info(place));
        factors_.push_back(options.si ? signal.to_si : 1);
        if (options.si) signal.unit = signal.si_unit;
    }
}

void Extract::for_each_row(
    const std::function<void(std::size_t, std::span<const double>)>& visit) const {
    constexpr std::size_t block_values = std::size_t{1} << 22;
    const std::size_t width = places_.size();
    const std::size_t block_rows = block_values / std::max({width, every_, std::size_t{16}}) + 1;
    std::vector<double> block;
    for (std::size_t first = 0; first < size(); first += block_rows) {
        const std::size_t count = std::min(block_rows, size() - first);
        block.resize(count * width);
        const Rows read{source_row(first), source_row(first + count - 1) - source_row(first) + 1};
        for (std::size_t k = 0; k < width; ++k) {
            const auto values = source_.values(places_[k], read);
            for (std::size_t row = 0; row < count; ++row) {
                block[row * width + k] = values[source_row(first + row) - read.first] * factors_[k];
            }
        }
        for (std::size_t row = 0; row < count; ++row) {
            visit(first + row, std::span(block).subspan(row * width, width));
        }
    }
}

}  // namespace gridwave
