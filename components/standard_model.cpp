#include "components/standard_model.hpp"

#include <fmt/format.h>

#include <charconv>
#include <stdexcept>

namespace gridwave {
namespace {

/// Gives the listed keys their defaults, and returns which they are.
std::vector<bool> set_fallbacks(std::string_view list, std::vector<Parameter>& keys) {
    std::vector<bool> listed(keys.size());
    while (!list.empty()) {
        const std::string_view item = list.substr(0, list.find(' '));
        list.remove_prefix(std::min(item.size() + 1, list.size()));
        const std::string_view name = item.substr(0, item.find('='));
        const auto key = std::ranges::find(keys, name, &Parameter::key);
        if (key == keys.end()) throw std::logic_error(fmt::format("no key '{}'", name));
        std::from_chars(item.data() + name.size() + 1, item.data() + item.size(), key->fallback);
        listed[key - keys.begin()] = true;
    }
    return listed;
}

}  // namespace

std::optional<Problem> crossed_limits(std::initializer_list<KeyPair> limits) {
    for (const auto& [low_key, low, high_key, high] : limits) {
        if (low > high)
            return Problem{low_key, fmt::format("'{}' is above '{}'", low_key, high_key)};
    }
    return std::nullopt;
}

std::optional<Problem> bypassed_lead(std::initializer_list<KeyPair> blocks) {
    for (const auto& [lead_key, lead, lag_key, lag] : blocks) {
        if (lead == 0 || lag != 0) continue;
        return Problem{lead_key, fmt::format("'{}' has no effect while '{}' is 0, which bypasses "
                                             "their block",
                                             lead_key, lag_key)};
    }
    return std::nullopt;
}

VariantKeys::VariantKeys(const Variant& variant, std::vector<Parameter> diagram_keys) {
    set_fallbacks(variant.defaults, diagram_keys);
    const std::vector<bool> lacks = set_fallbacks(variant.fixed, diagram_keys);
    for (int place = 0; place < std::ssize(diagram_keys); ++place) {
        fallbacks_.push_back(diagram_keys[place].fallback);
        if (lacks[place]) continue;
        table_.push_back(diagram_keys[place]);
        places_.push_back(place);
    }
}

void VariantKeys::spread(const double* own, double* all) const {
    std::ranges::copy(fallbacks_, all);
    for (const int place : places_) all[place] = *own++;
}

void VariantKeys::gather(const double* all, double* own) const {
    for (const int place : places_) *own++ = all[place];
}

}  // namespace gridwave
