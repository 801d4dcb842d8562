#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "components/equations/symbol.hpp"
#include "components/equations/taped_block.hpp"
#include "networks/equations/source.hpp"

namespace gridwave::equations {

/// A real number or a phasor.
struct Value {
    Phasor<Symbol> z;
    bool is_phasor = false;

    Value(Symbol real = {}) : z{real, 0.0} {}  // NOLINT(google-explicit-constructor)
    Value(Phasor<Symbol> phasor)
        : z(phasor), is_phasor(true) {}  // NOLINT(google-explicit-constructor)

    [[nodiscard]] int parts() const { return is_phasor ? 2 : 1; }
    [[nodiscard]] Symbol part(int k) const { return k == 0 ? z.re : z.im; }
    Symbol& part(int k) { return k == 0 ? z.re : z.im; }
    /// What the name of a part ends with.
    [[nodiscard]] const char* ending(int k) const { return !is_phasor ? "" : k == 0 ? "_d" : "_q"; }
};

struct DraftState {
    BlockState declared;
    bool of_block = false;  ///< no prime has declared it
    Symbol value;
    Symbol rate;
    int guess = 0, rest = 0;  ///< names in the graph
};

/// What a block's argument must satisfy. It is checked for each component, if it is a constant.
struct Requirement {
    std::size_t place = 0;
    std::string subject;  ///< "'T' of 'lag'"
    std::string demand;   ///< "must not be negative"
    Symbol value, met;
    bool constant = false;  ///< it must be a constant, too
    int if_broken = -1;     ///< it applies only if a loop is broken at this node
};

/// A model as its equations are translated one by one, in the order in which they were written.
struct Draft {
    Draft(const Source& text, int values, int period_value);
    Draft(const Draft&) = delete;
    Draft& operator=(const Draft&) = delete;

    Symbol leaf(Op op, int index) { return {graph, graph.leaf(op, index)}; }
    Symbol by_purpose(Symbol analysis, Symbol run);
    /// A state that starts from zero. One of a block gets a number if its name is taken.
    int add_state(const std::string& name, bool of_block);
    void define(Symbol name, Symbol meaning) {
        graph.define(name.node_in(graph), meaning.node_in(graph));
    }

    const Source& source;
    Graph graph;
    int value_count = 0;
    int period = -1;
    Symbol omega, time;
    Symbol interval;  ///< the period or else the step
    Symbol approach;  ///< the rate at which a state closes on a limit

    std::set<std::string> taken;  ///< the names of signals, states and keys
    std::vector<DraftState> states;
    std::vector<std::pair<std::string, Symbol>> signals;
    std::map<int, std::pair<std::string, std::size_t>> labels;  ///< by node: its name and its place
    std::vector<Requirement> requirements;
    std::vector<Memory> memories;
    std::vector<Delay> delays;
};

}  // namespace gridwave::equations
