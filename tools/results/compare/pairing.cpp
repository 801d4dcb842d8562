#include "tools/results/compare/pairing.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numbers>
#include <unordered_map>

#include "engine/error.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

/// By relative name without the extension. A result wins over the CSV that was exported from it.
std::map<fs::path, fs::path> waveform_files(const fs::path& folder) {
    std::map<fs::path, fs::path> files;
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        const std::string extension = lower_case(entry.path().extension().string());
        if (!entry.is_regular_file() || entry.path().filename() == "table.csv") continue;
        const auto name = entry.path().lexically_relative(folder).replace_extension();
        if (extension == ".h5") files[name] = entry.path();
        if (extension == ".csv") files.emplace(name, entry.path());
    }
    return files;
}

std::vector<SignalPair> pair_by_map(const Waveforms& native, const Waveforms& foreign,
                                    const CompareOptions& options) {
    std::vector<SignalPair> pairs;
    for (const auto& [signal, column] : options.columns) {
        if (signal == "time") continue;
        const auto place = find_column(foreign.names, column);
        if (!place && foreign.from_csv) {
            throw InputError(foreign.file + ": --map names the column '" + column +
                             "', which is not there" + suggestion(column, foreign.names));
        }
        pairs.push_back({signal, find_column(native.names, signal), place});
    }
    return pairs;
}

/// Every name of either file.
std::vector<SignalPair> pair_by_name(const Waveforms& native, const Waveforms& foreign) {
    std::vector<SignalPair> pairs;
    std::unordered_map<std::string_view, std::size_t> places;
    for (const std::string& name : native.names) {
        places.emplace(name, pairs.size());
        pairs.push_back({name, pairs.size(), {}});
    }
    std::vector<std::size_t> unpaired;
    for (std::size_t k = 0; k < foreign.names.size(); ++k) {
        if (const auto place = places.find(foreign.names[k]); place != places.end()) {
            pairs[place->second].foreign = k;
        } else {
            unpaired.push_back(k);
        }
    }
    for (const std::size_t k : unpaired) {
        const auto alike =
            foreign.from_csv ? find_column(native.names, foreign.names[k]) : std::nullopt;
        if (alike && !pairs[*alike].foreign) {
            pairs[*alike].foreign = k;
        } else {
            pairs.push_back({foreign.names[k], {}, k});
        }
    }
    return pairs;
}

/// The factor from `unit` to `base`, if it is `base` with or without a prefix.
std::optional<double> prefix_factor(const std::string& unit, const std::string& base) {
    constexpr std::array<std::pair<const char*, double>, 6> prefixes{
        {{"", 1}, {"m", 1e-3}, {"k", 1e3}, {"K", 1e3}, {"M", 1e6}, {"G", 1e9}}};
    for (const auto& [prefix, factor] : prefixes) {
        const std::string_view start = prefix;
        if (unit.starts_with(start) && lower_case(unit.substr(start.size())) == lower_case(base)) {
            return factor;
        }
    }
    return {};
}

}  // namespace

std::vector<FilePair> pair_files(const fs::path& tested, const fs::path& reference) {
    auto references = waveform_files(reference);
    std::vector<FilePair> pairs;
    for (const auto& [name, file] : waveform_files(tested)) {
        const auto other = references.extract(name);
        pairs.push_back({file, other ? other.mapped() : reference / file.lexically_relative(tested),
                         true, !other.empty()});
    }
    for (const auto& [name, file] : references) {
        pairs.push_back({tested / (name.string() + ".h5"), file, false, true});
    }
    if (pairs.empty()) {
        throw InputError("there is no .h5 or .csv file in " + tested.string() + " or " +
                         reference.string());
    }
    return pairs;
}

std::vector<SignalPair> pair_signals(const Waveforms& native, const Waveforms& foreign,
                                     bool foreign_is_reference, const CompareOptions& options) {
    auto pairs = pair_by_map(native, foreign, options);
    if (pairs.empty()) pairs = pair_by_name(native, foreign);
    if (!options.signals.empty()) {
        std::erase_if(pairs, [&](const SignalPair& pair) {
            return std::ranges::none_of(options.signals, [&](const std::string& pattern) {
                return matches(pattern, pair.name);
            });
        });
    } else if (foreign_is_reference && foreign.from_csv && !native.from_csv) {
        // Another tool's reference seldom has all that the run recorded.
        std::erase_if(pairs, [](const SignalPair& pair) { return !pair.foreign; });
    }
    return pairs;
}

std::optional<double> unit_factor(const std::string& unit, const SignalInfo& signal) {
    const std::string plain = lower_case(unit) == "p.u." ? "pu" : unit;
    if (plain.empty() || plain == "-" || signal.unit.empty()) return 1;
    if (const auto factor = prefix_factor(plain, signal.unit)) return factor;
    if (const auto factor = prefix_factor(plain, signal.si_unit)) return *factor / signal.to_si;
    if (plain == "%" && signal.unit == "pu") return 0.01;
    if ((plain == "deg" || plain == "°") && signal.unit == "rad") return std::numbers::pi / 180;
    if (plain == "rad" && signal.unit == "deg") return 180 / std::numbers::pi;
    return {};
}

}  // namespace gridwave
