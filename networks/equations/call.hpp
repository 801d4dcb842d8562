#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "networks/equations/draft.hpp"

namespace gridwave::equations {

class Call;

/// A function, an operator or a block, as equations call it.
struct Function {
    enum Result { real, phasor, like_first, like_any };

    std::string_view name;
    /// As the manual has them: "u, T[, low, high]". Each bracket opens a group that may be left out
    /// with all after it, and "..." stands for any number more.
    std::string_view arguments;
    Result result = real;
    Value (*apply)(Call&) = nullptr;
};

std::span<const Function> arithmetic_functions();
std::span<const Function> block_functions();

/// One use of a function. It checks the arguments as they are taken, and makes a block's states.
class Call {
public:
    struct Argument {
        Value value;
        std::size_t place = 0;
    };
    struct State {
        int index = 0;
        Symbol value;
    };

    /// `owner` is the name that the equation defines. Refuses a wrong number of arguments.
    Call(Draft& draft, const Function& function, std::vector<Argument> arguments, std::size_t place,
         std::string owner);

    [[nodiscard]] int count() const { return static_cast<int>(arguments_.size()); }
    [[nodiscard]] const Value& value(int k) const { return arguments_[k].value; }
    [[nodiscard]] Symbol real(int k) const;
    /// The argument if it is a plain number.
    [[nodiscard]] std::optional<double> number(int k) const;
    Symbol constant(int k);
    /// A constant that is 0, or at least one period or `steps` steps. A ramp skips what is between.
    Symbol time(int k, int steps);
    /// The argument `k`, which is a lone limit that stands for ± itself, under this name.
    std::pair<Symbol, Symbol> either_way(int k, std::string_view name);
    /// The arguments `k` and `k + 1`, which must be in order.
    std::pair<Symbol, Symbol> limits(int k);
    /// `violated` is an Exceeds.
    void forbid(int k, const Exceeds& violated, const std::string& demand);
    /// The input as it reaches the output while the time `k` is 0. A loop may be broken here, and
    /// the time must then be above 0.
    Symbol bypass(Symbol input, int k);

    /// `guess` is its value in a steady state, as far as that is known.
    State state(Symbol guess = 0.0, std::string_view role = "");
    /// A state that only a tick changes.
    State kept(std::string_view role = "");
    void set_rate(const State& state, Symbol rate) { draft.states[state.index].rate = rate; }
    /// Applies a block to a real first argument, or to each part of a phasor.
    Value each_part(const std::function<Symbol(Symbol)>& block);

    [[noreturn]] void refuse(const std::string& message) const;

    Draft& draft;
    std::vector<Value> further_results;

private:
    [[nodiscard]] std::string subject(int k) const;
    void check_count() const;

    const Function& function_;
    std::vector<Argument> arguments_;
    std::size_t place_;
    std::string owner_;
    std::string_view ending_;
};

}  // namespace gridwave::equations
