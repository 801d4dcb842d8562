#include "networks/equations/call.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "networks/equations/tokens.hpp"

namespace gridwave::equations {
namespace {

std::vector<std::string> argument_names(std::string_view arguments) {
    std::string words(arguments);
    std::erase_if(words, [](char c) { return c == ',' || c == '[' || c == ']' || c == '.'; });
    return split_choices(words);
}

}  // namespace

Call::Call(Draft& model, const Function& function, std::vector<Argument> arguments,
           std::size_t place, std::string owner)
    : draft(model),
      function_(function),
      arguments_(std::move(arguments)),
      place_(place),
      owner_(std::move(owner)) {
    check_count();
}

void Call::check_count() const {
    const std::string_view all = function_.arguments;
    std::vector<std::size_t> allowed;
    for (std::size_t k = 0; k <= all.size(); ++k) {
        if (k == all.size() || all[k] == '[')
            allowed.push_back(argument_names(all.substr(0, k)).size());
    }
    const bool open = all.ends_with("...");
    if (open ? arguments_.size() >= allowed[0] : std::ranges::count(allowed, arguments_.size()) > 0)
        return;
    refuse(fmt::format("takes {}{} argument{}, but has {}; write {}({})",
                       fmt::join(allowed, " or "), open ? " or more" : "",
                       allowed.back() == 1 ? "" : "s", count(), function_.name, all));
}

void Call::refuse(const std::string& message) const {
    draft.source.refuse(place_, fmt::format("'{}' {}", function_.name, message));
}

std::string Call::subject(int k) const {
    const std::vector<std::string> names = argument_names(function_.arguments);
    if (!is_name(function_.name)) return fmt::format("this operand of '{}'", function_.name);
    if (k >= std::ssize(names)) return fmt::format("argument {} of '{}'", k + 1, function_.name);
    return fmt::format("'{}' of '{}'", names[k], function_.name);
}

Symbol Call::real(int k) const {
    if (!value(k).is_phasor) return value(k).z.re;
    draft.source.refuse(arguments_[k].place,
                        subject(k) + " must be real, but is a phasor; take its re, im, abs or arg");
}

std::optional<double> Call::number(int k) const {
    const int node = real(k).node_in(draft.graph);
    return draft.graph[node].op == Op::literal ? std::optional(draft.graph[node].value)
                                               : std::nullopt;
}

void Call::forbid(int k, const Exceeds& violated, const std::string& demand) {
    draft.requirements.push_back(
        {arguments_[k].place, subject(k), demand, real(k), select(violated, 0.0, 1.0)});
}

Symbol Call::constant(int k) {
    draft.requirements.push_back({arguments_[k].place, subject(k), "", real(k), 1.0, true});
    return real(k);
}

Symbol Call::time(int k, int steps) {
    const Symbol seconds = constant(k);
    forbid(k, seconds < 0.0, "must not be negative");
    const bool sampled = draft.period >= 0;
    const Symbol least = draft.interval * (sampled ? 1 : steps);
    forbid(k, select(seconds > 0.0, seconds, least) < least * (1 - 1e-9),
           sampled      ? "must be 0 or at least the period"
           : steps == 1 ? "must be 0 or at least the step"
                        : fmt::format("must be 0 or at least {} steps", steps));
    return select(seconds > 0.0, max(seconds, least), 0.0);
}

std::pair<Symbol, Symbol> Call::either_way(int k, std::string_view name) {
    forbid(k, real(k) < 0.0, "must not be negative");
    draft.requirements.back().subject = fmt::format("'{}' of '{}'", name, function_.name);
    return {-real(k), real(k)};
}

std::pair<Symbol, Symbol> Call::limits(int k) {
    forbid(k, real(k) > real(k + 1), "must not be above the upper limit");
    return {real(k), real(k + 1)};
}

Symbol Call::bypass(Symbol input, int k) {
    Graph& graph = draft.graph;
    const int node = graph.add_link(Op::breakable, {input.node_in(graph), graph.literal(0)});
    forbid(k, select(real(k) > 0.0, 0.0, 1.0) > 0.5,
           "must be above 0, or else it closes an algebraic loop");
    draft.requirements.back().if_broken = node;
    return {graph, node};
}

Call::State Call::state(Symbol guess, std::string_view role) {
    const int index = draft.add_state(
        fmt::format("{}_{}{}{}{}", owner_, function_.name, role.empty() ? "" : "_", role, ending_),
        true);
    Graph& graph = draft.graph;
    const int rough = graph.add_link(Op::breakable, {guess.node_in(graph), graph.literal(0)});
    graph.define(draft.states[index].guess, rough);
    return {index, draft.states[index].value};
}

Call::State Call::kept(std::string_view role) {
    const State made = state(0.0, role);
    draft.states[made.index].declared.role = StateRole::kept;
    return made;
}

Value Call::each_part(const std::function<Symbol(Symbol)>& block) {
    Value output = value(0);
    for (int k = 0; k < output.parts(); ++k) {
        ending_ = output.ending(k);
        output.part(k) = block(value(0).part(k));
    }
    return output;
}

}  // namespace gridwave::equations
