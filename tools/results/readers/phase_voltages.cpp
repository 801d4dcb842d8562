#include "tools/results/readers/phase_voltages.hpp"

#include <fmt/format.h>

#include "networks/case/map_reader.hpp"
#include "tools/results/readers/readers.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

std::size_t phase_channel(const Waveforms& record, const std::array<std::string, 3>& channels,
                          std::size_t phase) {
    const std::vector<std::string>& names = record.names;
    const std::string& wanted = channels[phase];
    if (channels == std::array<std::string, 3>{} && names.size() == 3) return phase;
    const auto found = std::ranges::find(names, wanted);
    if (!wanted.empty() && found != names.end()) return found - names.begin();
    const std::string cause =
        wanted.empty() ? fmt::format("name the channel of phase {0} in 'trace.{0}'", "abc"[phase])
                       : fmt::format("there is no channel '{}'", shortened(wanted));
    throw InputError(fmt::format("{}: {}{}", record.file, cause, hint(wanted, names)));
}

}  // namespace

PhaseVoltages read_phase_voltages(const std::filesystem::path& file,
                                  const std::array<std::string, 3>& channels, double peak) {
    const Waveforms record = read_waveforms(file);
    PhaseVoltages result{record.time, {}, record.notes};
    for (std::size_t phase = 0; phase < channels.size(); ++phase) {
        const std::size_t channel = phase_channel(record, channels, phase);
        const std::string unit = record.info(channel).unit;
        const auto factor = unit_factor(unit, {.unit = "pu", .to_si = peak, .si_unit = "V"});
        if (!factor) {
            throw InputError(
                fmt::format("{}: '{}' is in {}, and so is no voltage; name another channel",
                            record.file, record.names[channel], unit));
        }
        result.phases[phase] = record.values(channel, record.rows_in({}));
        for (double& sample : result.phases[phase]) sample *= *factor;
        if (std::string note = record.traits_of(channel).note; !note.empty())
            result.warnings.push_back(std::move(note));
    }
    return result;
}

}  // namespace gridwave
