#include "tools/results/waveforms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "engine/error.hpp"
#include "tools/results/result_reader.hpp"

namespace gridwave {

Rows Window::rows_of(std::span<const double> time) const {
    if (time.empty()) return {};
    const double round_off = 1e-12 * std::max(1.0, std::abs(time.back()));
    const auto first = std::ranges::lower_bound(time, from - round_off);
    const auto end = std::max(first, std::ranges::upper_bound(time, to + round_off));
    return {static_cast<std::size_t>(first - time.begin()), static_cast<std::size_t>(end - first)};
}

Rows Waveforms::rows_in(const Window& window) const {
    if (time.empty()) throw InputError(file + ": the run stopped before its first sample");
    const Rows rows = window.rows_of(time);
    if (rows.count > 0) return rows;
    throw InputError(fmt::format(
        "{}: no sample lies between --from and --to; its time goes from {:g} s to {:g} s", file,
        time.front(), time.back()));
}

std::optional<std::string> Waveforms::caveat() const {
    if (status == Status::complete) return {};
    return fmt::format("{} is not a complete run: its status is '{}', at {:g} s", file,
                       status_name(status), time.empty() ? 0 : time.back());
}

Waveforms read_result_waveforms(const std::filesystem::path& path) {
    const auto result = std::make_shared<const ResultReader>(path);
    Waveforms waveforms{
        .file = result->file(),
        .title = result->title(),
        .status = result->status(),
        .base_frequency = result->base_frequency(),
        .events = result->events(),
        .time = result->time(result->all()),
        .names = result->names(),
        .info = [result](std::size_t signal) { return result->info(signal); },
        .values = [result](std::size_t signal, Rows rows) { return result->values(signal, rows); }};
    if (!std::ranges::all_of(waveforms.time, [](double time) { return std::isfinite(time); }) ||
        !std::ranges::is_sorted(waveforms.time)) {
        throw InputError(waveforms.file + ": this result is damaged: its /time does not rise");
    }
    return waveforms;
}

}  // namespace gridwave
