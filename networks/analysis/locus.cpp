#include "networks/analysis/locus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "networks/analysis/operating_point.hpp"
#include "networks/analysis/parameter_names.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/yaml_parser.hpp"

namespace gridwave {
namespace {

/// Halvings of the interval between two points, which leave a millionth of it.
constexpr int limit_halvings = 20;

class LocusTracer {
public:
    LocusTracer(const Case& source, const std::vector<std::string>& parameters,
                std::optional<double> at)
        : source_(source), at_(at) {
        const CaseNames names(source);
        for (const std::string& name : parameters) {
            changes_.push_back(numeric_parameter(names, name, !at));
        }
    }

    /// None if there is no equilibrium.
    std::optional<Modes> modes(double value, bool with_participation) {
        for (Change& change : changes_) change.value = value;
        std::optional<OperatingPoint> operating;
        try {
            operating = operating_point(source_, at_, changes_);
        } catch (const SolveError& error) {
            failure_ = error.what();
            return std::nullopt;
        }
        return modes_at(*operating, with_participation);
    }

    Locus::Limit limit(double stable, double other) {
        const bool stable_below = stable < other;
        for (int k = 0; k < limit_halvings; ++k) {
            const double middle = std::midpoint(stable, other);
            const std::optional<Modes> found = modes(middle, false);
            (found && found->stable() ? stable : other) = middle;
        }
        const std::optional<Modes> beyond = modes(other, false);
        const Modes nearest = beyond ? *beyond : modes(stable, false).value();
        return {std::midpoint(stable, other),
                nearest.modes.empty() ? 0 : nearest.modes[0].eigenvalue, stable_below, !beyond};
    }

    [[nodiscard]] const std::string& failure() const { return failure_; }

private:
    const Case& source_;
    std::optional<double> at_;
    std::vector<Change> changes_;
    std::string failure_;
};

}  // namespace

double parameter_value(const Case& source, const std::string& parameter, const std::string& text) {
    const Change change = numeric_parameter(source, parameter, true);
    const Component& component = source.components[change.component];
    YamlNode node = parse_yaml_value(text, parameter);
    node.key = parameter;
    return read_value(node, "", component.type->parameters[change.parameter],
                      base_of(source, component));
}

Locus find_locus(const Case& source, const std::vector<std::string>& parameters,
                 const std::vector<double>& values, std::optional<double> at,
                 const Progress& progress) {
    if (parameters.empty() || values.empty()) {
        throw InputError("a root locus needs at least one parameter and one value");
    }
    LocusTracer tracer(source, parameters, at);
    const auto [least, most] = std::ranges::minmax(values);
    for (const std::string& name : parameters) {
        for (const double end : {least, most})
            parameter_value(source, name, fmt::format("{}", end));
    }
    Locus locus;
    bool was_stable = false;
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (progress) progress(static_cast<double>(k) / static_cast<double>(values.size()));
        std::optional<Modes> modes = tracer.modes(values[k], true);
        const bool stable = modes && modes->stable();
        if (k > 0 && stable != was_stable) {
            locus.limits.push_back(stable ? tracer.limit(values[k], values[k - 1])
                                          : tracer.limit(values[k - 1], values[k]));
        }
        was_stable = stable;
        if (modes) {
            locus.points.push_back({values[k], std::move(*modes)});
        } else {
            locus.without_equilibrium.push_back(values[k]);
        }
    }
    if (locus.points.empty()) throw SolveError(tracer.failure());
    return locus;
}

}  // namespace gridwave
