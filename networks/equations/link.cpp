#include "networks/equations/link.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "components/equations/linker.hpp"

namespace gridwave::equations {
namespace {

[[noreturn]] void refuse_loop(const Draft& draft, const Loop& loop) {
    constexpr std::size_t most_shown = 8;
    std::vector<std::pair<std::string, std::size_t>> members;
    for (const int node : loop.nodes) {
        const auto label = draft.labels.find(node);
        if (label == draft.labels.end()) continue;
        if (members.empty() || members.back() != label->second) members.push_back(label->second);
    }
    const auto first =
        std::ranges::min_element(members, {}, [](auto& each) { return each.second; });
    std::rotate(members.begin(), first, members.end());
    std::vector<std::string> names;
    for (const auto& member : members)
        names.push_back(names.size() < most_shown ? member.first : "...");
    names.resize(std::min(names.size(), most_shown + 1));
    const bool of_starts =
        std::ranges::any_of(members, [](auto& each) { return each.first.ends_with(')'); });
    draft.source.refuse(
        members.at(0).second,
        fmt::format(
            "an algebraic loop: {} -> {}, where each needs the next at the same instant; {}",
            fmt::join(names, " -> "), names[0],
            of_starts ? "start one of them from something else"
                      : "solve it by hand, or put a lag or a state in it"));
}

class Linking {
public:
    Linking(const Declaration& model, Draft& draft, const BlockSetting& setting)
        : model_(model), draft_(draft), linker_(draft.graph, program_.graph) {
        check_.text = draft.source.node;
        check_.setting = setting;
        for (const Parameter& row : model.table) check_.keys.push_back(row.key);
    }

    Linked run() {
        rank_bypasses();
        program_.value_count = draft_.value_count;
        program_.period = draft_.period;
        for (const auto& signal : draft_.signals) program_.signals.push_back(signal.first);
        program_.analysis = results(Purpose::analysis);
        program_.run = results(Purpose::run);
        for (Memory memory : draft_.memories) {
            memory.next = linker_.link(memory.next, Purpose::run);
            program_.memories.push_back(memory);
        }
        for (Delay delay : draft_.delays) {
            for (int* node : {&delay.input, &delay.seconds})
                *node = linker_.link(*node, Purpose::run);
            program_.delays.push_back(delay);
        }
        for (const Requirement& requirement : draft_.requirements) add_rule(requirement);
        for (const DraftState& state : draft_.states) {
            program_.states.push_back(state.declared);
            program_.rest.push_back(link(state.value, Purpose::rest));
        }
        for (const DraftState& state : draft_.states)
            program_.guess.push_back(link(state.value, Purpose::guess));
        for (const auto* nodes :
             {&program_.analysis.signals, &program_.analysis.rates, &program_.rest}) {
            check_.results.insert(check_.results.end(), nodes->begin(), nodes->end());
        }
        check_.graph = program_.graph;
        return {std::move(program_), std::move(check_)};
    }

private:
    int link(Symbol symbol, Purpose purpose = Purpose::analysis) {
        return linker_.link(symbol.node_in(draft_.graph), purpose);
    }

    /// A loop through several lags is broken at the one that is longest by default, so that the
    /// others can still be bypassed.
    void rank_bypasses() {
        std::vector<std::pair<int, int>> times;
        for (const Requirement& each : draft_.requirements) {
            if (each.if_broken >= 0) times.emplace_back(each.if_broken, link(each.value));
        }
        std::vector<double> defaults;
        for (const Parameter& row : model_.table)
            defaults.push_back(given(row.fallback) ? row.fallback : 1);
        check_.graph = program_.graph;
        const std::vector<double> fixed = check_.fixed_values(defaults);
        for (const auto& [bypass, time] : times) linker_.rank(bypass, std::min(fixed[time], 1e300));
    }

    Program::Results results(Purpose purpose) {
        Program::Results nodes;
        for (const auto& signal : draft_.signals)
            nodes.signals.push_back(link(signal.second, purpose));
        for (const DraftState& state : draft_.states)
            nodes.rates.push_back(link(state.rate, purpose));
        return nodes;
    }

    void add_rule(const Requirement& each) {
        if (each.if_broken >= 0 && !linker_.is_broken(each.if_broken)) return;
        const int value = link(each.value), met = link(each.met);
        const Graph& graph = program_.graph;
        if (each.constant && graph[value].varies) {
            draft_.source.refuse(each.place, each.subject +
                                                 " must be a constant: use only numbers, and "
                                                 "parameters that no controller or dispatch sets");
        }
        if (graph[met].varies || graph[value].varies) return;
        check_.rules.push_back({each.place, each.subject, each.demand, value, met});
    }

    const Declaration& model_;
    Draft& draft_;
    Program program_;
    ValueCheck check_;
    Linker linker_;
};

}  // namespace

Linked link(const Declaration& model, Draft& draft, const BlockSetting& setting) {
    try {
        return Linking(model, draft, setting).run();
    } catch (const Loop& loop) {
        refuse_loop(draft, loop);
    }
}

}  // namespace gridwave::equations
