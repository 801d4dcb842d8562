#include "networks/analysis/modes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/linear/spectrum.hpp"
#include "engine/linear/state_matrix.hpp"
#include "networks/analysis/operating_point.hpp"
#include "networks/case/signals.hpp"

namespace gridwave {
namespace {

constexpr double least_share = 1e-3;
/// A rate below this (1/s) is round-off, as that of a lossless loop is.
constexpr double least_rate = 1e-7;

std::vector<Mode::Share> leading_shares(const std::vector<double>& shares) {
    std::vector<Mode::Share> leading;
    for (int state = 0; state < std::ssize(shares); ++state) {
        if (shares[state] >= least_share) leading.push_back({state, shares[state]});
    }
    std::ranges::stable_sort(leading, std::greater<>(), &Mode::Share::share);
    return leading;
}

}  // namespace

Modes modes_at(const OperatingPoint& operating, bool with_participation) {
    StateMatrix matrix = state_matrix(operating.assembly.circuit(), operating.point);
    const int size = static_cast<int>(matrix.states.size());
    const Spectrum spectrum(size, std::move(matrix.entries), with_participation);
    const auto tidy = [](double rate) { return std::abs(rate) < least_rate ? 0 : rate; };
    Modes result{std::move(matrix.states)};
    for (int k = 0; k < size; ++k) {
        const Complex eigenvalue = spectrum.eigenvalue(k);
        Mode& mode =
            result.modes.emplace_back(Mode{{tidy(eigenvalue.real()), tidy(eigenvalue.imag())}});
        if (with_participation) mode.participation = leading_shares(spectrum.participation(k));
    }
    std::ranges::stable_sort(result.modes, {}, [](const Mode& mode) {
        return std::pair{-mode.eigenvalue.real(), mode.frequency()};
    });
    return result;
}

std::vector<std::string> approximations(const Case& source) {
    constexpr std::size_t most_named = 10;
    std::vector<std::string> found;
    const auto has_waves = [](const Component& each) {
        return each.type->name == "line" && each.values[each.type->find("model")] != 0;
    };
    if (const auto lines = std::ranges::count_if(source.components, has_waves); lines > 0) {
        found.push_back(fmt::format(
            "{}: in the linear model, a ladder of π sections stands in for its waves{}, which puts "
            "a resonance at 1 kHz about 2 % low, and higher ones more",
            std::ranges::find_if(source.components, has_waves)->name,
            lines > 1 ? " and those of every other distributed line" : ""));
    }
    for (const Component& component : source.components) {
        const BlockType* block = component.type->block.get();
        if (block != nullptr && !block->approximation.empty()) {
            found.push_back(
                fmt::format("{}: in the linear model, {}", component.name, block->approximation));
        }
        for (const Connection& connection : component.connections) {
            if (meter_of(source, connection.from) == nullptr) continue;
            found.push_back(fmt::format(
                "{}: in the linear model, a lag stands in for the window of the meter '{}'",
                component.name, source.name_of(connection.from)));
        }
    }
    if (!source.commands.empty() && !source.events.empty()) {
        found.emplace_back(
            "no relay or controller moves a breaker in the linear model; if the events "
            "trip something, add an 'open' event for it");
    }
    if (const std::size_t count = found.size(); count > most_named) {
        found.resize(most_named);
        found.push_back(fmt::format("the linear model makes {} more approximations like these",
                                    count - most_named));
    }
    return found;
}

Modes find_modes(const Case& source, std::optional<double> at) {
    return modes_at(operating_point(source, at), true);
}

}  // namespace gridwave
