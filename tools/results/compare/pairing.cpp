#include "tools/results/compare/pairing.hpp"

#include <algorithm>
#include <map>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/headings.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

/// By relative name without the extension. A result wins over what was exported from it.
std::map<fs::path, fs::path> waveform_files(const fs::path& folder) {
    std::map<fs::path, fs::path> files, records;
    for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        const std::string extension = lower_case(entry.path().extension().string());
        if (!entry.is_regular_file() || entry.path().filename() == "table.csv") continue;
        const auto name = entry.path().lexically_relative(folder).replace_extension();
        if (extension == ".h5") files[name] = entry.path();
        if (extension == ".csv") files.emplace(name, entry.path());
        if (extension != ".cfg" && extension != ".cff" && extension != ".inf") continue;
        if (record_name(entry.path())) records.emplace(name, entry.path());
    }
    files.merge(records);
    return files;
}

std::vector<SignalPair> pair_by_map(const Waveforms& native, const Waveforms& foreign,
                                    const CompareOptions& options) {
    std::vector<SignalPair> pairs;
    for (const auto& [signal, column] : options.foreign.columns) {
        if (signal == "time") continue;
        const auto place = find_column(foreign.names, column);
        if (!place && foreign.foreign) refuse_mapped_column(foreign, column);
        pairs.push_back({signal, find_column(native.names, signal), place});
    }
    return pairs;
}

/// Every name of either file, but for a column of remarks or the like that only one has.
std::vector<SignalPair> pair_by_name(const Waveforms& native, const Waveforms& foreign) {
    std::vector<SignalPair> pairs;
    for (const std::string& name : native.names) pairs.push_back({name, pairs.size(), {}});
    const auto signals = namesakes(native, foreign);
    bool any_left = false;
    for (std::size_t k = 0; k < signals.size(); ++k) {
        if (const auto signal = signals[k]) {
            pairs[*signal].foreign = k;
        } else {
            pairs.push_back({foreign.names[k], {}, k});
            any_left = true;
        }
    }
    std::erase_if(pairs, [&](const SignalPair& pair) {
        if (!pair.foreign && any_left) refuse_shared_name(foreign.names, pair.name, foreign.file);
        if (pair.native) return !pair.foreign && !native.traits_of(*pair.native).left_out.empty();
        return pair.foreign && !foreign.traits_of(*pair.foreign).left_out.empty();
    });
    return pairs;
}

}  // namespace

bool FilePair::is_lone_record() const {
    return tested_found != reference_found && record_name(tested_found ? tested : reference);
}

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
        throw InputError("there is no result, CSV file or record in " + tested.string() + " or " +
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
    } else if (foreign_is_reference && foreign.foreign && !native.foreign) {
        // Another tool's reference seldom has all that the run recorded.
        std::erase_if(pairs, [](const SignalPair& pair) { return !pair.foreign; });
    }
    return pairs;
}

}  // namespace gridwave
