#include "networks/equations/value_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "components/equations/taped_block.hpp"

namespace gridwave::equations {

std::vector<double> ValueCheck::fixed_values(std::span<const double> values) const {
    std::vector<double> constants(values.begin(), values.end());
    constants.resize(values.size() + surroundings_count);
    constants[values.size() + base_omega] = setting.omega;
    constants[values.size() + time_step] = setting.step;
    return graph.fixed_values(constants);
}

std::string_view ValueCheck::key_of(int node) const {
    std::vector<bool> needed(static_cast<std::size_t>(node) + 1);
    needed.back() = true;
    for (; node >= 0; --node) {
        if (!needed[node]) continue;
        const Node& each = graph[node];
        if (each.op == Op::constant && each.index < std::ssize(keys)) return keys[each.index];
        for (const int operand : each.operands()) needed[operand] = true;
    }
    return {};
}

// What a condition guards is left alone, as in if(T > 0, u/T, 0).
std::optional<int> ValueCheck::first_not_finite(const std::vector<double>& fixed) const {
    std::vector<bool> needed(fixed.size());
    for (const int result : results) needed[result] = true;
    std::optional<int> first;
    for (int node = graph.size() - 1; node >= 0; --node) {
        if (!needed[node]) continue;
        const Node& each = graph[node];
        if (!each.varies && std::isfinite(fixed[node])) continue;
        if (!each.varies) first = node;
        const auto [a, b, yes, no] = each.in;
        if (each.op != Op::choose) {
            for (const int operand : each.operands()) needed[operand] = true;
            continue;
        }
        needed[a] = needed[b] = true;
        if (!graph[a].varies && !graph[b].varies) needed[fixed[a] > fixed[b] ? yes : no] = true;
    }
    return first;
}

std::optional<Problem> ValueCheck::operator()(std::span<const double> values) const {
    const std::vector<double> fixed = fixed_values(values);
    const auto problem = [&](int node, std::size_t place, const std::string& message) {
        const std::string_view key = key_of(node);
        const auto index = std::ranges::find(keys, key) - keys.begin();
        const std::string cause =
            key.empty() ? "" : fmt::format("with {} = {:g}, ", key, values[index]);
        return Problem{key, cause + text.where_in_text(place).prefix(message)};
    };
    for (const Rule& rule : rules) {
        if (fixed[rule.met] != 0) continue;
        return problem(
            rule.value, rule.place,
            fmt::format("{} is {:g}, but {}", rule.subject, fixed[rule.value], rule.demand));
    }
    const std::optional<int> node = first_not_finite(fixed);
    if (!node) return std::nullopt;
    const int culprit = graph[*node].op == Op::divide ? graph[*node].in[1] : *node;
    return problem(
        culprit, graph[*node].place,
        "this gives no finite number, as a division by zero or the root of a negative does");
}

}  // namespace gridwave::equations
