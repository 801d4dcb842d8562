// A case that is accepted must read back from its resolved text to the same bits.
// Leading lines such as `#set inv.mu=3` are overrides.
#include <cstring>

#include "networks/case/load.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace gridwave::fuzz {
namespace {

std::vector<std::string> overrides_in(std::string_view text) {
    constexpr std::string_view mark = "#set ";
    std::vector<std::string> overrides;
    for (std::size_t end = 0; text.starts_with(mark) && (end = text.find('\n')) != text.npos;) {
        overrides.emplace_back(text.substr(mark.size(), end - mark.size()));
        text.remove_prefix(end + 1);
    }
    return overrides;
}

void compare(const Case& first, const Case& second) {
    for (std::size_t k = 0; k < first.components.size(); ++k) {
        const std::vector<double>& values = first.components[k].values;
        const std::vector<double>& again = second.components.at(k).values;
        if (std::memcmp(values.data(), again.data(), values.size() * sizeof(double)) != 0) {
            report("the values of " + first.components[k].name + " change on reloading");
        }
    }
}

}  // namespace

void try_input(std::string_view bytes) {
    if (bytes.find("include") != std::string_view::npos) return;  // it would read other files
    const Case checked = parse_case(bytes, "case.yaml", overrides_in(bytes));
    case_warnings(checked);
    const std::string resolved = resolved_yaml(checked);
    try {
        const Case reloaded = parse_case(resolved, "resolved.yaml");
        compare(checked, reloaded);
        if (resolved_yaml(reloaded) != resolved) report("the resolved text changes on reloading");
    } catch (const InputError& error) {
        report(error.what());
    }
}

}  // namespace gridwave::fuzz
