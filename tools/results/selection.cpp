#include "tools/results/selection.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/error.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

std::string some_signal_names(const std::vector<std::string>& names) {
    constexpr std::size_t shown = 8;
    std::string text = names.empty() ? "; it has no signals" : "; it has ";
    for (std::size_t k = 0; k < names.size() && k < shown; ++k)
        text += (k > 0 ? ", " : "") + names[k];
    return names.size() > shown ? fmt::format("{} and {} more", text, names.size() - shown) : text;
}

}  // namespace

std::string name_hint(std::string_view name, const std::vector<std::string>& names) {
    const std::string hint = suggestion(name, names);
    return hint.empty() ? some_signal_names(names) : hint;
}

std::vector<std::size_t> select_signals(const std::vector<std::string>& names,
                                        const std::vector<std::string>& patterns,
                                        const std::string& file) {
    std::vector<std::size_t> chosen(patterns.empty() ? names.size() : 0);
    std::iota(chosen.begin(), chosen.end(), 0);
    std::vector<bool> taken(names.size());
    for (const std::string& written : patterns) {
        const std::string_view pattern = trim(written);
        bool found = false;
        for (std::size_t k = 0; k < names.size(); ++k) {
            if (!matches(pattern, names[k])) continue;
            if (!taken[k]) chosen.push_back(k);
            taken[k] = found = true;
        }
        if (found) continue;
        throw InputError(
            fmt::format("{}: no signal is named '{}'{}", file, pattern, name_hint(pattern, names)));
    }
    return chosen;
}

}  // namespace gridwave
